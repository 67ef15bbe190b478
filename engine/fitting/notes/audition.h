/* Plays single notes of a patch through the real engine, to compare or to measure them. */
#pragma once

#include "engine/patch/patch.h"

typedef struct Audition Audition;

/* Every pluck is the same: the patch's randomness is left out, and so is its amplifier. Keeps no
 * pointer into `patch`. */
Audition *audition_create(const Patch *patch);
void audition_destroy(Audition *audition);

/* One held note, as the mean of both channels, at NOTE_RATE_HZ. */
Signal audition_note(Audition *audition, double pitch, double velocity, double length_s);
