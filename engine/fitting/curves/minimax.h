/* Fits with the least worst error, which ignore the phase. A filter's power response is a ratio of
 * polynomials in cos(angle); the differential-correction algorithm finds the best such ratio by a
 * series of linear programs, and spectral factorization turns it into a minimum-phase filter. */
#pragma once

#include "engine/fitting/filters/equation_error.h"

typedef enum {
    MINIMAX_POWER, /* The error in |H|^2. */
    MINIMAX_LEVEL  /* The error in dB. */
} MinimaxError;

/* The points' angles rise from 0 to pi, and their values have minimum phase. An error counts by the
 * root of its weight. */
bool fit_minimax(const ResponsePoints *points, MinimaxError kind, size_t zeros, size_t poles,
                 ZeroPole *filter);
