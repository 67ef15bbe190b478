/* What still rings from earlier notes when a new one starts. */
#pragma once

#include "engine/fitting/partials/peaks.h"
#include "engine/fitting/partials/pitch.h"
#include "engine/fitting/signals/spectrum.h"

/* Two like stretches, on either side of an attack. */
typedef struct {
    Spectrum before, after;
    size_t length;
} Overhang;

/* `take` counts as silent beyond its ends. */
Overhang overhang_measure(const Signal *take, size_t attack, size_t length);
void overhang_free(Overhang *overhang);

/* The power that the attack has added below a frequency, against all that sounds after it. */
double overhang_new_share(const Overhang *overhang, double high_hz);

/* Leaves of the peaks after the attack only what is new, with the tonal share of that. */
void overhang_drop_peaks(const Overhang *overhang, Peaks *peaks);

/* Takes it out of `sound`, which starts ATTACK_DOUBT_S before the attack. What lies right on one
 * of the new note's `partials` stays, and nothing is taken that is louder than it was before. */
void overhang_remove(const Overhang *overhang, const PartialSeries *partials, Signal *sound);
