/* What a loop really does, worked out from the very coefficients that the kernels would use: for
 * plots, and for fitting. Any thread but the audio thread. */
#pragma once

#include <complex.h>

#include "engine/dsp/string/loops.h"

typedef struct {
    double rate_hz;
    double whole_delay;
    double weights[SPLINE_POINTS];
    double pole, shelf, shelf_rate, allpass, stages;
    double bridge_gain; /* What the bridge leaves of a string that sounds alone. */
} LoopResponse;

LoopResponse loop_response_of(const LoopLaw *law, double frequency_hz, double rate_hz);

/* The gain and phase of one trip. The loop's output is its input divided by 1 minus this. */
double complex loop_response_at(const LoopResponse *loop, double frequency_hz);

/* How fast a partial at this frequency would die. */
double loop_response_loss_db_per_s(const LoopResponse *loop, double frequency_hz);

typedef struct {
    double frequency_hz;
    double loss_db_per_s;
    double trip_s; /* The group delay of a trip. The partial's amplitude goes with its inverse. */
} LoopPartial;

/* Fills in the partials from the fundamental up. Returns how many there are below half the rate,
 * at most `capacity`. */
size_t loop_response_partials(const LoopResponse *loop, LoopPartial *partials, size_t capacity);
