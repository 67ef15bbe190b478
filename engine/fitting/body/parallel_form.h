/* A body as its modes plus what is left when they are subtracted. Not for the audio thread. */
#pragma once

#include "engine/base/signal.h"
#include "engine/fitting/modes/body_modes.h"

/* `remainder` plus the realtime resonators' answer to an impulse at `onset`. */
Signal parallel_rebuild(const Signal *remainder, size_t onset, const BodyModes *modes);

/* A remainder cannot be commuted with the string, as a table passes through the modes too. So each
 * mode is set against the remainder's level around it, and written to `values`. Returns the table
 * that gives `body` its spectrum through those. Both signals start at the onset. */
Signal parallel_commute(const Signal *remainder, const Signal *body, const BodyModes *modes,
                        ParamValues *values);
