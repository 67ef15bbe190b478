#include "engine/fitting/body/parallel_form.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/fitting/body/short_table.h"
#include "engine/fitting/signals/spectrum.h"
#include "engine/numeric/fft.h"

static const double STRONGEST_DB = 40;  /* For a body that is nothing but modes. */
static const double DEEPEST_DIP = 0.03; /* In the bank's power. Filling a deeper one would ring. */

static void store_modes(const BodyModes *modes, const double *levels, double rate_hz,
                        ParamValues *values)
{
    values->at[PARAM_BODY_MODES] = (double)modes->count;
    for (size_t i = 0; i < modes->count; i++) {
        const Mode mode = mode_from_pole(resonance_pole(modes->at[i].pole, rate_hz),
                                         modes->at[i].amplitude / levels[i], rate_hz);
        mode_store(values, LIST_MODES, i, &mode);
    }
}

Signal parallel_rebuild(const Signal *remainder, size_t onset, const BodyModes *modes)
{
    /* An impulse of the modes' own size keeps their strengths within range at any level. */
    double size = 1e-20, levels[MAX_MODES], first_sample = 0;
    for (size_t i = 0; i < modes->count; i++) {
        size = fmax(size, cabs(modes->at[i].amplitude));
        first_sample += creal(modes->at[i].amplitude);
    }
    for (size_t i = 0; i < modes->count; i++) {
        levels[i] = size;
    }
    ParamValues *values = ALLOCATE(ParamValues, 1);
    store_modes(modes, levels, remainder->rate_hz, values);
    Signal impulse = signal_silent(remainder->length, remainder->rate_hz);
    impulse.samples[onset] = size;
    const Signal rebuilt = bank_filter(values, &impulse);
    /* Without the direct path, and with the half of each first sample that the engine leaves out.
     */
    rebuilt.samples[onset] += first_sample - size;
    for (size_t n = 0; n < rebuilt.length; n++) {
        rebuilt.samples[n] += remainder->samples[n];
    }
    signal_free(&impulse);
    free(values);
    return rebuilt;
}

/* The minimum-phase response that, through the bank, has the spectrum of `body`. */
static Signal divide_by_bank(const Signal *body, const ParamValues *bank)
{
    Fft fft = fft_create(fft_size_for(2 * body->length));
    Signal impulse = signal_silent(body->length, body->rate_hz);
    impulse.samples[0] = 1;
    Signal response = bank_filter(bank, &impulse); /* Cut off where the body's is. */
    Spectrum divisor = spectrum_of(&response, fft.size);
    fft_forward(&fft, body->samples, body->length);
    for (size_t k = 0; k < fft.bins; k++) {
        fft.spectrum[k] /= sqrt(divisor.power[k] + DEEPEST_DIP);
    }
    fft_make_minimum_phase(&fft);
    fft_inverse(&fft);
    const Signal table =
        signal_slice(&(Signal){fft.samples, fft.size, body->rate_hz}, 0, body->length);
    signal_free(&impulse);
    signal_free(&response);
    spectrum_free(&divisor);
    fft_destroy(&fft);
    return table;
}

Signal parallel_commute(const Signal *remainder, const Signal *body, const BodyModes *modes,
                        ParamValues *values)
{
    const double floor = db_to_gain(spectrum_peak_db(body) - STRONGEST_DB);
    Spectrum spectrum = spectrum_of(remainder, 0);
    double levels[MAX_MODES];
    for (size_t i = 0; i < modes->count; i++) {
        levels[i] =
            fmax(sqrt(spectrum_third_octave(&spectrum, modes->at[i].pole.frequency_hz)), floor);
    }
    store_modes(modes, levels, body->rate_hz, values);
    spectrum_free(&spectrum);
    return divide_by_bank(body, values);
}
