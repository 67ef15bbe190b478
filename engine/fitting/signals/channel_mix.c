#include "engine/fitting/signals/channel_mix.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/signals/onset.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/fft.h"
#include "engine/numeric/matrix.h"

static const double ATTACK_S = 0.04; /* Of the frame around the peak, where all partials sound. */
static const double LOWEST_HZ = 40, BAND_RATIO = 1.26;
static const double HEARD_SHARE = 1e-6; /* Of the strongest band's power. */
static const double ABOVE_NOISE = 10;
static const double LEAST_KEPT = 0.8; /* Of the power that they would have in phase: -1 dB. */

static const double NOTE_S = 0.3; /* Of the frame in which a note's channels are compared. */
static const double LEAST_LIKENESS = 0.55;
static const double CLEARLY_LESS = 0.95;

static const Signal *loudest_of(const Signal *channels, size_t count)
{
    const Signal *loudest = channels;
    for (const Signal *channel = channels + 1; channel < channels + count; channel++) {
        loudest = signal_energy(channel) > signal_energy(loudest) ? channel : loudest;
    }
    return loudest;
}

typedef struct {
    double complex sum;
    double in_phase, noise; /* Sums of magnitudes. */
} Bin;

static void transform_frame(Fft *fft, const Signal *channel, size_t middle)
{
    for (size_t n = 0; n < fft->size; n++) {
        const size_t at = middle + n - fft->size / 2; /* It wraps round before the start. */
        const double window = pow(sin(M_PI * (double)n / (double)fft->size), 4);
        fft->samples[n] = at < channel->length ? window * channel->samples[at] : 0;
    }
    fft_forward(fft, fft->samples, fft->size);
}

bool channels_are_in_phase(const Signal *channels, size_t count)
{
    if (count == 1) {
        return true;
    }
    const Signal *loudest = loudest_of(channels, count);
    Fft fft = fft_create(fft_size_for((size_t)(ATTACK_S * fmin(loudest->rate_hz, 1e6)) + 16));
    const size_t peak = peak_index(loudest);
    /* Each channel has noise of its own, which is judged at the file's end. */
    const bool has_tail = loudest->length > peak + 4 * fft.size;
    Bin *bins = ALLOCATE(Bin, fft.bins);
    for (const Signal *channel = channels; channel < channels + count; channel++) {
        transform_frame(&fft, channel, peak);
        for (size_t k = 0; k < fft.bins; k++) {
            bins[k].sum += fft.spectrum[k];
            bins[k].in_phase += cabs(fft.spectrum[k]);
        }
        transform_frame(&fft, channel, channel->length - fft.size / 2);
        for (size_t k = 0; has_tail && k < fft.bins; k++) {
            bins[k].noise += cabs(fft.spectrum[k]);
        }
    }
    double strongest = 0;
    for (size_t k = 0; k < fft.bins; k++) {
        strongest = fmax(strongest, bins[k].in_phase * bins[k].in_phase);
    }
    bool are_in_phase = true;
    size_t first = (size_t)fmin(LOWEST_HZ * (double)fft.size / loudest->rate_hz, 1e6);
    for (size_t end = 0; first < fft.bins; first = end) {
        end = min_size((size_t)(BAND_RATIO * (double)first) + 4, fft.bins);
        double kept = 0, whole = 0, noise_power = 0;
        for (size_t k = first; k < end; k++) {
            kept += squared_magnitude(bins[k].sum);
            whole += bins[k].in_phase * bins[k].in_phase;
            noise_power += bins[k].noise * bins[k].noise;
        }
        /* A sound that still rings at the end is no noise, and what is strong counts anyway. */
        const bool is_heard = whole > HEARD_SHARE * strongest &&
                              (whole > ABOVE_NOISE * noise_power || whole > 0.1 * strongest);
        are_in_phase &= !is_heard || kept >= LEAST_KEPT * whole;
    }
    free(bins);
    fft_destroy(&fft);
    return are_in_phase;
}

Signal channels_mean(const Signal *channels, size_t count)
{
    Signal mean = signal_silent(channels[0].length, channels[0].rate_hz);
    for (size_t c = 0; c < count; c++) {
        vector_add_scaled(mean.samples, 1 / (double)count, channels[c].samples, mean.length);
    }
    return mean;
}

/* Whether `other` is much like `first` at some delay or upside down, and less so as it is. The
 * spectrum is flattened, or a note's strongest partial alone would decide. */
static bool is_shifted_copy(const Signal *first, const Signal *other)
{
    Fft fft = fft_create(fft_size_for((size_t)(NOTE_S * fmin(first->rate_hz, 1e6)) + 16));
    const size_t middle = peak_index(first) + fft.size / 8;
    double complex *cross = ALLOCATE(double complex, fft.bins);
    transform_frame(&fft, first, middle);
    double strongest = 0;
    for (size_t k = 0; k < fft.bins; k++) {
        cross[k] = conj(fft.spectrum[k]);
        strongest = fmax(strongest, squared_magnitude(cross[k]));
    }
    transform_frame(&fft, other, middle);
    for (size_t k = 0; k < fft.bins; k++) {
        const bool is_heard = squared_magnitude(cross[k]) > HEARD_SHARE * strongest;
        cross[k] *= fft.spectrum[k];
        cross[k] *= is_heard ? pow(cabs(cross[k]) + 1e-300, -0.75) : 0;
        fft.spectrum[k] = cabs(cross[k]);
    }
    fft_inverse(&fft);
    const double perfect = fft.samples[0];
    memcpy(fft.spectrum, cross, fft.bins * sizeof *cross);
    fft_inverse(&fft);
    const double best = fabs(fft.samples[peak_index(&(Signal){fft.samples, fft.size, 1})]);
    const bool is_copy = best > LEAST_LIKENESS * perfect && fft.samples[0] < CLEARLY_LESS * best;
    free(cross);
    fft_destroy(&fft);
    return is_copy;
}

Signal channels_to_mono(const Signal *channels, size_t count)
{
    const Signal *loudest = loudest_of(channels, count);
    for (const Signal *other = channels; other < channels + count; other++) {
        if (other != loudest && is_shifted_copy(loudest, other) &&
            !channels_are_in_phase(channels, count)) {
            return signal_copy(loudest);
        }
    }
    return channels_mean(channels, count);
}
