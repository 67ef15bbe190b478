/* What several takes of one key say about velocity. */
#pragma once

#include "engine/fitting/notes/take.h"

/* Picks the take of each key that is to be fitted, and reports each take's use and velocity. Sets
 * how level and tone follow velocity: as on a guitar, unless some key was played soft and loud. */
Takes dynamics_fit(const Takes *takes, ParamValues *values);
