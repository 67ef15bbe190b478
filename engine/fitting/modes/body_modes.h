/* A body's ringing modes, as the analysis sees them. */
#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

#include "engine/dsp/body/mode.h"
#include "engine/numeric/complex_math.h"

/* A pole, or with its conjugate a pair of them. */
typedef struct {
    double frequency_hz;
    double bandwidth_hz;
} Resonance;

typedef struct {
    Resonance pole;
    Resonance isolation;        /* The damped pair that takes the pole's place in the residual. */
    double widest_isolation_hz; /* A limit that the search has set, or 0. */
    double complex amplitude;   /* The response holds 2 Re(amplitude p^n) from its onset. */
    bool measured;              /* The pole is known, and shortening may not move it. */
} BodyMode;

typedef struct {
    BodyMode at[MAX_MODES];
    size_t count;
} BodyModes;

/* Its place in the z plane. */
static inline double complex resonance_pole(Resonance resonance, double rate_hz)
{
    return cexp(complex_of(-M_PI * resonance.bandwidth_hz, TWO_PI * resonance.frequency_hz) /
                rate_hz);
}

static inline Resonance resonance_of_pole(double complex pole, double rate_hz)
{
    return (Resonance){carg(pole) * rate_hz / TWO_PI, -log(cabs(pole)) * rate_hz / M_PI};
}

/* The pair's polynomial, 1 + a1/z + a2/z^2. */
typedef struct {
    double a1, a2;
} PolePair;

static inline PolePair resonance_pair(Resonance resonance, double rate_hz)
{
    const double radius = exp(-M_PI * resonance.bandwidth_hz / rate_hz);
    return (PolePair){-2 * radius * cos(TWO_PI * resonance.frequency_hz / rate_hz),
                      radius * radius};
}

/* Into rising frequency. */
void body_modes_sort(BodyModes *modes);

/* Keeps the order of the others. */
void body_modes_remove(BodyModes *modes, size_t index);

/* Whether `pole` is so near one of the modes, other than the one at `except`, that the two could
 * not be told apart, and would need huge strengths that cancel. */
bool body_modes_crowd(const BodyModes *modes, Resonance pole, size_t except);
