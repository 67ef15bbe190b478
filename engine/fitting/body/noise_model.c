#include "engine/fitting/body/noise_model.h"

#include "engine/base/text.h"
#include "engine/dsp/body/mode.h"
#include "engine/fitting/filters/prediction.h"
#include "engine/fitting/filters/warp.h"
#include "engine/fitting/signals/spectrum.h"
#include "engine/numeric/fft.h"
#include "engine/numeric/polynomial.h"

static const double LOWEST_BAND_HZ = 50;
static const double HIGHEST_BAND_HZ = 16000;
static const double SHORTEST_T60_S = 0.002;
static const double LONGEST_T60_S = 1;
/* Above 1, the bands lie closer in the bass than Barks do: a body has most detail there. */
static const double BASS_DETAIL = 1.4;

enum {
    PREDICTION_ORDER = 128,
    WARPED_FFT_SIZE = 2048,
};

typedef struct {
    double rate_hz, warp;
    double low_angle, high_angle; /* Warped, as is the step. */
    double step;
} BarkAxis;

static double hz_at(const BarkAxis *axis, double warped_angle)
{
    return warp_angle(clamp(warped_angle, 0, M_PI), -axis->warp) * axis->rate_hz / TWO_PI;
}

static double mean_around(const Spectrum *spectrum, const BarkAxis *axis, double angle,
                          double width)
{
    return spectrum_mean(spectrum, hz_at(axis, angle - width / 2), hz_at(axis, angle + width / 2));
}

/* Linear prediction on the Bark axis: the autocorrelation is the inverse transform of the warped
 * power spectrum. Returns the envelope's power gain. */
static double predict_envelope(const Spectrum *power, const BarkAxis *axis, double *a)
{
    Fft fft = fft_create(WARPED_FFT_SIZE);
    const double floor = 1e-10 * mean_around(power, axis, M_PI / 2, M_PI);
    for (size_t k = 0; k < fft.bins; k++) {
        const double angle = TWO_PI * (double)k / (double)fft.size;
        fft.spectrum[k] = mean_around(power, axis, angle, axis->step) + floor;
    }
    fft_inverse(&fft);
    const double gain = predict_from_autocorrelation(fft.samples, PREDICTION_ORDER, a);
    fft_destroy(&fft);
    return gain;
}

/* The power spectrum of the response times its time, on the bins of `power`. */
static Spectrum timed_spectrum(const Signal *response, size_t least_length)
{
    Signal timed = signal_copy(response);
    for (size_t n = 0; n < timed.length; n++) {
        timed.samples[n] *= (double)n / timed.rate_hz;
    }
    const Spectrum spectrum = spectrum_of(&timed, least_length);
    signal_free(&timed);
    return spectrum;
}

NoiseBurst noise_model_fit(const Signal *response, size_t band_count)
{
    NoiseBurst burst = {.band_count = (size_t)clamp((double)band_count, 2, MAX_NOISE_BANDS)};
    BarkAxis axis = {.rate_hz = response->rate_hz, .warp = bark_warp(response->rate_hz)};
    const double top_hz = fmin(HIGHEST_BAND_HZ, 0.45 * axis.rate_hz);
    axis.low_angle =
        warp_angle(TWO_PI * fmin(LOWEST_BAND_HZ, top_hz / 2) / axis.rate_hz, axis.warp);
    axis.high_angle = warp_angle(TWO_PI * top_hz / axis.rate_hz, axis.warp);
    axis.step = (axis.high_angle - axis.low_angle) / (double)(burst.band_count - 1);

    const size_t least_length = (size_t)(axis.rate_hz / 4);
    Spectrum power = spectrum_of(response, least_length);
    Spectrum timed = timed_spectrum(response, least_length);
    double a[PREDICTION_ORDER + 1];
    const double gain = predict_envelope(&power, &axis, a);
    for (size_t band = 0; band < burst.band_count; band++) {
        const double place = pow((double)band / (double)(burst.band_count - 1), BASS_DETAIL);
        const double angle = lerp(axis.low_angle, axis.high_angle, place);
        const double envelope =
            gain / squared_magnitude(polynomial_at(a, PREDICTION_ORDER, cexp(J * angle)));
        /* An amplitude that falls by one neper in a time T has a mean square time of T^2 / 2. */
        const double square_time = mean_around(&timed, &axis, angle, 3 * axis.step) /
                                   (mean_around(&power, &axis, angle, 3 * axis.step) + 1e-300);
        const double t60_s =
            clamp(NEPERS_PER_T60 * sqrt(2 * square_time), SHORTEST_T60_S, LONGEST_T60_S);
        burst.bands[band] =
            (NoiseBand){number_round(hz_at(&axis, angle), 4),
                        round(100 * power_to_db(envelope)) / 100, number_round(t60_s, 3)};
    }
    spectrum_free(&power);
    spectrum_free(&timed);
    return burst;
}
