/* Remembers what the player has set up, a moment after each change, for the next start. */
#pragma once

#include "app/window/desk.h"

/* With `adopts_start`, it also remembers the controller, the sound and the volume that flags have
 * asked for. What else they have set holds for one run. */
void memory_open(Desk *desk, bool adopts_start);

/* Call often. These two do nothing unless it is open. */
void memory_tend(Desk *desk);
void memory_close(Desk *desk);

/* Loads a profile as the player has left it. */
bool memory_open_profile(Desk *desk, const char *name_or_path, Error *error);

/* Saves the profile in force under that name, and moves to it. */
bool memory_save_profile(Desk *desk, const char *name, bool may_replace, Error *error);
