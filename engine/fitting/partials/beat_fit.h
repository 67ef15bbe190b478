/* Fits a few close modes to the way that one partial's level rises and falls. */
#pragma once

#include "engine/fitting/partials/envelopes.h"

enum {
    MOST_FREE_MODES = 3,
    MOST_PARTIAL_MODES = 4,
};

typedef struct {
    const Tracks *tracks;
    const Envelopes *envelopes;
    size_t number;
    double floor_power;   /* What is weaker is not heard. */
    double loss_db_per_s; /* By the string's law. */
    bool is_in_loop;      /* The loop plays one mode, at the partial's place and with that loss. */
    double offset_hz;     /* Else: from that place to where the partial should be heard. */
} BeatProblem;

typedef struct {
    double error; /* Mean square, in dB. */
    Sinusoid own; /* The loop's, if it plays one. */
    Sinusoid modes[MOST_PARTIAL_MODES];
    size_t mode_count;
} BeatFit;

/* Fills `fits` with ever better ones, from none but the loop's mode, and returns their number.
 * The fundamental's modes come in pairs to both sides of it, so that it beats and stays in tune. */
size_t beat_fit(const BeatProblem *problem, BeatFit fits[MOST_FREE_MODES + 1]);
