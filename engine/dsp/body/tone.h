/* A preset's tone filter at one sample rate (see prepare/tone_tuning.h). */
#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

#include "engine/dsp/simd/chunk.h"

enum {
    MAX_TONE_SECTIONS = 48
};

/* (b0 + b1 / z + b2 / z^2) / (1 + a1 / z + a2 / z^2) */
typedef struct {
    double b0, b1, b2, a1, a2;
} Biquad;

/* Sections in series. What follows any one of them has a peak gain of about 1. */
typedef struct {
    size_t section_count; /* 0 is no filter. */
    Biquad sections[MAX_TONE_SECTIONS];
} ToneTuning;

/* All zeros is silence. */
typedef struct {
    double memory[MAX_TONE_SECTIONS][2];
} ToneState;

/* Audio thread. `output` may be `input`. Returns false once nothing rings in it. A non-finite
 * sample never stays in the state. */
bool tone_process(ToneState *state, const ToneTuning *tuning, const Chunk *input, Chunk *output);

/* Any thread. */
double complex biquad_response(const Biquad *section, double complex inverse_z);
double complex tone_response(const ToneTuning *tuning, double frequency_hz, double rate_hz);
