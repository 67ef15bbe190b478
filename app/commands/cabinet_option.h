/* --cabinet, which `play` and `render` share. */
#pragma once

#include "app/formats/player/sound.h"
#include "engine/base/error.h"

/* Gives the preset, and each of the set list's, the impulse response in `path`. */
bool cabinet_option_apply(const char *path, Sound *sound, Error *error);
