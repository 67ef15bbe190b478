/* Makes one response from several taps. */
#pragma once

#include "engine/base/signal.h"

/* All of a tap's signals start just before its onset. */
typedef struct {
    Signal response;
    Signal force; /* Empty without a hammer. */
} Tap;

/* Aligns the taps to a fraction of a sample, and weighs each by its strength. Leaves out those that
 * are unlike the rest; `used` receives how many remain. */
Signal taps_average(const Tap *taps, size_t count, size_t *used);

/* The response to a unit impulse of force that explains all taps best. */
Signal taps_deconvolve(const Tap *taps, size_t count);
