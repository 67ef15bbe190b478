/* Where the strings were plucked, from the partials that have a node there and are weak. */
#pragma once

#include "engine/fitting/notes/take.h"

/* Sets each take's position from its fitted string. */
void pluck_positions_find(const Takes *takes);
