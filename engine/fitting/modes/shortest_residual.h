/* Chooses the modes and isolations that leave the shortest residual. */
#pragma once

#include "engine/base/progress.h"
#include "engine/fitting/modes/ringing.h"

/* Takes the poles of `modes` as measured, gives them their isolations, and drops the least useful
 * of them beyond `count`. */
void isolate_modes(const Signal *band, const PoleRange *range, size_t count, BodyModes *modes);

/* Goes on from isolated `modes`: adds more up to `count`, refines all together, and exchanges weak
 * ones for better. False if cancelled. */
bool shorten_residual(const Signal *band, const PoleRange *range, size_t count,
                      const Progress *progress, BodyModes *modes);
