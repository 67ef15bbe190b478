/* One sound from a recording's channels, which are of one length and rate. Not for the audio
 * thread. */
#pragma once

#include <stdbool.h>

#include "engine/base/signal.h"

/* Whether they add up at every frequency that they hold. Spaced microphones do not: their sum is a
 * comb filter. */
bool channels_are_in_phase(const Signal *channels, size_t count);

Signal channels_mean(const Signal *channels, size_t count);

/* Their mean if they are in phase, and else the loudest. */
Signal channels_to_mono(const Signal *channels, size_t count);
