/* From an audio file to a preset's own cabinet. */
#pragma once

#include <stdbool.h>

#include "engine/base/error.h"
#include "engine/base/signal.h"

/* The impulse response in `path`: one channel, from where it starts to sound. `*is_cut` says
 * whether a part of it that could be heard lay beyond LONGEST_CABINET_S. */
bool cabinet_file_read(const char *path, Signal *response, bool *is_cut, Error *error);
