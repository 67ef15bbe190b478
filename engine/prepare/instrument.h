/* Turns a patch into what the audio thread plays. Slow: any other thread. */
#pragma once

#include "engine/patch/patch.h"
#include "engine/synth/instrument.h"

/* Keeps no pointer into `patch`. */
Instrument *instrument_prepare(const Patch *patch, double rate_hz);

/* The same for a preset with `values` in place of its own. Only such tables can be renewed. */
Instrument *instrument_prepare_for(const Preset *preset, const ParamValues *values, double rate_hz);

void instrument_destroy(Instrument *instrument);
