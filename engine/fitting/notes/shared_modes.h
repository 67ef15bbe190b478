/* The resonances that ring under every note, whatever its pitch: the body's. */
#pragma once

#include "engine/fitting/modes/body_modes.h"
#include "engine/fitting/partials/tracks.h"

/* Each mode's isolation is as much wider as the mode stands above the spectrum around it. */
BodyModes shared_modes_find(const Tracks *const *notes, size_t count);
