/* The ways to fit a filter to a grid. A new method is a function and a row in fit_methods.c. */
#pragma once

#include "engine/fitting/curves/fit_grid.h"

typedef enum {
    FIT_EQUATION_ERROR,
    FIT_STEIGLITZ_MCBRIDE,
    FIT_PADE,
    FIT_PRONY,
    FIT_LPC,
    FIT_KOPEC,
    FIT_HANKEL,
    FIT_CHEBYSHEV,
    FIT_LOG_MAGNITUDE,
    FIT_METHODS
} FitMethodId;

typedef struct {
    const char *name;
    /* The result lies on the grid's axis, and may be unstable. */
    bool (*fit)(const FitGrid *grid, size_t zeros, size_t poles, ZeroPole *filter);
    size_t weight_count;   /* 0 if it takes no weights. */
    WeightKind weights[2]; /* Its usual one, and one more for a comparison to try. */
    bool follows_phase;
    bool is_slow; /* It iterates to the same optimum on any axis, so a comparison tries only one. */
} FitMethod;

const FitMethod *fit_method(FitMethodId id);
