/* Finds how one hand holds a chord. It never allocates, but takes up to some milliseconds. */
#pragma once

#include "engine/chords/chord.h"
#include "engine/synth/neck.h"

enum {
    UNPLAYED = -1
};

typedef struct {
    int frets[MAX_STRINGS]; /* From the capo, or UNPLAYED. The highest string comes first. */
    bool is_incomplete;     /* No hand can hold all the tones that its name gives. */
} Grip;

/* Four fingers within four frets, the first of which may lie across. A slash chord's bass is the
 * lowest note. As on a song sheet, the chord is named as if the capo were the nut. */
Grip grip_find(const Chord *chord, const Neck *neck);
