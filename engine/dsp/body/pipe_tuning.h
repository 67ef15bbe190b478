/* One pipe of the body at one sample rate, and its response. Any thread.
 *
 * The pipe adds weight feed B(z) / (1 - L(z)) to each channel. L is a delay, a first-order allpass
 * for its fraction, which unlike an interpolator loses nothing, and a lowpass. B blocks DC, where
 * a pipe with all harmonics would ring too. */
#pragma once

#include "engine/dsp/body/mode.h"

#define LOWEST_PIPE_HZ 20.0

typedef struct {
    size_t delay_frames;
    double allpass;
    double gain, pole; /* The lowpass: gain / (1 - pole/z). Below 0 it leaves odd harmonics. */
    double blocker;    /* B(z) = (1 - 1/z) / (1 - blocker/z) */
    double feed;       /* Gives the lowest mode a peak of 1. */
    double left_weight, right_weight;
} PipeTuning;

PipeTuning pipe_tune(const ParamValues *values, size_t index, double rate_hz);

/* Without the weights. */
double complex pipe_response(const PipeTuning *tuning, double frequency_hz, double rate_hz);
