#include "engine/fitting/signals/spectrum.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/fft.h"

Spectrum spectrum_of(const Signal *signal, size_t least_length)
{
    Fft fft = fft_create(fft_size_for(max_size(signal->length, least_length)));
    fft_forward(&fft, signal->samples, signal->length);
    const Spectrum spectrum = {ALLOCATE(double, fft.bins), fft.bins,
                               signal->rate_hz / (double)fft.size};
    for (size_t k = 0; k < fft.bins; k++) {
        spectrum.power[k] = squared_magnitude(fft.spectrum[k]);
    }
    fft_destroy(&fft);
    return spectrum;
}

Spectrum spectrum_of_frame(const Signal *signal, size_t start, size_t length)
{
    Signal frame = signal_slice(signal, start, length);
    for (size_t n = 0; n < length; n++) {
        frame.samples[n] *= 0.5 - 0.5 * cos(TWO_PI * ((double)n + 0.5) / (double)length);
    }
    const Spectrum spectrum = spectrum_of(&frame, 2 * length);
    signal_free(&frame);
    return spectrum;
}

void spectrum_free(Spectrum *spectrum)
{
    free(spectrum->power);
    *spectrum = (Spectrum){0};
}

double spectrum_mean(const Spectrum *spectrum, double low_hz, double high_hz)
{
    /* Bin k covers k - 1/2 to k + 1/2, and counts by how much of it lies in the band. */
    const double low = fmax(low_hz / spectrum->bin_hz, 0) + 0.5;
    const double high = fmin(high_hz / spectrum->bin_hz + 0.5, (double)spectrum->bins);
    double sum = 0;
    for (size_t k = (size_t)low; (double)k < high; k++) {
        sum += spectrum->power[k] * (fmin((double)k + 1, high) - fmax((double)k, low));
    }
    return high > low ? sum / (high - low) : 0;
}

double spectrum_third_octave(const Spectrum *spectrum, double centre_hz)
{

    return spectrum_mean(spectrum, centre_hz / HALF_THIRD_OCTAVE, centre_hz * HALF_THIRD_OCTAVE);
}

double spectrum_peak_db(const Signal *signal)
{
    Spectrum spectrum = spectrum_of(signal, 0);
    double peak = 0;
    for (size_t k = 0; k < spectrum.bins; k++) {
        peak = fmax(peak, spectrum.power[k]);
    }
    spectrum_free(&spectrum);
    return power_to_db(peak);
}
