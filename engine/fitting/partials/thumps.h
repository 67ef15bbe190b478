/* The low tones in a knock: the body's own ringing, which noise would turn into a rumble. */
#pragma once

#include "engine/fitting/partials/pitch.h"

/* Finds those that are louder than `floor_db` and lie clear of the partials, and takes them out of
 * `residual`. Returns their number. */
size_t thumps_extract(Signal *residual, const PartialSeries *series, double floor_db,
                      Sinusoid thumps[MAX_THUMPS]);
