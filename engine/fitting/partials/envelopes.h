/* The power of a note's partials against time, in cells that widen as the note dies. */
#pragma once

#include "engine/fitting/partials/tracks.h"

enum {
    MAX_ENVELOPE_CELLS = 32
};

/* One partial, or the mean of a group of high ones. Powers are squared amplitudes. */
typedef struct {
    size_t number; /* Of the group's middle. */
    size_t size;
    double frequency_hz;
    double phase_degrees; /* At the pluck. */
    double power[MAX_ENVELOPE_CELLS];
    double
        noise[MAX_ENVELOPE_CELLS]; /* The part of that which would be there without the string. */
} Envelope;

typedef struct {
    double edges_s[MAX_ENVELOPE_CELLS + 1];
    size_t cell_count;
    Envelope at[MAX_FITTED_PARTIALS];
    size_t count;
    double top_power;
} Envelopes;

/* To free(). */
Envelopes *envelopes_measure(const Tracks *tracks);

/* The power below which a partial is not heard beside the others. */
double envelopes_floor_power(const Envelopes *envelopes);
