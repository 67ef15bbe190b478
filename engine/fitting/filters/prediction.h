/* Fits in the time domain: linear prediction and Prony's method. Coefficients are in rising powers
 * of 1/z, a[0] is 1, and an array for order N holds N + 1 numbers. Any order is allowed. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Levinson's recursion on the autocorrelation at lags 0 to `order`. The result is always stable.
 * Returns the energy that is left unpredicted. */
double predict_from_autocorrelation(const double *autocorrelation, size_t order, double *a);

/* Linear prediction by the autocorrelation method. Returns the same. */
double linear_prediction(const double *samples, size_t length, size_t order, double *a);

/* Prony's method: the poles that best predict the response after its first zeros + 1 samples, and
 * the zeros that match those exactly. With a `length` of zeros + poles + 1 this is Pade's
 * approximation. The result may be unstable. */
bool prony(const double *response, size_t length, size_t zeros, size_t poles, double *b, double *a);
