/* Where a struck or plucked sound starts and ends in a recording. Not for the audio thread. */
#pragma once

#include "engine/base/signal.h"

/* The mean square of `length` samples from `start`, or of as many as there are. */
double mean_power(const Signal *sound, size_t start, size_t length);

/* The same about their own mean. All of them must be there. */
double variance_of(const Signal *sound, size_t start, size_t length);

/* The index of the largest magnitude. */
size_t peak_index(const Signal *sound);

/* The last quiet sample before the attack that leads to the peak. */
size_t onset_find(const Signal *sound);

/* The mean power of the second half if the decay has stopped by then, and else 0. */
double steady_noise_power(const Signal *sound);

/* The sample at which a decay has sunk into steady noise or silence, or else the length. */
size_t decay_end(const Signal *sound);

/* The time from the first sample that holds all of the energy but `rest_db`, such as -30. */
double energy_time_s(const Signal *sound, double rest_db);

/* The same, not counting steady noise of that mean power. */
double energy_time_over_noise_s(const Signal *sound, double rest_db, double noise_power);
