/* How the chain's controls move, so that no jump of a parameter clicks. Audio thread. */
#pragma once

#include <stdbool.h>

#include "engine/base/invariant.h"
#include "engine/base/units.h"
#include "engine/dsp/simd/chunk.h"

/* The time constant of each of a glide's two poles. */
#define GLIDE_S 0.008

/* A glide this near to its target lands on it. */
#define GLIDE_ARRIVED 1e-5

/* Two one-poles in a row: it sets off without a corner, and never overshoots. */
typedef struct {
    double value;
    double lead; /* The first pole's output. */
} Glide;

/* The share of the way that each pole goes in one step. */
static inline double glide_pace(double step_s)
{
    return -expm1(-step_s / GLIDE_S);
}

/* The same for one pole with this corner, and a step of one frame. */
static inline double lowpass_pace(double corner_hz, double rate_hz)
{
    return -expm1(-TWO_PI * corner_hz / rate_hz);
}

/* Takes one step; a pace of 1 jumps. False if the glide was at rest on `target` already. */
static inline bool glide_to(Glide *glide, double target, double pace)
{
    INVARIANT(isfinite(target) && pace > 0 && pace <= 1);
    if (glide->value == target && glide->lead == target) {
        return false;
    }
    glide->lead = lerp(glide->lead, target, pace);
    glide->value = lerp(glide->value, glide->lead, pace);
    if (fabs(glide->value - target) + fabs(glide->lead - target) < GLIDE_ARRIVED) {
        *glide = (Glide){target, target};
    }
    return true;
}

/* What cannot glide, such as a delay or a number of sections, is crossfaded over this time. */
#define CROSSFADE_S 0.02

typedef struct {
    size_t chunks;
    size_t chunks_left; /* 0 when no crossfade is under way. */
} Crossfade;

static inline Crossfade crossfade_make(double rate_hz)
{
    return (Crossfade){.chunks = (size_t)ceil(CROSSFADE_S * rate_hz / CHUNK_FRAMES)};
}

/* Gives the new setting's share in each frame of the next chunk. True if that chunk is the last. */
static inline bool crossfade_next(Crossfade *fade, Chunk *shares)
{
    INVARIANT(fade->chunks_left > 0 && fade->chunks_left <= fade->chunks);
    const size_t done = (fade->chunks - fade->chunks_left) * CHUNK_FRAMES;
    const double per_frame = 1 / (double)(fade->chunks * CHUNK_FRAMES);
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        shares->at[frame] = (float)smooth_step((double)(done + frame + 1) * per_frame);
    }
    return --fade->chunks_left == 0;
}

/* A gain in each frame of a chunk, on a straight line that ends at `to`. */
static inline void ramp_fill(Chunk *gains, double from, double to)
{
    const float start = (float)from;
    const float step = (float)((to - from) / CHUNK_FRAMES);
    for (int frame = 0; frame < CHUNK_FRAMES; frame++) {
        gains->at[frame] = start + step * (float)(frame + 1);
    }
}

/* Multiplies a chunk by such a gain. */
static inline void ramp_apply(Chunk *sound, double from, double to)
{
    Chunk gains;
    ramp_fill(&gains, from, to);
    for (int frame = 0; frame < CHUNK_FRAMES; frame++) {
        sound->at[frame] *= gains.at[frame];
    }
}
