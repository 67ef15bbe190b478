#include "engine/fitting/notes/knock_fit.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/prepare/knock.h"

#define LONGEST_S 2.4
#define MARGIN_S 0.2 /* For what the band filters spread beyond either end. */
#define NOISE_SPAN_S 0.3

/* A residual, one band at a time. */
typedef struct {
    Fft fft;
    double complex *spectrum;
    size_t length;
    double rate_hz;
} Bands;

static Bands bands_create(const Signal *residual)
{
    const size_t length = min_size(residual->length, (size_t)(LONGEST_S * residual->rate_hz));
    const double needed = fmax((double)length, knock_time_s(KNOCK_TIMES) * residual->rate_hz);
    Fft fft = fft_create(fft_size_for((size_t)(needed + MARGIN_S * residual->rate_hz)));
    fft_forward(&fft, residual->samples, length);
    double complex *spectrum = ALLOCATE(double complex, fft.bins);
    memcpy(spectrum, fft.spectrum, fft.bins * sizeof *spectrum);
    return (Bands){fft, spectrum, length, residual->rate_hz};
}

static void bands_destroy(Bands *bands)
{
    free(bands->spectrum);
    fft_destroy(&bands->fft);
}

static double mean_power(const Bands *bands, double from_s, double to_s)
{
    const size_t from = (size_t)(from_s * bands->rate_hz);
    const Signal part = {bands->fft.samples + from, (size_t)(to_s * bands->rate_hz) - from, 0};
    return signal_energy(&part) / (double)part.length;
}

static double steady_power(const Bands *bands)
{
    double least = HUGE_VAL;
    const double start_s = knock_time_s(KNOCK_TIMES);
    const int count = (int)(((double)bands->length / bands->rate_hz - start_s) / NOISE_SPAN_S);
    for (int i = 0; i < count; i++) {
        const double from_s = start_s + i * NOISE_SPAN_S;
        least = fmin(least, mean_power(bands, from_s, from_s + NOISE_SPAN_S));
    }
    return count > 0 ? least : 0;
}

/* Selects a band, and gives its power in each span with the steady noise and without. */
static void measure_band(Bands *bands, size_t band, double *whole, double *knock)
{
    knock_band_of(bands->spectrum, band, bands->rate_hz, &bands->fft);
    const double steady = steady_power(bands);
    for (size_t time = 0; time < KNOCK_TIMES; time++) {
        whole[time] = mean_power(bands, knock_time_s(time), knock_time_s(time + 1));
        knock[time] = fmax(whole[time] - steady, 0.03 * whole[time]);
    }
}

Knock knock_measure(const Signal *residual)
{
    Bands bands = bands_create(residual);
    Knock knock;
    for (size_t band = 0; band < KNOCK_BANDS; band++) {
        double whole[KNOCK_TIMES];
        double power[KNOCK_TIMES];
        measure_band(&bands, band, whole, power);
        for (size_t time = 0; time < KNOCK_TIMES; time++) {
            knock.level_db[band][time] = fmax(power_to_db(power[time]), FITTED_SILENCE_DB);
        }
    }
    bands_destroy(&bands);
    return knock;
}

Signal knock_clean(const Signal *residual, double floor_db)
{
    Bands bands = bands_create(residual);
    Signal clean =
        signal_silent((size_t)(knock_time_s(KNOCK_TIMES) * bands.rate_hz), bands.rate_hz);
    size_t audible = 1;
    for (size_t band = 0; band < KNOCK_BANDS; band++) {
        double whole[KNOCK_TIMES];
        double power[KNOCK_TIMES];
        measure_band(&bands, band, whole, power);
        double last_gain = 1;
        for (size_t time = 0; time < KNOCK_TIMES; time++) {
            const size_t from = (size_t)(knock_time_s(time) * bands.rate_hz);
            const size_t to = (size_t)(knock_time_s(time + 1) * bands.rate_hz);
            const double gain = sqrt(power[time] / (whole[time] + 1e-60));
            for (size_t i = from; i < to; i++) {
                const double along = (double)(i - from) / (double)(to - from);
                clean.samples[i] += bands.fft.samples[i] * lerp(last_gain, gain, along);
            }
            last_gain = gain;
            audible = power_to_db(power[time]) > floor_db ? max_size(audible, to) : audible;
        }
    }
    clean.length = min_size(audible, bands.length);
    signal_fade_out(&clean, clean.length / 4);
    bands_destroy(&bands);
    return clean;
}
