/* The way from the amplifier's speaker back to the strings. Audio thread, except where noted. */
#pragma once

#include "engine/dsp/simd/glide.h"
#include "engine/patch/params.h"

/* The air reaches a string through the guitar's mass, less and less above this. So a low harmonic
 * blooms rather than a squeal at the speaker's peak. */
#define AIR_TREBLE_HZ 300.0

typedef struct {
    Chunk arriving; /* At the strings in the coming chunk, while it blows. */
    float *line;
    size_t length, write; /* The first is a power of two. */
    double rate_hz, pace, treble_pace, squeal_pace;
    double delay_frames, smoothed[2];
    Glide strength;
} Air;

/* Not the audio thread. */
void air_init(Air *air, double rate_hz);
void air_destroy(Air *air);

/* After each chunk, with what the speaker gave, or NULL. */
void air_carry(Air *air, const Chunk *speaker, const ParamValues *values);

static inline bool air_blows(const Air *air)
{
    return air->strength.value > 0;
}
