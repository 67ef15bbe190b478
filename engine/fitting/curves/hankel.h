/* The best fit in the Hankel norm (Adamjan, Arov and Krein; Gutknecht, Smith and Trefethen). With
 * N poles, its error in that norm is singular value N + 1 of the impulse response's Hankel matrix,
 * and no stable filter does better. It is stable by itself. */
#pragma once

#include "engine/fitting/curves/fit_grid.h"

/* With fewer than poles - 1 zeros the result is close to the best, but not exactly it. */
bool fit_hankel(const FitGrid *grid, size_t zeros, size_t poles, ZeroPole *filter);
