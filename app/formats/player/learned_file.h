/* What the player has learned, changed and removed of a profile's mappings. It goes by the
 * profile's name, in the configuration folder. */
#pragma once

#include "engine/midi/profile.h"

/* No file means no mappings. So does a faulty one: see settings_file_read(). */
bool profile_load_learned(Profile *profile, Error *warning);

/* Saves only what differs between the two, and so keeps what other instances have saved. See
 * settings_file_update(). */
bool profile_save_learned(const Profile *before, const Profile *after, Error *error);
