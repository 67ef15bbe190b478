/* From an analog system to a digital filter. */
#pragma once

#include "engine/base/error.h"
#include "engine/fitting/filters/design.h"

typedef enum {
    DIGITIZE_SAMPLED,
    DIGITIZE_IMPULSE_INVARIANT,
    DIGITIZE_MATCHED_Z,
    DIGITIZE_FINITE_DIFFERENCE,
    DIGITIZE_BILINEAR,
    DIGITIZE_PRONY,
    DIGITIZE_METHODS
} DigitizeMethod;

/* Ends with NULL. */
extern const char *const DIGITIZE_NAMES[];

enum {
    MAX_TAPS = 65536
};

/* A negative number stands for the usual value. */
typedef struct {
    DigitizeMethod method;
    double rate_hz;
    double exact_hz; /* Where bilinear is prewarped, or matched z has its gain. Below rate / 2. */
    int taps;        /* For sampled. Usually enough for the response to die away. */
    int zeros;       /* For Prony. Usually as many as the poles. */
} DigitizeRequest;

/* The band in which the deviation is measured: what can be heard, below the guard band. */
double digitize_low_hz(double rate_hz);
double digitize_high_hz(double rate_hz);

/* The plain bilinear transform of a stable system. It allocates nothing, so that a filter on the
 * audio thread can follow its circuit's knobs. */
ZeroPole digitize_bilinear(const ZeroPole *system, double rate_hz);

/* The system's orders go up to MAX_ANALOG_ORDER. An unstable one may give an unstable filter. Free
 * the design's taps. */
bool digitize(const ZeroPole *system, const DigitizeRequest *request, Design *design, Error *error);
