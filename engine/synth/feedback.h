/* What the air does to the strings that are held. Audio thread. */
#pragma once

#include "engine/synth/voices.h"

/* Before a chunk of `slot`, while its air blows. */
void feedback_shake(Voices *voices, const Slot *slot);
