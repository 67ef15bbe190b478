/* The amplifier up to its tone stack: what is fed to the clipper, and how hard. A level of 1 is
 * that of a plain note. Audio thread, except where noted. */
#pragma once

#include <complex.h>

#include "engine/dsp/amplifier/clipper.h"
#include "engine/dsp/simd/glide.h"

/* What amp.drive comes to. */
typedef struct {
    double gain;       /* Into the curve. */
    double bass_share; /* Of that gain. Less bass keeps a driven chord from turning to mud. */
    double make_up;    /* After the curve. It brings a plain note back to about its level. */
    double saturation; /* Of such a note, from 0 to 1. */
} DriveLaw;

/* Any thread. */
DriveLaw drive_law(double drive);

typedef struct {
    ClipperState clipper;
    double input_offset, treble[2], bass, output_offset; /* One-pole lowpasses. */
    Glide drive;
    DriveLaw law;
} PreampState;

typedef struct {
    double offset, treble, bass;
} PreampPaces;

typedef struct {
    PreampState state;
    ClipperFilter filter;
    Clip *clip;
    PreampPaces paces;
    double glide_pace;
} Preamp;

/* Not the audio thread. */
void preamp_init(Preamp *preamp, double rate_hz, Isa isa);

/* Forgets all sound. */
void preamp_restart(Preamp *preamp, double drive);

/* Works in place, and glides to `drive`. */
void preamp_process(Preamp *preamp, double drive, Chunk *sound);

/* Any thread. Of its filters, without the gains. */
double complex preamp_response(double drive, double frequency_hz, double rate_hz);
