/* Fits a stable filter to a target, by one method or by the best of them all. */
#pragma once

#include "engine/base/error.h"
#include "engine/base/progress.h"
#include "engine/fitting/curves/fit_methods.h"
#include "engine/fitting/filters/design.h"

typedef enum {
    WARPING_NONE,
    WARPING_BARK,
    WARPING_EITHER /* A comparison tries both, if that keeps the orders; else none. */
} Warping;

typedef enum {
    PHASE_GIVEN,
    PHASE_MINIMUM,
    PHASE_EITHER /* The target's, if it has one; a comparison also tries the minimum. */
} PhaseChoice;

typedef struct {
    FitMethodId method; /* FIT_METHODS compares them all. */
    size_t zeros, poles;
    size_t fft_size; /* 0 chooses one. */
    Weighting weighting;
    Warping warping;
    PhaseChoice phase;
    bool refines;          /* One method's fit. A comparison always refines its best. */
    bool sections_suffice; /* A comparison may keep a fit that b and a cannot hold. */
} FitRequest;

typedef struct {
    FitMethodId method;
    WeightKind weight; /* If the method takes one. */
    bool is_warped, has_given_phase, is_refined;
    bool succeeded;
    Design design;
} FitTrial;

enum {
    MAX_FIT_TRIALS = 2 * 2 * 2 * FIT_METHODS /* Axes, phases and weights, with room to spare. */
};

typedef struct {
    FitTrial trials[MAX_FIT_TRIALS]; /* The best first. */
    size_t trial_count;
    size_t kept;
    size_t fft_size;
    Aliasing aliasing;
} Fit;

/* Orders go up to MAX_FILTER_ORDER. Gives a result to free(), or NULL, also when cancelled. */
Fit *fit_target(const Target *target, const FitRequest *request, const Progress *progress,
                Error *error);
