/* Describes a damped response by figures alone, as a burst of shaped noise. */
#pragma once

#include "engine/patch/body_table.h"

/* Level and decay on a Bark axis, in at most MAX_NOISE_BANDS bands. `response` starts at its
 * onset. Not for the audio thread. */
NoiseBurst noise_model_fit(const Signal *response, size_t band_count);
