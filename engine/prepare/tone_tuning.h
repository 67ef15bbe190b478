/* Digitizes a preset's tone filter. Slow: not for the audio thread. */
#pragma once

#include "engine/dsp/body/tone.h"
#include "engine/patch/tone_filter.h"

ToneTuning tone_tune(const ToneFilter *filter, double rate_hz);
