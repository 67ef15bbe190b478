/* Finds a note's pitch and partials from its sound alone. */
#pragma once

#include "engine/base/error.h"
#include "engine/base/signal.h"
#include "engine/fitting/partials/peaks.h"
#include "engine/patch/fitted_notes.h"

typedef struct {
    double fundamental_hz; /* Of the stiff-string law that fits best. */
    double stiffness;
    size_t clear_count; /* The partials that stood clear of the noise, and so shaped the law. */
    double frequency_hz[MAX_NOTE_PARTIALS]; /* As measured, or by the law where none was found. */
    size_t count;
} PartialSeries;

/* `note` starts at its pluck. Fails, saying which, on a noise or a chord. */
bool pitch_find(const Signal *note, PartialSeries *series, Error *error);
bool pitch_of_peaks(const Peaks *peaks, PartialSeries *series, Error *error);
