/* Finds strings and frets for notes, as a guitarist would. Plain functions. */
#pragma once

#include "engine/synth/neck.h"

enum {
    MAX_CHORD_NOTES = 12,
    HAND_SPAN_FRETS = 4,
    UNPLACED = -1,
};

/* What a new note on a string would stop. */
typedef enum {
    STRING_FREE,
    STRING_RINGING,
    STRING_HELD,
    STRING_IN_CHORD, /* It has only just been struck, and is not to be had. */
} StringUse;

/* Gives each of `notes`, which run from high to low, a string of its own within one reach of a hand
 * whose first finger is now at `hand_fret`. A note that no string is left for is UNPLACED. */
void voicing_place(const Neck *neck, const StringUse *uses, int hand_fret, const int *notes,
                   size_t count, int *strings);
