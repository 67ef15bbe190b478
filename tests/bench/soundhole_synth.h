/* The instrument that the engine's sections play. */
#pragma once

#include "engine/synth/instrument.h"

/* The default preset, unless SOUNDHOLE_BENCH_PRESET names another. */
const char *bench_preset(void);

/* That preset with the room off and 256 voices, for instrument_destroy(). */
Instrument *bench_instrument_prepare(void);
