/* The spectral peaks of a stretch of a note. */
#pragma once

#include "engine/base/signal.h"

typedef struct {
    double frequency_hz;
    double amplitude;
} Peak;

typedef struct {
    Peak *at; /* To free(). The strongest comes first. */
    size_t count;
    double tonal_share; /* Of the power: near 1 for a note, near 0 for a noise. */
} Peaks;

typedef struct {
    double start_s, length_s; /* It ends sooner if the note does, but must start within it. */
} Stretch;

Peaks peaks_find(const Signal *note, Stretch stretch);

/* Puts the strongest first again, after a change. */
void peaks_sort(Peaks *peaks);
