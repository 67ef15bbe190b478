/* One sound from a recording's channels, which are of one length and rate. Not for the audio
 * thread. */
#pragma once

#include <stdbool.h>

#include "engine/base/signal.h"

/* Whether they add up at every frequency that they hold. Spaced microphones do not: their sum is a
 * comb filter. */
bool channels_are_in_phase(const Signal *channels, size_t count);

Signal channels_mean(const Signal *channels, size_t count);

/* Of notes: their mean, or the loudest if another is a delayed or inverted copy of it. Microphones
 * far off in a room differ in phase by chance, which makes no comb, and leaves one of them no truer
 * than their mean. */
Signal channels_to_mono(const Signal *channels, size_t count);
