/* Two notes an octave apart have no partial that the lower lacks, so a pitch does not tell. */
#pragma once

#include "engine/fitting/partials/tracks.h"

enum {
    OCTAVE_PARTIALS = 27
};

/* Goes by so many partials at most, from the pluck on. */
bool is_doubled_by_octave(const Tracks *tracks);
