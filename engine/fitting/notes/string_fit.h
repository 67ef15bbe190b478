/* Fits the engine's two polarizations to the envelopes of a note's partials. */
#pragma once

#include "engine/base/units.h"
#include "engine/fitting/notes/envelopes.h"
#include "engine/synth/string_law.h"

typedef struct {
    LoopLaw loops[POLARIZATIONS];
    FittedPartial partials[MAX_FITTED_PARTIALS]; /* As they were heard: with comb and body. */
    size_t partial_count;
} StringFit;

/* The string is fitted as it will be played: in tune, on `key`. */
StringFit string_fit(const Tracks *tracks, int key);
