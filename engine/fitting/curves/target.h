/* What a fit aims at: a response at every frequency up to half the rate, and how much each counts.
 */
#pragma once

#include "engine/base/error.h"
#include "engine/fitting/filters/guard_band.h"
#include "engine/numeric/spline.h"

/* Measured or drawn points, two or more, in rising frequency. The arrays are owned. */
typedef struct {
    size_t count;
    double *frequency_hz;
    double *level_db;
    double *phase; /* In radians, wrapped or not. NULL if there is none. */
} Curve;

void curve_free(Curve *curve);

typedef struct {
    double rate_hz;
    double low_hz, high_hz; /* The band in which it is known, and in which errors are measured. */
    bool has_phase;

    /* A curve, carried on to 0 Hz and to half the rate. Empty for a built-in target. */
    Spline level_db, phase;
    size_t restrained_pieces; /* Where the spline swung too far from the points. */

    Calculus calculus;
    double delay_samples;
} Target;

/* Keeps no pointer to the curve. Fails if hardly any of it lies below half the rate. */
bool target_of_curve(const Curve *curve, double rate_hz, Target *target, Error *error);

/* The guard band starts at `edge_hz`. A causal filter needs some delay to follow the phase. */
Target target_of_calculus(Calculus calculus, double edge_hz, double delay_samples, double rate_hz);

void target_free(Target *target);

static inline bool target_is_curve(const Target *target)
{
    return target->level_db.count > 0;
}

/* Real if the target has no phase. */
double complex target_response(const Target *target, double frequency_hz);

typedef enum {
    WEIGHT_INVERSE_FREQUENCY, /* 1 / (f + 1): every octave counts alike. */
    WEIGHT_FLAT,
    WEIGHT_RELATIVE, /* The first, over the target's power: errors count as they do in dB. */
    WEIGHT_CURVE,
    WEIGHT_USUAL /* Stands for each method's own. */
} WeightKind;

/* The names of the kinds before WEIGHT_CURVE, and NULL. */
extern const char *const WEIGHT_NAMES[];

/* Of any kind but WEIGHT_USUAL. */
const char *weight_name(WeightKind kind);

typedef struct {
    WeightKind kind;
    const Curve *curve;     /* For WEIGHT_CURVE: its gains are the weights. Not owned. */
    double low_hz, high_hz; /* Outside of these, errors hardly count. A high of 0 is no limit. */
} Weighting;

/* The factor on the squared error, but for WEIGHT_RELATIVE's division by the power. */
double weighting_at(const Weighting *weighting, double frequency_hz);
