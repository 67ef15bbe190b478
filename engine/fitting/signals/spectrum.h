/* Power spectra, and their levels in bands. Not for the audio thread. */
#pragma once

#include "engine/base/signal.h"

#define HALF_THIRD_OCTAVE 1.122462048309373

typedef struct {
    double *power; /* Owned. The squared frequency response: 1 for a unit impulse. */
    size_t bins;
    double bin_hz;
} Spectrum;

/* Padded with zeros to at least `least_length` samples. */
Spectrum spectrum_of(const Signal *signal, size_t least_length);

/* Of `length` samples from `start` under a Hann window, padded to twice that. */
Spectrum spectrum_of_frame(const Signal *signal, size_t start, size_t length);

void spectrum_free(Spectrum *spectrum);

/* The mean power between two frequencies. 0 above half the sample rate. */
double spectrum_mean(const Spectrum *spectrum, double low_hz, double high_hz);

double spectrum_third_octave(const Spectrum *spectrum, double centre_hz);

/* The highest peak of a signal's spectrum. */
double spectrum_peak_db(const Signal *signal);
