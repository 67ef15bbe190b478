/* A preset's own cabinet, from its impulse response. Not for the audio thread. */
#pragma once

#include "engine/dsp/amplifier/cabinet.h"

/* A new signal: `response` from where it starts to sound, faded out by LONGEST_CABINET_S. */
Signal own_cabinet_trim(const Signal *response);

/* A new signal: what is played at `rate_hz`, at the level of the built-in cabinets. Empty if
 * `response` is empty or silent. */
Signal own_cabinet_at(const Signal *response, double rate_hz);

/* The same for a convolver, or NULL. */
Partitions *own_cabinet_prepare(const Signal *response, double rate_hz);
