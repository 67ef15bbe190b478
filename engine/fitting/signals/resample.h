/* A sound at another sample rate. Not for the audio thread. */
#pragma once

#include "engine/base/signal.h"

/* Its times and amplitudes stay as they are. */
Signal sound_resample(const Signal *sound, double rate_hz);
