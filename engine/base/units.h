/* Conversions between the units that musicians and filters use. */
#pragma once

#include <math.h>
#include <stddef.h>

#define TWO_PI (2 * M_PI)

#define SOUND_M_PER_S 343.0

#define T60_DB 60.0
#define NEPERS_PER_DB (M_LN10 / 20)

/* ln(1000): the nepers that a sound loses in one T60. */
#define NEPERS_PER_T60 6.907755278982137

static inline double clamp(double value, double low, double high)
{
    return value > high ? high : value >= low ? value : low; /* NaN becomes `low`. */
}

static inline double lerp(double from, double to, double fraction)
{
    return from + (to - from) * fraction;
}

/* From 0 to 1 as `position` goes from 0 to 1, with no corner at either end. */
static inline double smooth_step(double position)
{
    const double x = clamp(position, 0, 1);
    return x * x * (3 - 2 * x);
}

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

static inline double db_to_gain(double db)
{
    return exp(db * NEPERS_PER_DB);
}

/* Silence gives -600 dB rather than minus infinity. */
static inline double gain_to_db(double gain)
{
    return 20 * log10(fmax(gain, 1e-30));
}

static inline double power_to_db(double power)
{
    return 10 * log10(fmax(power, 1e-60));
}

/* A pitch is a MIDI note number with a fraction: 69 is 440 Hz. */
static inline double pitch_to_hz(double pitch)
{
    return 440 * exp2((pitch - 69) / 12);
}

static inline double hz_to_pitch(double hz)
{
    return 69 + 12 * log2(hz / 440);
}

/* A mode's T60 from its -3 dB bandwidth. The formula is its own inverse. */
static inline double bandwidth_to_t60(double bandwidth_hz)
{
    return NEPERS_PER_T60 / (M_PI * bandwidth_hz);
}
