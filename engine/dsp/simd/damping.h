/* The losses of a delay loop: a gain for each trip, and a one-pole lowpass. Any thread. */
#pragma once

#include "engine/base/units.h"

static inline double trip_gain(double trip_s, double t60_s)
{
    return exp(-NEPERS_PER_T60 * trip_s / t60_s);
}

/* The lowpass (1 - pole) / (1 - pole/z) passes the power 1 / (1 + steepness * this). */
static inline double damping_axis(double frequency_hz, double rate_hz)
{
    const double sine = sin(M_PI * fmin(frequency_hz / rate_hz, 0.5));
    return sine * sine;
}

static inline double damping_pole(double steepness)
{
    const double root = sqrt(1 + steepness);
    return (root - 1) / (root + 1);
}
