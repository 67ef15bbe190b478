/* The open strings of an instrument. Plain functions, for any thread. */
#pragma once

#include "engine/patch/params.h"

enum {
    GUITAR_STRINGS = 6
};

/* Standard tuning, from the highest string down to an eighth. */
extern const int guitar_notes[MAX_STRINGS];

typedef struct {
    int string_count;
    int open_notes[MAX_STRINGS]; /* At the nut, in the tuning in force. The highest comes first. */
    int capo;
} Neck;

/* The preset's own strings, with no retuning or capo. One with no neck gets a guitar's. */
Neck neck_of_instrument(const ParamValues *values);

/* The string that has `note` on the lowest fret, or the lowest string if none reaches it. */
int neck_nearest_string(const Neck *neck, int note);
