/* The body's filtered delay loops, each of which gives a whole series of modes. delay_loop_tuning.h
 * has their transfer function. */
#pragma once

#include "engine/dsp/simd/chunk.h"
#include "engine/patch/params.h"

typedef struct DelayLoops DelayLoops;

/* Not the audio thread. */
DelayLoops *delay_loops_create(double rate_hz);
void delay_loops_destroy(DelayLoops *loops);

/* The rest is for the audio thread. */

/* Says that one of their values has changed. */
void delay_loops_notice(DelayLoops *loops);

/* Forgets all sound, and takes up the values at once. */
void delay_loops_restart(DelayLoops *loops, const ParamValues *values);

/* Adds to `left` and `right`. Loops that are not in use cost nothing. */
void delay_loops_process(DelayLoops *loops, const ParamValues *values, const Chunk *input,
                         Chunk *left, Chunk *right);
