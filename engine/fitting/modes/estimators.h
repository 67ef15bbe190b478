/* The classic ways to estimate poles. Each offers more than are needed, to be chosen from. */
#pragma once

#include "engine/fitting/modes/ringing.h"

enum {
    MAX_CANDIDATES = 192
};

typedef struct {
    Resonance at[MAX_CANDIDATES];
    double worth[MAX_CANDIDATES];
    size_t count;
} Candidates;

typedef struct {
    const Signal *band;
    PoleRange range;
    double warp; /* Of the frequency axis, for the methods that gain from it. */
} Estimation;

/* Ignores a pole that is out of range. When the list is full, the one of least worth goes. */
void candidates_offer(Candidates *candidates, const PoleRange *range, Resonance pole, double worth);

typedef void Estimator(const Estimation *estimation, Candidates *candidates);

/* From peaks of a spectrum: peak_estimators.c. */
Estimator estimate_by_peak_width, estimate_by_equation_error, estimate_by_decay_relief,
    estimate_by_late_response;

/* From the roots of a model of the whole response: root_estimators.c. */
Estimator estimate_by_linear_prediction, estimate_by_prony, estimate_by_matrix_pencil;
