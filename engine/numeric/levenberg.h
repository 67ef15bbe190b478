/* Nonlinear least squares in a few unknowns, by Levenberg and Marquardt's method. Not for the audio
 * thread. cminpack fits as well, but its QR steps make a whole `design fit` take half as long
 * again. */
#pragma once

#include "engine/numeric/matrix.h"

typedef struct {
    size_t unknown_count; /* Scale them so that a change of 1 is large, and 0.001 small. */
    size_t error_count;
    void (*errors_at)(void *context, const double *unknowns, double *errors);
    void *context;
} LeastSquares;

/* Improves `unknowns` in at most `steps` steps, and returns the sum of the squared errors there. */
double levenberg_minimize(const LeastSquares *problem, double *unknowns, int steps);

/* Writes the errors' derivatives by each unknown to its column. */
typedef void Slopes(void *context, const double *unknowns, const Matrix *slopes);

/* The same with exact derivatives, which many unknowns call for. NULL takes them numerically. */
double levenberg_descend(const LeastSquares *problem, Slopes *slopes_at, double *unknowns,
                         int steps);
