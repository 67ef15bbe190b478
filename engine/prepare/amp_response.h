/* The amplifier's response to a faint sound, without its gain: what the window plots. Not for the
 * audio thread. */
#pragma once

#include "engine/base/signal.h"
#include "engine/patch/params.h"

/* A preset's own cabinet as it is played at one rate, in dB from 0 Hz to half of that. Empty if
 * `response` is. Slow, so keep it. */
Signal own_cabinet_levels(const Signal *response, double rate_hz);

typedef struct {
    double cabinet_db, whole_db;
} AmpLevels;

/* Fills one of `levels` for each frequency. */
void amp_response(const ParamValues *values, const Signal *own_levels, double rate_hz,
                  const double *frequencies_hz, size_t count, AmpLevels *levels);
