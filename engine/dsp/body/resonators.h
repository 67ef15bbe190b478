/* The body's least-damped modes, as a parallel bank: 1 + the sum of the M(z) of mode.h. No mode
 * depends on another, and none can blow up however it is moved. */
#pragma once

#include <stdbool.h>

#include "engine/dsp/body/mode.h"
#include "engine/dsp/simd/chunk.h"
#include "engine/dsp/simd/isa.h"

typedef struct Resonators Resonators;

/* Not the audio thread. The bank starts with `count` modes, at most MAX_MODES. */
Resonators *resonators_create(const Mode *modes, size_t count, double rate_hz, Isa isa);
void resonators_destroy(Resonators *bank);

/* Offline: runs a whole signal through a new bank, and gives the left channel. `output` may be
 * `input`. */
void resonators_filter(const Mode *modes, size_t count, double rate_hz, const float *input,
                       float *output, size_t frames);

/* The rest is for the audio thread. */

/* Sets where mode `index` goes at the next resonators_move(). A gain of 0 takes it out of use. */
void resonators_aim(Resonators *bank, size_t index, const Mode *mode);

/* Moves the modes to their aims, sample by sample across the next `chunks` chunks; 0 jumps. */
void resonators_move(Resonators *bank, size_t chunks);

/* Overwrites `left` and `right`. */
void resonators_process(Resonators *bank, const Chunk *input, Chunk *left, Chunk *right);

/* Forgets all sound. */
void resonators_clear(Resonators *bank);
