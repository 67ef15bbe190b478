#include "engine/fitting/signals/rumble.h"

#include "engine/base/units.h"
#include "engine/fitting/signals/spectrum.h"
#include "engine/numeric/fft.h"

static const double HANN_POWER = 0.375;
static const double MEASURING_RATE_HZ = 2000;
static const double HARMLESS_SHARE = 1e-5;
static const double EDGE_S = 0.1; /* Longer than the low-pass rings. */

/* Means of blocks, which lose nothing of the rumble. */
static Signal thin_out(const Signal *sound, size_t start, size_t factor)
{
    Signal thin = signal_silent((sound->length - start) / factor, sound->rate_hz / (double)factor);
    for (size_t n = 0; n < thin.length * factor; n++) {
        thin.samples[n / factor] += sound->samples[start + n] / (double)factor;
    }
    return thin;
}

double rumble_power(const Signal *decay)
{
    /* A shorter frame cannot tell rumble from a low mode. */
    if ((double)decay->length < 6 / RUMBLE_TOP_HZ * decay->rate_hz || decay->length < 16) {
        return 0;
    }
    Signal late =
        thin_out(decay, decay->length / 2, (size_t)(decay->rate_hz / MEASURING_RATE_HZ) + 1);
    Spectrum spectrum = spectrum_of_frame(&late, 0, late.length);
    double power = 0;
    for (size_t k = 0; k < spectrum.bins && (double)k * spectrum.bin_hz < RUMBLE_TOP_HZ; k++) {
        power += spectrum.power[k] * 2 * spectrum.bin_hz / late.rate_hz;
    }
    power /= HANN_POWER * (double)late.length;
    spectrum_free(&spectrum);
    signal_free(&late);
    return power;
}

bool rumble_matters(const Signal *decay)
{
    return rumble_power(decay) * (double)decay->length > HARMLESS_SHARE * signal_energy(decay);
}

Signal rumble_of(const Signal *sound)
{
    /* Turned about each end, the rumble goes on with its level and its slope. */
    const size_t last = sound->length - 1, edge = min_size((size_t)(EDGE_S * sound->rate_hz), last);
    const double *samples = sound->samples;
    Fft fft = fft_create(fft_size_for(sound->length + 2 * edge));
    for (size_t n = 0; n < fft.size; n++) {
        fft.samples[n] = n <= last ? samples[n] : 0;
    }
    for (size_t n = 1; n <= edge; n++) {
        fft.samples[last + n] = 2 * samples[last] - samples[last - n];
        fft.samples[fft.size - n] = 2 * samples[0] - samples[n];
    }
    fft_forward(&fft, fft.samples, fft.size);
    for (size_t k = 0; k < fft.bins; k++) {
        const double hz = (double)k * sound->rate_hz / (double)fft.size;
        fft.spectrum[k] /= 1 + pow(hz / RUMBLE_TOP_HZ, 12);
    }
    fft_inverse(&fft);
    const Signal rumble =
        signal_slice(&(Signal){fft.samples, fft.size, sound->rate_hz}, 0, sound->length);
    fft_destroy(&fft);
    return rumble;
}
