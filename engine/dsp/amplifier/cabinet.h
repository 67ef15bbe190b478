/* The amplifier's speaker: a built-in filter, or the preset's own impulse response. A change of it
 * is a crossfade. Audio thread, except where noted. */
#pragma once

#include "engine/dsp/amplifier/convolver.h"
#include "engine/patch/choices.h"

#define LONGEST_CABINET_S 0.5

typedef struct Cabinet Cabinet;

/* Not the audio thread. */
Cabinet *cabinet_create(double rate_hz);
void cabinet_destroy(Cabinet *cabinet);

/* Forgets all sound. */
void cabinet_restart(Cabinet *cabinet, CabinetChoice choice);

/* Works in place. With no `own` response, that choice is no cabinet. */
void cabinet_process(Cabinet *cabinet, CabinetChoice choice, const Partitions *own, Chunk *sound);
