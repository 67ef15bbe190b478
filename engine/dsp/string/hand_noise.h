/* The noises of the hands: short bursts of friction, and the rasp of a fingertip over a string's
 * windings. For the audio thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "engine/base/random.h"
#include "engine/dsp/simd/chunk.h"

enum {
    MAX_RUBS = 4
};

typedef struct {
    double level; /* About the RMS at its loudest. */
    double duration_s;
    double attack;     /* The share of that in which it swells, above 0 and below 1. */
    double center_hz;  /* Of its band. */
    double winding_hz; /* Windings passed each second at the hand's fastest; 0 on a plain string. */
} Rub;

typedef struct {
    Rub rub;
    double progress, step; /* It is over at 1. */
    double winding_phase;
    double tangent, low, band; /* A state-variable filter. */
    double softness, softened[2];
} RubState;

/* Starts as {.rate_hz = ...}. */
typedef struct {
    double rate_hz;
    Random random;
    RubState rubs[MAX_RUBS];
    size_t count;
} HandNoise;

/* Starts at `frame` of the next chunk. With all in use it is left out, as the others mask it. */
void hand_noise_start(HandNoise *noise, Rub rub, size_t frame);

/* Overwrites `output`. There is no need to call it while `count` is 0. */
void hand_noise_render(HandNoise *noise, Chunk *output);
