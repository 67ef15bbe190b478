/* Puts factored bodies into a patch. Slow, as it renders notes to set the level: any thread but
 * the audio thread. */
#pragma once

#include "engine/fitting/body/factoring.h"

/* Replaces the patch's body, drops its second body and the tables of its fitted notes, suits the
 * pluck to the new body, and levels it. The strings and effects stay. */
void patch_set_body(Patch *patch, const Factoring *body);

/* Scales its table to the loudness of all presets. */
void patch_level_table(Patch *patch);

/* Makes the body of `other` the second body of `patch`, as loud as the first and with the modes of
 * the two paired, so that body.morph moves from one to the other. */
void patch_set_morph(Patch *patch, const Patch *other);
