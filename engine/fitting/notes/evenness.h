/* Makes an instrument even across its range, by playing every key. */
#pragma once

#include "engine/patch/patch.h"

/* Sets the keys' own levels so that all are equally loud at velocity 96. A note that dies too fast
 * to be so without a higher peak than the others' is left quieter. Follow it with patch_level(). */
void patch_even_keys(Patch *patch);
