/* Takes what is steady out of a recorded decay. Neither function touches a sound that has too
 * little of it to matter. Not for the audio thread. */
#pragma once

#include "engine/base/signal.h"

void offset_remove(Signal *sound);

/* Subtracts mains hum and its harmonics. Returns its frequency, or 0 if there was none. */
double hum_remove(Signal *sound);
