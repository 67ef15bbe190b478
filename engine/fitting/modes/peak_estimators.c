#include "engine/fitting/modes/estimators.h"

#include "engine/fitting/filters/equation_error.h"
#include "engine/fitting/filters/warp.h"
#include "engine/fitting/signals/decay_relief.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/spectrum.h"

static const double LONGEST_FRAME_S = 0.25;
static const double CLEAR_DIP = 0.8;
static const double FITTED_DECAY = 0.01; /* The regression covers the first 20 dB. */

enum {
    PADDING = 4
};

static bool is_peak(const double *power, size_t bin)
{
    return power[bin] > power[bin - 1] && power[bin] >= power[bin + 1];
}

/* Between bins, from a parabola through the levels in dB. */
static double peak_bin(const double *power, size_t bin)
{
    return (double)bin + parabola_vertex(power_to_db(power[bin - 1]), power_to_db(power[bin]),
                                         power_to_db(power[bin + 1]));
}

/* Bins from the peak to half its power. Infinity if a higher peak comes first, and NaN if that is
 * without a clear dip between: then this is only a ripple on its flank. */
static double half_power_distance(const Spectrum *spectrum, size_t bin, bool upwards)
{
    const double *power = spectrum->power;
    const double half = power[bin] / 2;
    double dip = power[bin];
    for (size_t k = bin; k > 0 && k + 1 < spectrum->bins && power[k] <= power[bin];) {
        const size_t next = upwards ? k + 1 : k - 1;
        if (power[next] < half) {
            const double fraction = (power[k] - half) / (power[k] - power[next]);
            return fabs((double)k + (upwards ? fraction : -fraction) - peak_bin(power, bin));
        }
        dip = fmin(dip, power[next]);
        k = next;
    }
    return dip < CLEAR_DIP * power[bin] ? HUGE_VAL : (double)NAN;
}

void estimate_by_peak_width(const Estimation *estimation, Candidates *candidates)
{
    Spectrum spectrum = spectrum_of(estimation->band, PADDING * estimation->band->length);
    for (size_t k = 1; k + 1 < spectrum.bins; k++) {
        if (!is_peak(spectrum.power, k)) {
            continue;
        }
        const double below = half_power_distance(&spectrum, k, false);
        const double above = half_power_distance(&spectrum, k, true);
        /* A side that a neighbour holds up says nothing, and the other stands for both. */
        const double width = fmin(below + above, 2.5 * fmin(below, above));
        if (isfinite(width) && !isnan(below + above)) {
            const Resonance pole = {peak_bin(spectrum.power, k) * spectrum.bin_hz,
                                    width * spectrum.bin_hz};
            candidates_offer(candidates, &estimation->range, pole, spectrum.power[k] * width);
        }
    }
    spectrum_free(&spectrum);
}

/* Two poles and two zeros, with a weight that is a raised cosine around the peak. */
static Resonance fit_peak(const Fft *fft, const Estimation *estimation, Resonance peak)
{
    const double rate_hz = estimation->band->rate_hz;
    const double middle = peak.frequency_hz / rate_hz * (double)fft->size;
    const double reach = fmax(1.5 * peak.bandwidth_hz / rate_hz * (double)fft->size, 2 * PADDING);
    const size_t first = (size_t)fmax(ceil(middle - reach), 1);
    ResponsePoints points =
        response_points_create(min_size((size_t)(middle + reach), fft->bins - 1) - first);
    for (size_t i = 0; i < points.count; i++) {
        const double bin = (double)(first + i);
        points.angles[i] = warp_angle(TWO_PI * bin / (double)fft->size, estimation->warp);
        points.values[i] = fft->spectrum[first + i];
        points.weights[i] = 0.5 + 0.5 * cos(M_PI * (bin - middle) / reach);
    }
    ZeroPole filter;
    Resonance pole = {0};
    if (fit_equation_error(&points, 2, 2, &filter) && filter.poles.count > 0) {
        pole = resonance_of_pole(warp_root(filter.poles.at[0], -estimation->warp), rate_hz);
        pole.frequency_hz = fabs(pole.frequency_hz);
    }
    response_points_free(&points);
    return pole;
}

