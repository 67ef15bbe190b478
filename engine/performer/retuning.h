/* The strings as the player has tuned them. Plain functions, for any thread. */
#pragma once

#include "engine/midi/profile.h"
#include "engine/synth/neck.h"

/* The controller's strings if its channels are strings, or else the instrument's. */
Neck neck_in_force(const ParamValues *values, const Profile *profile);

/* The note that the controller sends for an open string. */
int neck_profile_note(const Profile *profile, int string);
