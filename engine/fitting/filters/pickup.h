/* A magnetic pickup: a coil that drives its own capacitance, the cable, the tone control and the
 * load, all in parallel. */
#pragma once

#include "engine/fitting/filters/zero_pole.h"

typedef struct {
    double coil_henries, coil_ohms;
    double farads;                 /* The coil's and the cable's together. */
    double load_ohms;              /* The volume control and the amplifier together. */
    double tone_ohms, tone_farads; /* In series. */
} Pickup;

/* From the voltage that the string induces to the voltage at the amplifier. */
bool pickup_system(const Pickup *pickup, ZeroPole *system);
