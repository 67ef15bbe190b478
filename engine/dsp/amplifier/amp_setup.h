/* What an amplifier needs to know of its instrument, beside the values. */
#pragma once

#include "engine/dsp/amplifier/convolver.h"

/* All zeros is an instrument at the usual level, with no cabinet of its own. */
typedef struct {
    double input_db;     /* The gain that brings the instrument to that level. */
    Partitions *cabinet; /* The instrument owns it. */
} AmpSetup;
