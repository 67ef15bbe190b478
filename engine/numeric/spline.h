/* Cubic interpolation. Not for the audio thread. */
#pragma once

#include <stddef.h>

typedef struct {
    double x, y;
    double slope_before, slope_after;
} Knot;

typedef struct {
    Knot *knots; /* Owned. */
    size_t count;
} Spline;

/* The not-a-knot spline, as in Octave and SciPy; GSL has none. There are two points or more, and
 * `x` rises. */
Spline spline_create(const double *x, const double *y, size_t count);
void spline_free(Spline *spline);

/* Flattens each piece that swings more than `margin` beyond its two ends, until it stays between
 * them. Returns how many there were. */
size_t spline_restrain(Spline *spline, double margin);

/* Level beyond both ends. */
double spline_at(const Spline *spline, double x);
