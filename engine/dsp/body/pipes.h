/* The body's pipes (body.loop.N): filtered delays, fed back, each of which gives a whole series of
 * modes. pipe_tuning.h has their transfer function. */
#pragma once

#include "engine/dsp/simd/chunk.h"
#include "engine/patch/params.h"

typedef struct Pipes Pipes;

/* Not the audio thread. */
Pipes *pipes_create(double rate_hz);
void pipes_destroy(Pipes *pipes);

/* The rest is for the audio thread. */

/* Says that one of their values has changed. */
void pipes_notice(Pipes *pipes);

/* Forgets all sound, and takes up the values at once. */
void pipes_restart(Pipes *pipes, const ParamValues *values);

/* Adds to `left` and `right`. Pipes that are not in use cost nothing. */
void pipes_process(Pipes *pipes, const ParamValues *values, const Chunk *input, Chunk *left,
                   Chunk *right);
