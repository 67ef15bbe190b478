/* Which parameters have nothing to act on, as the others stand. */
#pragma once

#include "engine/patch/patch.h"

/* Such as "the phaser is off", or NULL if it can be heard. `values` stand in for the patch's. */
const char *param_why_idle(ParamId id, const Patch *patch, const ParamValues *values);
