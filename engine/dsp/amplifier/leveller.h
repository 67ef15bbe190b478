/* Keeps the amplifier as loud as what enters it. No fixed gain could: saturated, a soft note would
 * be as loud as a chord, and clean, each instrument loses another share in the cabinet.
 *
 * It compares the two mostly while the playing is near its recent loudest. So the gain falls far
 * slower than a note decays, and a driven note sustains. Audio thread, except where noted. */
#pragma once

#include "engine/dsp/simd/chunk.h"

/* The power of a sound as the ear weighs it, near enough to ITU-R BS.1770. */
typedef struct {
    double bass, middle; /* One-pole lowpasses. */
    double quick_power, power;
    double compared_power; /* Its mean over the moments that count. */
} Ear;

typedef struct {
    Ear before, after;
    double held_power; /* Of what enters. */
    double gain;
} LevellerState;

typedef struct {
    LevellerState state;
    double bass_pace, middle_pace, quick_pace; /* A frame. */
    double gain_pace;                          /* A chunk. */
    double chunk_s;
} Leveller;

/* Any thread. */
Leveller leveller_make(double rate_hz);

/* `saturation` is the drive's, from 0 to 1. */
void leveller_restart(Leveller *leveller, double saturation);

/* Scales `output`, which the amplifier made of `input`. With `sustain` near 1 it remembers the
 * loudest playing for longer. */
void leveller_process(Leveller *leveller, double saturation, double sustain, const Chunk *input,
                      Chunk *output);
