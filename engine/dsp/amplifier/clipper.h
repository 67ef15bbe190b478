/* The amplifier's curve, without its aliasing. The sound is raised to 16 times its rate, and there
 * each step gets the curve's mean over the way that it went. Audio thread, except where noted. */
#pragma once

#include "engine/dsp/simd/chunk.h"
#include "engine/dsp/simd/isa.h"

/* The curve is s(x + bias) - s(bias), with s(x) = x / sqrt(1 + x^2). The bias makes it lopsided, as
 * a valve is, which gives the even harmonics. */
#define CLIPPER_BIAS 0.25F

enum {
    CLIPPER_PHASES = 16,
    CLIPPER_TAPS = 12, /* Of each phase, on the way up and again on the way down. */
    CLIPPER_DELAY_FRAMES = CLIPPER_TAPS - 1,
    CLIPPER_PAST = 16, /* Room for the taps, in whole vectors. */
};

/* All zeros is silence. Each row has the end of the last chunk before this one. */
typedef struct {
    _Alignas(64) float input[CLIPPER_PAST + CHUNK_FRAMES];
    float raised[CLIPPER_PAST + CHUNK_FRAMES]; /* The last phase, before the curve. */
    float shaped[CLIPPER_PHASES][CLIPPER_PAST + CHUNK_FRAMES];
} ClipperState;

/* One lowpass, by phase. Each row sums to 1. */
typedef struct {
    float at[CLIPPER_PHASES][CLIPPER_TAPS];
} ClipperFilter;

/* Any thread. */
ClipperFilter clipper_filter(void);

/* Works in place. */
typedef void Clip(ClipperState *state, const ClipperFilter *filter, Chunk *sound);
DECLARE_KERNEL(Clip, clip);
