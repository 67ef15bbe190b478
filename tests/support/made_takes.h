/* Takes as people record them: notes that ring into each other, a room, a phone's gain control, and
 * talk and squeaks between. */
#pragma once

#include "engine/base/signal.h"

enum {
    TAKE_RATE_HZ = 44100
};

/* Gives a note for a key, with a peak near 0.3, to signal_free(). It starts within 0.1 s. */
typedef Signal NoteSource(int key);

Signal made_string(int key);

/* Syllables with a gliding pitch and changing vowels. */
Signal made_talk(double length_s, unsigned seed);

/* 25 keys from `lowest_key` up, some of them twice. */
Signal made_scale(NoteSource *source, int lowest_key);
