/* A digital filter as second-order sections in series. */
#pragma once

#include "engine/dsp/body/tone.h"
#include "engine/fitting/filters/zero_pole.h"

_Static_assert(2 * MAX_TONE_SECTIONS >= MAX_ROOTS, "every filter must fit the tone filter");

/* Each pair of poles has the zeros nearest to it. The sharpest come last, and the gain is in the
 * first. Returns their number, which is at least 1. */
size_t sections_of(const ZeroPole *filter, Biquad sections[MAX_TONE_SECTIONS]);
