/* Measures the knock of a pluck: what is left of a note without its partials. */
#pragma once

#include "engine/patch/fitted_notes.h"

/* Its levels, less the steady noise of the room, which shows at the end of a long `residual`. */
Knock knock_measure(const Signal *residual);

/* Its samples, with each band turned down as it sinks into that noise or below `floor_db`. */
Signal knock_clean(const Signal *residual, double floor_db);
