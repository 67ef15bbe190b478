#include "engine/fitting/filters/warp.h"

#include <string.h>

#include "engine/base/units.h"

double bark_warp(double rate_hz)
{
    return 1.0674 * sqrt(M_2_PI * atan(0.06583 * rate_hz / 1000)) - 0.1916;
}

double warp_angle(double angle, double warp)
{
    return angle + 2 * atan2(warp * sin(angle), 1 - warp * cos(angle));
}

double complex warp_root(double complex root, double warp)
{
    return (root - warp) / (1 - warp * root);
}

void warp_response(const double *samples, size_t length, double warp, double *warped,
                   size_t warped_length)
{
    memset(warped, 0, warped_length * sizeof(double));
    /* Horner's rule, with the allpass in place of each delay. */
    for (size_t n = length; warped_length > 0 && n-- > 0;) {
        double input = 0, output = 0;
        for (size_t k = 0; k < warped_length; k++) {
            output = (input + warp * warped[k]) - warp * output;
            /* The allpass's tail would pass through the denormal numbers, which are slow. */
            if (fabs(output) < 1e-200) {
                output = 0;
            }
            input = warped[k];
            warped[k] = output;
        }
        warped[0] += samples[n];
    }
}

/* Returns the factor that the gain takes from them. */
static double unwarp_roots(const Roots *warped, double warp, Roots *plain)
{
    for (size_t i = 0; i < warped->count; i++) {
        if (cimag(warped->at[i]) >= 0) {
            roots_add(plain, warp_root(warped->at[i], -warp));
        }
    }
    return creal(roots_at(warped, -warp));
}

ZeroPole unwarp_filter(const ZeroPole *warped, double warp)
{
    if (warp == 0) {
        return *warped;
    }
    ZeroPole plain = {.gain = warped->gain};
    plain.gain *= unwarp_roots(&warped->zeros, warp, &plain.zeros);
    plain.gain /= unwarp_roots(&warped->poles, warp, &plain.poles);
    for (size_t n = 0; n < warped->delay; n++) {
        roots_add(&plain.zeros, 1 / warp);
        plain.gain *= -warp;
    }
    while (plain.zeros.count != plain.poles.count) {
        roots_add(plain.zeros.count < plain.poles.count ? &plain.zeros : &plain.poles, warp);
    }
    return plain;
}
