/* One resonance of a body, and its exact form at a sample rate. Any thread.
 *
 * With T = 1 / rate, a mode has
 *     the pole     p = exp((-pi bandwidth + 2 pi j frequency) T)
 *     the residue  r = pi bandwidth gain T
 * and adds to the direct path's 1
 *     M(z) = r (1 / (1 - p/z) - 1/2) + r* (1 / (1 - p* /z) - 1/2),
 * times 1 - pan on the left and 1 + pan on the right. This is impulse invariance with the first
 * sample halved, which follows the analog response at any rate.
 *
 * So a filter d + sum(R / (1 - p/z) + conjugate) is K (1 + sum of M), with K = d + sum(Re R) and
 * r = R / K. */
#pragma once

#include <complex.h>

#include "engine/base/units.h"
#include "engine/patch/params.h"

/* Between these fractions of the sample rate a mode's residue fades to nothing. */
#define MODE_FADE_START 0.46
#define MODE_FADE_END 0.49

double nyquist_fade(double frequency_hz, double rate_hz);

/* CMPLX, which glibc does not give to clang. */
static inline double complex complex_of(double re, double im)
{
    return __builtin_complex(re, im);
}

typedef struct {
    double frequency_hz;
    double bandwidth_hz;
    double complex gain; /* At its peak, against the direct path: strength and phase. */
    double pan;
} Mode;

double complex mode_pole(const Mode *mode, double rate_hz);
double complex mode_residue(const Mode *mode, double rate_hz);

/* The inverse of those two, below the fade. `pole` is the one with the positive angle. */
Mode mode_from_pole(double complex pole, double complex residue, double rate_hz);

/* M(z) on the unit circle, without the pan. */
double complex mode_response(const Mode *mode, double frequency_hz, double rate_hz);

/* The same, for many modes at many frequencies. `delay` is 1/z. */
double complex pole_pair_response(double complex pole, double complex residue,
                                  double complex delay);

static inline double complex unit_delay(double frequency_hz, double rate_hz)
{
    return cexp(complex_of(0, -TWO_PI * frequency_hz / rate_hz));
}

/* Mode `index` of LIST_MODES or LIST_MORPH_MODES, as written. A muted or absent one has no gain. */
Mode mode_load(const ParamValues *values, ParamListId list, size_t index);
Mode mode_load_unmuted(const ParamValues *values, ParamListId list, size_t index);

/* A mute in either body silences the pair. */
static inline bool mode_is_muted(const ParamValues *values, size_t index)
{
    return values->at[param_of_mode(index, MODE_MUTE)] > 0 ||
           values->at[param_of_morph_mode(index, MODE_MUTE)] > 0;
}

/* Keeps each field within its range, and unmutes the mode. Leaves the list's count alone. */
void mode_store(ParamValues *values, ParamListId list, size_t index, const Mode *mode);
