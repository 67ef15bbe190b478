/* The part of a recording in which a plucked string rings freely. */
#pragma once

#include "engine/base/error.h"
#include "engine/base/signal.h"

/* Notes are analysed and auditioned at this rate, whatever they were recorded at. */
#define NOTE_RATE_HZ 48000.0

/* Where the string is let go: the scrape of the finger before it is left out, since a key that
 * played it would sound late. */
size_t note_sound_start(const Signal *sound);

/* The first seconds of the loudest note in `recording`, at NOTE_RATE_HZ and without DC. Fails on
 * silence and on a sound too short to measure. */
bool note_sound_extract(const Signal *recording, Signal *note, Error *error);

/* The samples before a hand or an editor's fade stops the note. */
size_t note_sound_free_length(const Signal *note);
