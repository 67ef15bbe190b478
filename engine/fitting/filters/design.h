/* A finished filter, and how far it is from what was wanted. */
#pragma once

#include "engine/base/signal.h"
#include "engine/fitting/filters/equation_error.h"

typedef struct {
    double rms_db, worst_db;
    double rms_degrees;
} Deviation;

typedef struct {
    double rate_hz;
    ZeroPole filter;
    Signal taps; /* If it has any, they are the filter: a FIR too long for roots. Owned. */
    Deviation deviation;
    size_t reflected_poles;
    bool needs_sections; /* As b and a, it would be spoilt by rounding. */
} Design;

double complex design_response(const Design *design, double angle);

/* Fills in the deviation and `needs_sections`. Levels more than 120 dB below the wanted peak all
 * count as that. */
void design_judge(Design *design, const ResponsePoints *wanted);

/* Points that lie evenly in log frequency, each with a weight of 1 and no value yet. */
ResponsePoints log_spaced_points(double low_hz, double high_hz, size_t count, double rate_hz);
