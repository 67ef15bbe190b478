#include "engine/fitting/filters/guard_band.h"

#include "engine/base/units.h"
#include "engine/numeric/fft.h"

double guard_band_edge_hz(double rate_hz)
{
    return rate_hz * 20000 / 48000;
}

double complex guard_band_response(Calculus kind, double frequency_hz, double edge_hz,
                                   double rate_hz)
{
    const double complex s = J * (TWO_PI * frequency_hz / rate_hz);
    const double depth = clamp((frequency_hz - edge_hz) / (rate_hz / 2 - edge_hz), 0, 1);
    const double fade = 0.5 + 0.5 * cos(M_PI * depth);
    return kind == DIFFERENTIATOR ? fade * s : fade / (s + TWO_PI * INTEGRATOR_LEAK_HZ / rate_hz);
}

Signal guard_band_apply(Calculus kind, const Signal *signal)
{
    /* Room for the integrator's tail to fall by 120 dB before it wraps around. */
    const double rate_hz = signal->rate_hz;
    const size_t tail = (size_t)(2 * bandwidth_to_t60(2 * INTEGRATOR_LEAK_HZ) * rate_hz);
    Fft fft = fft_create(fft_size_for(signal->length + tail));
    fft_forward(&fft, signal->samples, signal->length);
    for (size_t k = 0; k < fft.bins; k++) {
        const double frequency_hz = rate_hz * (double)k / (double)fft.size;
        fft.spectrum[k] *=
            guard_band_response(kind, frequency_hz, guard_band_edge_hz(rate_hz), rate_hz);
    }
    fft_inverse(&fft);
    const Signal result =
        signal_slice(&(Signal){fft.samples, fft.size, rate_hz}, 0, signal->length);
    fft_destroy(&fft);
    return result;
}
