/* The passive tone controls of the 1959 Fender Bassman, with the parts that Yeh and Smith give in
 * "Discretization of the '59 Fender Bassman Tone Stack" (2006). Any thread. */
#pragma once

#include <complex.h>

#include "engine/dsp/simd/chunk.h"

enum {
    STACK_ORDER = 3
};

/* What follows the circuit, to make up for its loss with the knobs half way. */
#define STACK_RECOVERY 2.5

/* Each from 0 to 1. */
typedef struct {
    double bass, middle, treble;
} StackKnobs;

/* In rising powers of 1/z. */
typedef struct {
    double b[STACK_ORDER + 1], a[STACK_ORDER + 1];
} StackTuning;

/* All zeros is silence. */
typedef struct {
    double inputs[STACK_ORDER], outputs[STACK_ORDER];
} StackState;

/* Takes about a microsecond. */
StackTuning tone_stack_tune(StackKnobs knobs, double rate_hz);

/* Works in place, and moves from one tuning to the other across the chunk. */
void tone_stack_process(StackState *state, const StackTuning *from, const StackTuning *to,
                        Chunk *sound);

double complex tone_stack_response(const StackTuning *tuning, double frequency_hz, double rate_hz);
