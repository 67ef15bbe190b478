/* Where the parameters put the phaser's sections, and what that makes of each frequency. Any
 * thread.
 *
 * Both kinds are (1 + depth A') / (1 + depth), where A' = (A - feedback) / (1 - feedback A) is an
 * allpass A with feedback around it. A' is an allpass too, so the gain is never above 1, and the
 * notches stay where A = -1.
 *
 * Classic: A is a series of first-order sections.
 * Notch: A = (1 - Y) / (1 + Y), where Y is a sum of one lossless resonance for each section. That
 * is the same kind of filter as a series of second-order allpasses. But in a series each section
 * pushes the others' notches aside, and here every notch lies exactly at its own frequency. */
#pragma once

#include "engine/dsp/body/mode.h"

enum {
    MAX_PHASER_SECTIONS = 12
};

/* Before the sweep. */
typedef struct {
    PhaserType type;
    size_t count;
    double frequency_hz[MAX_PHASER_SECTIONS];
    double width_hz[MAX_PHASER_SECTIONS];
} PhaserLayout;

PhaserLayout phaser_layout(const ParamValues *values);

/* What the sweep multiplies frequencies and widths by. `phase` is in cycles. */
double phaser_sweep(double sweep_oct, double phase);

/* A section at one sample rate. Each is a rotation, and so cannot gain energy as it moves. */
typedef struct {
    double cosine, sine; /* A classic section's cosine is its pole; a notch's, its frequency's. */
    double coupling;     /* A notch's: the square root of its term's size in Y. */
} PhaserSection;

PhaserSection phaser_section(PhaserType type, double frequency_hz, double width_hz, double rate_hz);

/* The phase lag of A, in radians: from 0 at 0 Hz, and unwrapped, for classic sections. Each of
 * those also inverts. */
double phaser_lag(PhaserType type, const PhaserSection *sections, size_t count, double frequency_hz,
                  double rate_hz);
