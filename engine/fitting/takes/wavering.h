/* Tells a voice, whose pitch is always on the move, from a string. Both give how fast the pitch
 * usually moves, in cents a second. */
#pragma once

#include "engine/fitting/partials/tracks.h"

/* By the sound's period, wherever it has one that a voice could have. 0 if it hardly ever has. */
double wavering_of_period(const Signal *sound);

/* By the phases of its partials, which is finer, and deaf to whatever else sounds. */
double wavering_of_partials(const Signal *note, const Tracks *tracks);
