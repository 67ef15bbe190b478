/* A microphone near a knock hears huge low modes and little treble. Voicing makes an instrument of
 * such a body, by playing it. It leaves the modes and the table's shape alone. */
#pragma once

#include "engine/patch/patch.h"

/* Sets voicing.bass, voicing.treble and the keys' own levels, after patch_set_body(). */
void patch_voice(Patch *patch);
