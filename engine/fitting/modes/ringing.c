#include "engine/fitting/modes/ringing.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/rumble.h"

static const double LOWEST_MODE_HZ = 20;
static const double HIGHEST_MODE_HZ = 16000;
static const double HIGHEST_RINGING_HZ =
    8800; /* Higher modes of a dense body are not worth the time. */
static const double NARROWEST_MODE_HZ = 0.2;
static const double WIDEST_MODE_HZ = 600;
static const double LOWEST_Q = 2;
static const double LOWEST_RATE_HZ = 11000;
static const double CLEAN_BAND = 0.4; /* Of the decimated rate: free of aliases. */
static const double NOISE_PEAK =
    45; /* Noise gives a matched filter less than this times its power. */
static const double RUMBLE_PEAK = 12; /* The same for rumble, which has fewer chances. */
static const double SCAN_BANDWIDTHS_HZ[RINGING_WIDTHS] = {1.5, 6, 24, 96};

Resonance pole_range_limit(const PoleRange *range, Resonance pole)
{
    const double frequency_hz = clamp(pole.frequency_hz, range->lowest_hz, range->highest_hz);
    return (Resonance){frequency_hz, clamp(pole.bandwidth_hz, range->narrowest_hz,
                                           fmin(frequency_hz / LOWEST_Q, WIDEST_MODE_HZ))};
}

bool pole_range_holds(const PoleRange *range, Resonance pole)
{
    const Resonance limited = pole_range_limit(range, pole);
    return limited.frequency_hz == pole.frequency_hz && limited.bandwidth_hz == pole.bandwidth_hz;
}

/* The frequency below which nearly all the late energy lies, not counting steady noise. */
static double top_of_ringing_hz(const Signal *response)
{
    const size_t start = min_size((size_t)(0.01 * response->rate_hz), response->length / 4);
    const size_t half = (response->length - start) / 2;
    Fft fft = fft_create(fft_size_for(half));
    double *fall = ALLOCATE(double, fft.bins);
    double total = 0;
    for (size_t part = 0; part < 2; part++) {
        Signal slice = signal_slice(response, start + part * half, half);
        /* The part is faded in, as its first step would otherwise spread over all frequencies. */
        const size_t fade = min_size(start / 4, half);
        for (size_t n = 0; n < fade; n++) {
            slice.samples[n] *= 0.5 - 0.5 * cos(M_PI * (double)n / (double)fade);
        }
        signal_fade_out(&slice, fade);
        fft_forward(&fft, slice.samples, half);
        for (size_t k = 0; k < fft.bins; k++) {
            const double power = squared_magnitude(fft.spectrum[k]);
            fall[k] += part == 0 ? power : -power;
            total += part == 0 ? power : 0;
        }
        signal_free(&slice);
    }
    size_t bin = fft.bins - 1;
    for (double above = 0; bin > 0 && above < 3e-4 * total; bin--) {
        above += fall[bin];
    }
    const double top_hz = (double)bin * response->rate_hz / (double)fft.size;
    free(fall);
    fft_destroy(&fft);
    return top_hz;
}

/* A short filter, unlike a resampler's, so that it adds no ringing of its own. */
static Signal decimate(const Signal *signal, size_t factor)
{
    const size_t reach = 14 * factor;
    double *taps = ALLOCATE(double, reach);
    taps[0] = 1 / (double)factor;
    for (size_t k = 1; k < reach; k++) {
        const double angle = M_PI * (double)k / (double)reach;
        const double blackman = 0.42 + 0.5 * cos(angle) + 0.08 * cos(2 * angle);
        taps[k] = blackman * sin(M_PI * (double)k / (double)factor) / (M_PI * (double)k);
    }
    Signal result =
        signal_silent((signal->length - reach) / factor, signal->rate_hz / (double)factor);
    for (size_t n = 0; n < result.length; n++) {
        const size_t middle = n * factor;
        double sum = taps[0] * signal->samples[middle];
        for (size_t k = 1; k < reach; k++) {
            sum += taps[k] *
                   (signal->samples[middle + k] + (k <= middle ? signal->samples[middle - k] : 0));
        }
        result.samples[n] = sum;
    }
    free(taps);
    return result;
}

