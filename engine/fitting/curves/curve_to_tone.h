/* From a curve to a patch's tone filter, with no questions asked. */
#pragma once

#include "engine/base/error.h"
#include "engine/base/progress.h"
#include "engine/fitting/curves/target.h"
#include "engine/patch/patch.h"

/* Compares all methods at rising orders, up to 32, until one is within 0.3 dB. The patch keeps its
 * loudness. On failure it is left alone. */
bool curve_to_tone(const Curve *curve, Patch *patch, double *rms_error_db, const Progress *progress,
                   Error *error);
