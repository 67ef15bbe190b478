#include "engine/fitting/taps/tap_average.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/fitting/modes/ringing.h"
#include "engine/fitting/signals/spectrum.h"

static const double HEAD_S = 0.1; /* How much of two taps is compared. */
static const double LONGEST_LAG_S = 0.005;
static const double LEAST_LIKENESS = 0.7;
static const double FORCE_S = 0.08; /* After this a force channel holds only noise. */
static const double PRE_RING_S = 0.003;
static const double FORCE_FLOOR = 1e-7; /* Against the force's mean power. */
static const double HEARD_STEP_HZ = 100;
static const double LEAST_SIGNAL_TO_NOISE = 3;

enum {
    REFERENCES_TRIED = 8
};

typedef struct {
    double lag;      /* In samples: how much later the tap is than the reference. */
    double likeness; /* The correlation coefficient at that lag. */
    double strength; /* The tap's amplitude against the reference's. */
} Match;

static Match match_taps(const Signal *reference, const Signal *tap)
{
    const size_t head = (size_t)(HEAD_S * tap->rate_hz) + 1;
    const size_t reach = (size_t)(LONGEST_LAG_S * tap->rate_hz);
    Signal mirrored = signal_silent(head, tap->rate_hz), other = signal_slice(tap, 0, head);
    for (size_t n = 0; n < min_size(head, reference->length); n++) {
        mirrored.samples[head - 1 - n] = reference->samples[n];
    }
    Signal products = fft_convolve(&mirrored, &other);
    const double *at = products.samples;
    size_t best = head - 1;
    for (size_t n = head - 1 - reach; n < head - 1 + reach; n++) {
        best = at[n] > at[best] ? n : best;
    }
    const double fraction = reach > 0 ? parabola_vertex(at[best - 1], at[best], at[best + 1]) : 0;
    const double energy = signal_energy(&mirrored) + 1e-300;
    const Match match = {(double)best - (double)(head - 1) + fraction,
                         at[best] / sqrt(energy * signal_energy(&other) + 1e-300),
                         at[best] / energy};
    signal_free(&mirrored);
    signal_free(&other);
    signal_free(&products);
    return match;
}

/* The tap that most others resemble, and among equals a strong one. */
static const Signal *typical_tap(const Tap *taps, size_t count)
{
    const size_t stride = count / REFERENCES_TRIED + 1;
    const Signal *typical = &taps[0].response;
    double best_score = -HUGE_VAL;
    for (size_t i = 0; i < count; i += stride) {
        double score = 1e-3 * power_to_db(signal_energy(&taps[i].response));
        for (size_t j = 0; j < count; j += stride) {
            score += match_taps(&taps[i].response, &taps[j].response).likeness;
        }
        if (score > best_score) {
            best_score = score;
            typical = &taps[i].response;
        }
    }
    return typical;
}

Signal taps_average(const Tap *taps, size_t count, size_t *used)
{
    const Signal *reference = typical_tap(taps, count);
    size_t longest = 0;
    for (size_t i = 0; i < count; i++) {
        longest = max_size(longest, taps[i].response.length);
    }
    Signal sum = signal_silent(longest, reference->rate_hz);
    double *weights = ALLOCATE(double, longest);
    Fft fft = fft_create(fft_size_for(longest + (size_t)(HEAD_S * sum.rate_hz)));
    *used = 0;
    for (size_t i = 0; i < count; i++) {
        const Signal *tap = &taps[i].response;
        const Match match = match_taps(reference, tap);
        if (match.likeness < LEAST_LIKENESS) {
            continue;
        }
        fft_forward(&fft, tap->samples, tap->length);
        for (size_t k = 0; k < fft.bins; k++) {
            fft.spectrum[k] *= unit_delay(-match.lag * (double)k, (double)fft.size);
        }
        fft_inverse(&fft);
        /* Each sample is the least-squares estimate from the taps that last until then. */
        const size_t length = tap->length - min_size(tap->length, (size_t)fmax(ceil(match.lag), 0));
        for (size_t n = 0; n < length; n++) {
            sum.samples[n] += match.strength * fft.samples[n];
            weights[n] += match.strength * match.strength;
        }
        ++*used;
    }
    /* It ends where most taps have ended, as the noise would rise from there on. */
    for (sum.length = 0; sum.length < longest && weights[sum.length] > 0.4 * weights[0];
         sum.length++) {
        sum.samples[sum.length] /= weights[sum.length];
    }
    free(weights);
    fft_destroy(&fft);
    return sum;
}

/* Sums over the taps, by frequency. */
typedef struct {
    double complex *cross;
    Spectrum force, response, noise;
    double force_energy;
} CrossSpectra;

