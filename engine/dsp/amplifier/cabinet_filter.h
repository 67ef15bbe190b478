/* The built-in cabinets, and the level that every cabinet is brought to. Not for the audio thread.
 */
#pragma once

#include "engine/dsp/body/tone.h"
#include "engine/patch/choices.h"

/* No filter for a choice that is not built in. */
ToneTuning cabinet_filter(CabinetChoice choice, double rate_hz);

/* The gain that gives a response the mean power 1 in the band where a guitar is loud. */
typedef double complex ResponseAt(const void *system, double frequency_hz, double rate_hz);
double cabinet_level_gain(ResponseAt *response, const void *system, double rate_hz);
