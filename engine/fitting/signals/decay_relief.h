/* The energy decay relief: at each time and frequency, the energy that is still to come. */
#pragma once

#include "engine/base/signal.h"

typedef struct {
    double *energy; /* Owned. Frame by frame. */
    size_t frames, bins;
    double hop_s, bin_hz;
} DecayRelief;

/* Of Hann frames `frame_s` long. The first starts `lead_s` before the response. */
DecayRelief decay_relief_of(const Signal *response, double frame_s, double lead_s);
void decay_relief_free(DecayRelief *relief);

static inline const double *decay_relief_frame(const DecayRelief *relief, size_t frame)
{
    return relief->energy + frame * relief->bins;
}
