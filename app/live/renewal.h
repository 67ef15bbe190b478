/* Builds the engine anew when the device's rate has changed. Meanwhile the old one plays on,
 * interpolated, and the new one takes over in the next silence. For the supervisor alone. */
#pragma once

#include "app/live/session_state.h"

/* The rate that the engine should have on a device with this one. */
double engine_rate_for(double device_rate_hz);

/* Call a few dozen times a second, without the lock. True once a new engine has taken over. */
bool renewal_tend(Session *session, double device_rate_hz);

/* The audio thread must have stopped. */
void renewal_abandon(Session *session);
