/* Made-up bodies whose modes are known, written without the code that analyses them. */
#pragma once

#include <stdint.h>

#include "engine/base/signal.h"
#include "engine/fitting/modes/body_modes.h"

typedef struct {
    double frequency_hz, bandwidth_hz, amplitude;
} KnownMode;

enum {
    KNOWN_MODES = 6
};

/* A small guitar. Its second and third modes are 4 % apart. */
extern const KnownMode KNOWN_BODY[KNOWN_MODES];

/* The sum of the decaying sinusoids, with a peak of 0.7. */
Signal body_of_modes(const KnownMode *modes, size_t count, double length_s, double rate_hz);

/* As dense as a real one: hundreds of modes up to 10 kHz, the lowest with a T60 of `length_s`. */
Signal dense_body(double length_s, double rate_hz, uint64_t seed);

/* White, with its RMS level against a peak of 0.7. */
void add_noise(Signal *signal, double level_db, uint64_t seed);

/* Adds `gain` times `part` to `signal` from `start_s` on, as far as it fits. */
void add_signal(Signal *signal, const Signal *part, double start_s, double gain);

/* The pole among `found` that is nearest in frequency. */
Resonance nearest_pole(const BodyModes *found, double frequency_hz);

/* The largest difference in a third octave from 80 Hz to `top_hz`, after taking off the mean
 * difference if `any_gain`. The signals may differ in rate. */
double third_octave_gap_db(const Signal *a, const Signal *b, double top_hz, bool any_gain);
