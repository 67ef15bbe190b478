/* Splits a note into its partials, each with a slow complex envelope, and what lies between. */
#pragma once

#include <complex.h>

#include "engine/fitting/partials/pitch.h"

typedef struct {
    PartialSeries series;
    size_t knot_count;
    double knot_s;             /* From one knot to the next. The envelopes are straight between. */
    double complex *envelopes; /* Owned. Partial p is the real part of envelope e^(j w t). */
    Signal residual;           /* Owned. */
} Tracks;

/* Uses the first `length` samples of `note`. */
Tracks tracks_fit(const Signal *note, size_t length, const PartialSeries *series);
void tracks_free(Tracks *tracks);

/* The `knot_count` values of a partial, counted from 0. */
static inline double complex *tracks_envelope(const Tracks *tracks, size_t partial)
{
    return tracks->envelopes + partial * tracks->knot_count;
}

/* How much sharper the note is between two times than its series says. */
double tracks_sharpness_cents(const Tracks *tracks, double from_s, double to_s);
