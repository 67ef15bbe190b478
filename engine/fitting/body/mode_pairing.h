/* Pairs the modes of two bodies, so that a morph moves each mode only a little. */
#pragma once

#include "engine/patch/params.h"

/* Rewrites the modes of `values`, and gives it those of `other` as its second body's, number for
 * number. A mode without a partner gets a muted one in the same place. */
void modes_pair_for_morph(ParamValues *values, const ParamValues *other);
