/* Noise must only stand for noise. What a note's partials leave also has stray tones in it, and as
 * noise those would hiss. */
#pragma once

#include "engine/patch/fitted_notes.h"

/* The floor of a note's spectrum between its partials, in each band and span of a knock, in dB
 * against no particular level. A span that is too early to be seen clear of the attack has the
 * floor of the first that is not. */
Knock hiss_floor(const Signal *note, double fundamental_hz);
