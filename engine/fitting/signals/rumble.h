/* Traffic, fans, footsteps and a hand on the phone: steady noise below any body's modes. */
#pragma once

#include <stdbool.h>

#include "engine/base/signal.h"

#define RUMBLE_TOP_HZ 40.0

/* Its mean power, from the second half of `decay`. */
double rumble_power(const Signal *decay);

/* Whether it has more than -50 dB of the energy. */
bool rumble_matters(const Signal *decay);

/* The part of `sound` below RUMBLE_TOP_HZ, with no delay. A blow has such a part too, so this is
 * for a sound from which the ringing has been taken. */
Signal rumble_of(const Signal *sound);
