/* The differentiator and the integrator: an ideal spring's and an ideal mass's admittance. Neither
 * is smooth at half the sample rate, so both give up a guard band below it. */
#pragma once

#include "engine/base/signal.h"
#include "engine/numeric/complex_math.h"

typedef enum {
    DIFFERENTIATOR,
    INTEGRATOR
} Calculus;

/* Below this the integrator levels off, so that an offset cannot grow without end. */
#define INTEGRATOR_LEAK_HZ 5.0

/* Where the guard band begins: 20 kHz at a rate of 48 kHz, and in proportion at others. */
double guard_band_edge_hz(double rate_hz);

/* j angle or its inverse up to `edge_hz`, then fading to nothing at half the rate. */
double complex guard_band_response(Calculus kind, double frequency_hz, double edge_hz,
                                   double rate_hz);

/* A new signal of the same length, with no delay: the change per sample, or the running sum. */
Signal guard_band_apply(Calculus kind, const Signal *signal);
