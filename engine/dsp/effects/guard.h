/* The output guard: keeps any input finite and under full scale, without delay, and changes
 * nothing while the level stays below GUARD_THRESHOLD. */
#pragma once

#include <stddef.h>

#include "engine/dsp/simd/chunk.h"

#define GUARD_THRESHOLD 0.9F /* -0.9 dB */
#define GUARD_CEILING 0.99F

typedef struct {
    float envelope; /* The recent peak; at most the threshold when the guard is idle. */
    float level; /* The envelope with its rises smoothed: the gain takes this to the threshold. */
    float attack, release; /* What each frame leaves of a rise, and of the envelope. */
    size_t hold_chunks;
    size_t chunks_left;
} Guard;

Guard guard_make(double rate_hz);

/* Audio thread. Works in place, and returns the peak of what leaves it. */
float guard_process(Guard *guard, Chunk *left, Chunk *right);
