/* Where a signal rings: what every search for modes starts from. */
#pragma once

#include "engine/base/signal.h"
#include "engine/fitting/modes/body_modes.h"
#include "engine/fitting/signals/noise_floor.h"
#include "engine/numeric/fft.h"

/* The poles that a response of some length and rate can show. */
typedef struct {
    double lowest_hz, highest_hz;
    double narrowest_hz;
} PoleRange;

bool pole_range_holds(const PoleRange *range, Resonance pole);

/* The nearest pole that it holds. */
Resonance pole_range_limit(const PoleRange *range, Resonance pole);

/* `response` at the lowest rate that keeps its ringing and all below `least_top_hz`, and with a
 * peak near 1. Modes keep their poles, and change their amplitudes. `range` receives what can be
 * found in it. */
Signal ringing_band(const Signal *response, double least_top_hz, PoleRange *range);

/* The vertex of the parabola through three values a step apart, in steps from the middle one. */
double parabola_vertex(double before, double middle, double after);

enum {
    RINGING_WIDTHS = 4
};

/* Matched filters for decaying sinusoids of a few bandwidths, on signals of one length and rate. */
typedef struct {
    Fft transforms[RINGING_WIDTHS];
    Signal windows[RINGING_WIDTHS];
    PoleRange range;
} RingingScan;

typedef struct {
    Resonance pole;
    double energy; /* What such a mode could take from the signal. 0 if there is none. */
} Ringing;

RingingScan ringing_scan_create(size_t length, double rate_hz, const PoleRange *range);
void ringing_scan_destroy(RingingScan *scan);

/* The strongest ringing for one of the widths, narrowest first, that does not crowd `known` and
 * stands out from `noise`, which may be NULL. */
Ringing ringing_scan(RingingScan *scan, size_t width, const double *samples, const BodyModes *known,
                     const NoiseFloor *noise);

/* The energy that a mode must have so as not to be a chance peak of the noise. */
double ringing_threshold(const NoiseFloor *noise, Resonance pole);
