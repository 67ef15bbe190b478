/* Both phasers, in stereo. phaser_layout.h has their transfer functions. */
#pragma once

#include "engine/dsp/simd/chunk.h"
#include "engine/patch/params.h"

typedef struct Phaser Phaser;

/* Not the audio thread. */
Phaser *phaser_create(double rate_hz);
void phaser_destroy(Phaser *phaser);

/* The rest is for the audio thread. `phase` is the sweep's, in cycles. */

/* Says that one of its values has changed. */
void phaser_notice(Phaser *phaser);

/* Forgets all sound, and takes up the values at once. */
void phaser_restart(Phaser *phaser, const ParamValues *values, double phase);

/* Works in place. Costs nothing while it is off. */
void phaser_process(Phaser *phaser, const ParamValues *values, double phase, Chunk *left,
                    Chunk *right);
