/* The output's spectrum, with held peaks and a spectrogram. */
#pragma once

#include <cairo.h>

#include "ui/model/host.h"
#include "ui/plot/axis.h"

/* The range of its levels, in dB against a full-scale sine. */
enum {
    ANALYSER_FLOOR_DB = -90,
    ANALYSER_TOP_DB = 0
};

typedef struct Analyser Analyser;

Analyser *analyser_create(double rate_hz);
void analyser_destroy(Analyser *analyser);

/* Takes in the latest output. Levels rise at once and fall slowly. */
void analyser_update(Analyser *analyser, const Host *host, const Live *live, double elapsed_s);

/* Whether the spectrum is still above its floor anywhere. */
bool analyser_is_moving(const Analyser *analyser);
void analyser_forget_peaks(Analyser *analyser);

/* The highest level around each of the rising frequencies: 0 at the floor and 1 at the top. */
void analyser_levels(const Analyser *analyser, bool of_peaks, const double *frequencies_hz,
                     size_t count, float *levels);

/* Brings the spectrogram up to date: frequency runs along `axis`, and the past sinks. The image is
 * the analyser's; `revision` changes with it. */
cairo_surface_t *analyser_spectrogram(Analyser *analyser, const Axis *axis, size_t *revision);
