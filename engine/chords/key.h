/* The chords that go with a key. Plain functions, for any thread. */
#pragma once

#include "engine/chords/chord.h"

enum {
    /* The triads on its seven notes, and three that songs borrow. A second row has sevenths. */
    KEY_ROW_CHORDS = 10,
    KEY_CHORDS = 2 * KEY_ROW_CHORDS,
};

typedef struct {
    int tonic; /* A pitch class, from C. */
    bool is_minor;
} SongKey;

typedef struct {
    char name[24]; /* Spelt as the key has it: "B♭maj7" in F, and "A♯m" in F♯. */
    const char *numeral;
    Chord chord;
} KeyChord;

KeyChord key_chord(SongKey key, int index);
const char *key_tonic_name(SongKey key);