static void add_tap(const Tap *tap, size_t length, Fft *fft, CrossSpectra *sums)
{
    Signal force =
        signal_slice(&tap->force, 0, min_size(length, (size_t)(FORCE_S * tap->force.rate_hz) + 1));
    signal_fade_out(&force, force.length / 4);
    double complex *pushed = ALLOCATE(double complex, fft->bins);
    fft_forward(fft, force.samples, force.length);
    memcpy(pushed, fft->spectrum, fft->bins * sizeof *pushed);
    Signal response = signal_slice(&tap->response, 0, length);
    signal_fade_out(&response, length / 20); /* A cut would ring where the force is weak. */
    fft_forward(fft, response.samples, length);
    for (size_t k = 0; k < fft->bins; k++) {
        sums->cross[k] += fft->spectrum[k] * conj(pushed[k]);
        sums->force.power[k] += squared_magnitude(pushed[k]);
        sums->response.power[k] += squared_magnitude(fft->spectrum[k]);
    }
    const NoiseFloor noise = noise_floor_of(&tap->response);
    for (size_t k = 0; k < fft->bins; k++) {
        sums->noise.power[k] +=
            (double)length * noise_floor_at(&noise, (double)k * sums->noise.bin_hz);
    }
    sums->force_energy += signal_energy(&force);
    free(pushed);
    signal_free(&force);
    signal_free(&response);
}

/* Where the hammer raised an answer above the noise. */
typedef struct {
    double top_hz;
    double typical_power; /* Of the quotient there: a geometric mean, which peaks do not sway. */
} HeardRange;

static HeardRange heard_range(const CrossSpectra *sums)
{
    const double nyquist_hz = (double)(sums->response.bins - 1) * sums->response.bin_hz;
    const double step_hz = fmax(HEARD_STEP_HZ, 16 * sums->response.bin_hz);
    double top_hz = nyquist_hz, log_sum = 0, count = 0;
    for (size_t band = 0; (double)(band + 1) * step_hz < nyquist_hz; band++) {
        const double low_hz = (double)band * step_hz, high_hz = low_hz + step_hz;
        const double heard = spectrum_mean(&sums->response, low_hz, high_hz);
        if (heard > LEAST_SIGNAL_TO_NOISE * spectrum_mean(&sums->noise, low_hz, high_hz)) {
            top_hz = high_hz;
            log_sum += log(heard / (spectrum_mean(&sums->force, low_hz, high_hz) + 1e-300));
            count++;
        }
    }
    return (HeardRange){top_hz, count > 0 ? exp(log_sum / count) : 1};
}

/* Leaves the quotient in the spectrum of `fft`. Wiener's term bounds its gain at the force's nulls,
 * and a causal lowpass takes off the range where it would be nothing but noise, made loud. */
static void divide(const CrossSpectra *sums, Fft *fft)
{
    const HeardRange heard = heard_range(sums);
    const double bin_hz = sums->response.bin_hz;
    for (size_t k = 0; k < fft->bins; k++) {
        fft->spectrum[k] = 1 / sqrt(1 + pow((double)k * bin_hz / (1.2 * heard.top_hz), 12));
    }
    fft_make_minimum_phase(fft);
    const double delay = round(PRE_RING_S * bin_hz * (double)fft->size);
    for (size_t k = 0; k < fft->bins; k++) {
        const double floor =
            sums->noise.power[k] / heard.typical_power + FORCE_FLOOR * sums->force_energy;
        fft->spectrum[k] *= sums->cross[k] / (sums->force.power[k] + floor + 1e-300) *
                            unit_delay(delay * (double)k, (double)fft->size);
    }
}

Signal taps_deconvolve(const Tap *taps, size_t count)
{
    const double rate_hz = taps[0].response.rate_hz;
    size_t length = taps[0].response.length;
    for (size_t i = 1; i < count; i++) {
        length = min_size(length, taps[i].response.length);
    }
    Fft fft = fft_create(fft_size_for(2 * length));
    const double bin_hz = rate_hz / (double)fft.size;
    CrossSpectra sums = {.cross = ALLOCATE(double complex, fft.bins),
                         .force = {ALLOCATE(double, fft.bins), fft.bins, bin_hz},
                         .response = {ALLOCATE(double, fft.bins), fft.bins, bin_hz},
                         .noise = {ALLOCATE(double, fft.bins), fft.bins, bin_hz}};
    for (size_t i = 0; i < count; i++) {
        add_tap(&taps[i], length, &fft, &sums);
    }
    divide(&sums, &fft);
    fft_inverse(&fft);
    Signal response =
        signal_slice(&(Signal){fft.samples, fft.size, rate_hz}, 0, length - length / 20);
    free(sums.cross);
    spectrum_free(&sums.force);
    spectrum_free(&sums.response);
    spectrum_free(&sums.noise);

    fft_destroy(&fft);
    return response;
}
