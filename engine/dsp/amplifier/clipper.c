#include "engine/dsp/amplifier/clipper.h"

#include "engine/base/units.h"

/* A Kaiser window's sinc: flat to a quarter of the rate, and 77 dB down from 0.64 of it, which at
 * 44.1 kHz is what would fold to 16 kHz. */
#define CUTOFF_OF_RATE 0.44
#define KAISER_BETA 7.5

enum {
    BESSEL_TERMS = 18
};

static double bessel_i0(double x)
{
    double sum = 1;
    for (int k = BESSEL_TERMS; k > 0; k--) {
        sum = 1 + sum * x * x / (4.0 * k * k);
    }
    return sum;
}

ClipperFilter clipper_filter(void)
{
    ClipperFilter filter;
    for (int phase = 0; phase < CLIPPER_PHASES; phase++) {
        double row[CLIPPER_TAPS];
        double sum = 0;
        for (int tap = 0; tap < CLIPPER_TAPS; tap++) {
            const double frames = tap + (phase + 0.5) / CLIPPER_PHASES - CLIPPER_TAPS / 2.0;
            const double place = 2 * frames / CLIPPER_TAPS;
            row[tap] = sin(TWO_PI * CUTOFF_OF_RATE * frames) / frames *
                       bessel_i0(KAISER_BETA * sqrt(1 - place * place));
            sum += row[tap];
        }
        for (int tap = 0; tap < CLIPPER_TAPS; tap++) {
            filter.at[phase][tap] = (float)(row[tap] / sum);
        }
    }
    return filter;
}
