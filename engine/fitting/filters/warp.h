/* Frequency warping by a first-order allpass: 1/z becomes (1/z - warp) / (1 - warp / z). A `warp`
 * above 0 spreads out the low frequencies, and its negative undoes it. */
#pragma once

#include "engine/fitting/filters/zero_pole.h"

/* The warp that comes closest to the Bark scale (Smith and Abel, 1999). */
double bark_warp(double rate_hz);

/* Where an angle, or a pole or zero, lies on the warped axis. */
double warp_angle(double angle, double warp);
double complex warp_root(double complex root, double warp);

/* The first `warped_length` samples of the response whose spectrum is that of `samples` on the
 * warped axis. Takes length * warped_length steps. */
void warp_response(const double *samples, size_t length, double warp, double *warped,
                   size_t warped_length);

/* The filter that does on the plain axis what `warped` does on the warped one. Both of its orders
 * are the larger of those of `warped`. */
ZeroPole unwarp_filter(const ZeroPole *warped, double warp);
