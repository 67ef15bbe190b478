/* How wide a mode's isolation may be. A wide one shortens the residual, but it digs a hole in its
 * spectrum that the mode's strength must fill, and such a mode blares when it is dragged away. */
#pragma once

#include "engine/fitting/modes/ringing.h"

/* Brings the mode's isolation within its limits. */
void isolation_limit(BodyMode *mode, const PoleRange *range);

/* Narrows the isolations until no mode is very strong, and none, dragged by up to an octave, would
 * peak far above `body_peak_db`, the highest peak in the spectrum of `band`. */
void isolation_moderate(BodyModes *modes, const Signal *band, const PoleRange *range,
                        double body_peak_db);
