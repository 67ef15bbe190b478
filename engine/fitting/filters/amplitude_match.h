/* Corrects a filter that has the right peaks and dips until its amplitude follows a goal closely.
 * Mapping roots from one sample rate to another keeps those, but bends the response between. */
#pragma once

#include "engine/fitting/filters/zero_pole.h"

typedef struct {
    double (*level_db)(const void *context, double frequency_hz);
    const void *context;
    double band_hz; /* Above this the goal is followed loosely. */
} AmplitudeGoal;

/* `guide` is stable and has minimum phase; its gain is ignored. The result is stable, with an
 * order of at most `max_order` or the guide's. It is the guide itself if that is close enough. */
ZeroPole match_amplitude(const AmplitudeGoal *goal, const ZeroPole *guide, double rate_hz,
                         size_t max_order);
