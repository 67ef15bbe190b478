/* Fits the engine's string to the envelopes of a note's partials. */
#pragma once

#include "engine/base/units.h"
#include "engine/dsp/string/loops.h"
#include "engine/fitting/partials/envelopes.h"

/* Levels are as they were heard: with the comb. */
typedef struct {
    LoopLaw loop;
    FittedPartial partials[MAX_FITTED_PARTIALS];
    size_t partial_count;
    PartialMode modes[MAX_NOTE_MODES];
    size_t mode_count;
} StringFit;

/* The string is fitted as it will be played: in tune, on `key`. */
StringFit string_fit(const Tracks *tracks, int key);
