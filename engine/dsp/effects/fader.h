/* A volume and a pan that glide. At 0 dB in the centre it changes nothing. */
#pragma once

#include "engine/dsp/simd/glide.h"

typedef struct {
    double pace;
    double volume_db, pan;
    double targets[3];
    Glide gains[3]; /* Left, right, and the strings' own outputs. */
} Fader;

Fader fader_make(double rate_hz);

/* The rest is for the audio thread. `pan` runs from -1 to 1. It glides there unless `jumps`. */
void fader_set(Fader *fader, double volume_db, double pan, bool jumps);

void fader_process(Fader *fader, Chunk *left, Chunk *right, Chunk *strings, size_t string_count);
