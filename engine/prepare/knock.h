/* The knock of a pluck as shaped noise: a level for each band and each span of time. Slow: not for
 * the audio thread. */
#pragma once

#include "engine/numeric/fft.h"
#include "engine/patch/fitted_notes.h"

/* A band's centre. The bands are 40 Hz apart at the bottom, and a quarter octave at the top. */
double knock_band_hz(double band);

/* Where a span starts. `time` may be KNOCK_TIMES, for the end of the last. */
double knock_time_s(size_t time);

/* Leaves one band of `spectrum`, which has the bins of `fft`, in `fft->samples`. The bands overlap
 * by half, and add up to the whole. */
void knock_band_of(const double complex *spectrum, size_t band, double rate_hz, Fft *fft);

/* Steady noise, split into the bands. */
typedef struct KnockNoise KnockNoise;

/* It is the same noise at every rate. */
KnockNoise *knock_noise_create(double rate_hz);
void knock_noise_destroy(KnockNoise *noise);

/* The sound itself, which ends where every band has fallen below `floor_db`. Each
 * `variant` starts elsewhere in the noise, so that the knocks of a chord do not add up in step. */
Signal knock_synthesize(const Knock *knock, const KnockNoise *noise, size_t variant,
                        double floor_db);

/* Adds the tones that ring in it, and lengthens `sound` until they are under `floor_db`. */
void knock_add_thumps(Signal *sound, const Sinusoid *thumps, size_t count, double floor_db);
