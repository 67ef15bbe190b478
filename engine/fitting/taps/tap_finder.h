/* Finds the taps in a recording, and what its channels hold. */
#pragma once

#include <stdbool.h>

#include "engine/base/signal.h"

/* Sample numbers: a quiet lead-in, then the tap's rise, then its decay up to the next sound. */
typedef struct {
    size_t start, rise, end;
} TapSpan;

typedef struct {
    TapSpan *at; /* To free(). */
    size_t count;
} TapSpans;

/* At least one. */
TapSpans taps_find(const Signal *sound);

/* How far the loudest moment stands above the quiet ones, in dB; infinite for a sound too short to
 * have both. */
double dynamic_range_db(const Signal *sound);

/* Whether its largest peak is a short push with nothing after it, as a force hammer gives. */
bool is_hammer_force(const Signal *sound);

/* Whether the span's peaks are cut flat, at whatever level. */
bool is_clipped(const Signal *sound, TapSpan span);