void estimate_by_equation_error(const Estimation *estimation, Candidates *candidates)
{
    Candidates peaks = {0};
    estimate_by_peak_width(estimation, &peaks);
    Fft fft = fft_create(fft_size_for(PADDING * estimation->band->length));
    fft_forward(&fft, estimation->band->samples, estimation->band->length);
    for (size_t i = 0; i < peaks.count; i++) {
        candidates_offer(candidates, &estimation->range, fit_peak(&fft, estimation, peaks.at[i]),
                         peaks.worth[i]);
    }
    fft_destroy(&fft);
}

/* The slope of a straight line through one frequency's decay, in nepers of energy a frame. `beyond`
 * is the energy that the recording's end has cut off. */
static double relief_slope(const DecayRelief *relief, size_t bin, double beyond)
{
    double count = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
    for (size_t frame = 0; frame < relief->frames; frame++) {
        const double energy = decay_relief_frame(relief, frame)[bin] + beyond;
        if (frame >= 2 && energy < FITTED_DECAY * relief->energy[bin]) {
            break;
        }
        const double x = (double)frame, y = log(energy + 1e-300);
        count++;
        sum_x += x;
        sum_y += y;
        sum_xx += x * x;
        sum_xy += x * y;
    }
    return (count * sum_xy - sum_x * sum_y) / (count * sum_xx - sum_x * sum_x);
}

void estimate_by_decay_relief(const Estimation *estimation, Candidates *candidates)
{
    const Signal *band = estimation->band;
    /* Long frames part close modes, and short ones catch those that die soon. */
    double frame_s = fmin(LONGEST_FRAME_S, (double)band->length / band->rate_hz / 2);
    for (size_t pass = 0; pass < 2; pass++) {
        DecayRelief relief = decay_relief_of(band, frame_s, 0);
        const double *last = decay_relief_frame(&relief, relief.frames - 1);
        for (size_t k = 1; k + 1 < relief.bins; k++) {
            if (!is_peak(relief.energy, k)) {
                continue;
            }
            double slope = relief_slope(&relief, k, 0);
            for (size_t round = 0; round < 4 && slope < 0; round++) {
                slope = relief_slope(&relief, k, last[k] / expm1(-slope));
            }
            const Resonance pole = {peak_bin(relief.energy, k) * relief.bin_hz,
                                    -slope / (TWO_PI * relief.hop_s)};
            candidates_offer(candidates, &estimation->range, pole, relief.energy[k] / frame_s);
        }
        decay_relief_free(&relief);
        frame_s /= 4;
    }
}

void estimate_by_late_response(const Estimation *estimation, Candidates *candidates)
{
    const Signal *band = estimation->band;
    const double rests_db[] = {-5, -12, -20};
    for (size_t pass = 0; pass < sizeof rests_db / sizeof *rests_db; pass++) {
        const size_t start = min_size((size_t)(energy_time_s(band, rests_db[pass]) * band->rate_hz),
                                      band->length / 3);
        /* A later frame can be longer, as what is left by then lasts longer. */
        const double longest_s =
            clamp(4 * (double)start / band->rate_hz, 0.04, 2 * LONGEST_FRAME_S);
        const size_t length =
            min_size((size_t)(longest_s * band->rate_hz), (band->length - start) * 4 / 5);
        const size_t hop = length / 6;
        Spectrum first = spectrum_of_frame(band, start, length);
        Spectrum second = spectrum_of_frame(band, start + hop, length);
        for (size_t k = 1; k + 1 < first.bins; k++) {
            if (is_peak(first.power, k)) {
                const double nepers = log(first.power[k] / (second.power[k] + 1e-300));
                const Resonance pole = {peak_bin(first.power, k) * first.bin_hz,
                                        nepers * band->rate_hz / (TWO_PI * (double)hop)};
                candidates_offer(candidates, &estimation->range, pole, first.power[k]);
            }
        }
        spectrum_free(&first);
        spectrum_free(&second);
    }
}
