/* A real filter as its roots. Unlike coefficients, these stay exact at high orders and low
 * frequencies, so every design is kept in this form. Of this folder, the audio thread uses only
 * digitize_bilinear() and zero_pole_to_coefficients(). An angle is a frequency in radians per
 * sample. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "engine/numeric/complex_math.h"

enum {
    MAX_FILTER_ORDER = 64, /* The most that a user may ask for. */
    MAX_ROOTS = 96         /* Leaves room for what a change of sample rate adds. */
};

/* Every complex root is there with its exact conjugate. */
typedef struct {
    double complex at[MAX_ROOTS];
    size_t count;
} Roots;

/* The roots of a real polynomial of second degree or less. Those beyond `count` are 0. */
typedef struct {
    double complex at[2];
    size_t count;
} RootPair;

/* Digital: gain z^-delay prod(1 - zero / z) / prod(1 - pole / z).
 * Analog: gain prod(s - zero) / prod(s - pole), with s in radians per second. */
typedef struct {
    Roots zeros, poles;
    double gain;
    size_t delay;
} ZeroPole;

/* Adds a real root, or a complex one and its conjugate. What does not fit is left out. */
void roots_add(Roots *roots, double complex root);

/* Removes and returns the root nearest to `near`, with its conjugate or else the next nearest real
 * root, if there is one. With `most` at 1 it takes only the nearest real root. */
RootPair roots_take(Roots *roots, double complex near, size_t most);

/* prod(1 - root / z) */
double complex roots_at(const Roots *roots, double complex inverse_z);

double complex digital_response(const ZeroPole *filter, double angle);
double complex analog_response(const ZeroPole *system, double frequency_hz);

/* From coefficients in rising powers of 1/z, or falling powers of s. Leading zeros of `b` count as
 * delay. False if either is all zeros or not finite. */
bool zero_pole_from_coefficients(const double *b, size_t b_order, const double *a, size_t a_order,
                                 ZeroPole *filter);

/* `b` takes delay + zeros.count + 1 numbers, and `a` poles.count + 1. */
void zero_pole_to_coefficients(const ZeroPole *filter, double *b, double *a);

bool zero_pole_is_finite(const ZeroPole *filter);

/* Brings every pole of a digital filter inside the unit circle, by reflection, which keeps the
 * amplitude response. Returns how many were outside or on it. */
size_t digital_stabilize(ZeroPole *filter);

/* The same for an analog system, and the left half of the s plane. */
size_t analog_stabilize(ZeroPole *system);