Signal ringing_band(const Signal *response, double least_top_hz, PoleRange *range)
{
    const double ringing_top_hz = fmin(1.05 * top_of_ringing_hz(response), HIGHEST_RINGING_HZ);
    const double top_hz = fmax(ringing_top_hz, fmin(least_top_hz, HIGHEST_MODE_HZ));
    const size_t factor = (size_t)(response->rate_hz / fmax(top_hz / CLEAN_BAND, LOWEST_RATE_HZ));
    Signal band = factor > 1 ? decimate(response, factor) : signal_copy(response);
    const double peak = fabs(band.samples[peak_index(&band)]);
    for (size_t n = 0; peak > 0 && n < band.length; n++) {
        /* The offset keeps filters from going denormal in digital silence. */
        band.samples[n] = band.samples[n] / peak + 1e-30;
    }
    /* A mode must show three periods, and lose a neper, within the response. */
    const double duration_s = (double)band.length / band.rate_hz;
    *range = (PoleRange){
        .lowest_hz = fmax(LOWEST_MODE_HZ, 3 / duration_s),
        .highest_hz =
            fmin((factor > 1 ? CLEAN_BAND : MODE_FADE_START) * band.rate_hz, HIGHEST_MODE_HZ),
        .narrowest_hz = fmax(NARROWEST_MODE_HZ, 1 / (M_PI * duration_s)),
    };
    return band;
}

double parabola_vertex(double before, double middle, double after)
{
    const double curvature = before - 2 * middle + after;
    return curvature < 0 ? clamp((before - after) / (2 * curvature), -1, 1) : 0;
}

RingingScan ringing_scan_create(size_t length, double rate_hz, const PoleRange *range)
{
    RingingScan scan = {.range = *range};
    for (size_t width = 0; width < RINGING_WIDTHS; width++) {
        const double nepers_per_sample = M_PI * SCAN_BANDWIDTHS_HZ[width] / rate_hz;
        Signal window = signal_silent(min_size(length, (size_t)(5 / nepers_per_sample)), rate_hz);
        for (size_t n = 0; n < window.length; n++) {
            window.samples[n] = exp(-nepers_per_sample * (double)n);
        }
        scan.windows[width] = window;
        scan.transforms[width] = fft_create(fft_size_for(window.length * 3 / 2));
    }
    return scan;
}

void ringing_scan_destroy(RingingScan *scan)
{
    for (size_t width = 0; width < RINGING_WIDTHS; width++) {
        fft_destroy(&scan->transforms[width]);
        signal_free(&scan->windows[width]);
    }
}

double ringing_threshold(const NoiseFloor *noise, Resonance pole)
{
    if (!noise) {
        return 0;
    }
    /* A decaying window starts with a step, so its skirt lets rumble in from far below. */
    const double gap_hz = fmax(pole.frequency_hz - RUMBLE_TOP_HZ, 0);
    const double skirt =
        pole.bandwidth_hz / M_PI / (gap_hz * gap_hz + pow(pole.bandwidth_hz / 2, 2));
    return NOISE_PEAK * noise_floor_at(noise, pole.frequency_hz) +
           RUMBLE_PEAK * noise->rumble_power * noise->rate_hz * skirt;
}

Ringing ringing_scan(RingingScan *scan, size_t width, const double *samples, const BodyModes *known,
                     const NoiseFloor *noise)
{
    const Signal *window = &scan->windows[width];
    Fft *fft = &scan->transforms[width];
    for (size_t n = 0; n < window->length; n++) {
        fft->samples[n] = samples[n] * window->samples[n];
    }
    fft_forward(fft, fft->samples, window->length);
    double *power = fft->samples;
    const double scale = 2 / signal_energy(window);
    for (size_t k = 0; k < fft->bins; k++) {
        power[k] = scale * squared_magnitude(fft->spectrum[k]);
    }
    const double bin_hz = window->rate_hz / (double)fft->size;
    const double bandwidth_hz = fmax(SCAN_BANDWIDTHS_HZ[width], scan->range.narrowest_hz);
    Ringing best = {0};
    for (size_t k = 1; k + 1 < fft->bins; k++) {
        if (power[k] > best.energy && power[k] >= power[k - 1] && power[k] >= power[k + 1]) {
            const double bin = (double)k + parabola_vertex(power[k - 1], power[k], power[k + 1]);
            const Resonance pole = {bin * bin_hz, bandwidth_hz};
            if (pole_range_holds(&scan->range, pole) && power[k] > ringing_threshold(noise, pole) &&
                !body_modes_crowd(known, pole, MAX_MODES)) {
                best = (Ringing){pole, power[k]};
            }
        }
    }
    return best;
}
