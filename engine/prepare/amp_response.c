#include "engine/prepare/amp_response.h"

#include "engine/dsp/amplifier/cabinet_filter.h"
#include "engine/dsp/amplifier/preamp.h"
#include "engine/dsp/amplifier/tone_stack.h"
#include "engine/numeric/fft.h"
#include "engine/prepare/own_cabinet.h"

Signal own_cabinet_levels(const Signal *response, double rate_hz)
{
    Signal played = own_cabinet_at(response, rate_hz);
    if (played.length == 0) {
        return played;
    }
    Fft fft = fft_create(fft_size_for((size_t)(LONGEST_CABINET_S * rate_hz)));
    fft_forward(&fft, played.samples, played.length);
    const Signal levels = signal_silent(fft.bins, rate_hz);
    for (size_t bin = 0; bin < fft.bins; bin++) {
        levels.samples[bin] = gain_to_db(cabs(fft.spectrum[bin]));
    }
    fft_destroy(&fft);
    signal_free(&played);
    return levels;
}

static double level_between_bins(const Signal *levels, double frequency_hz)
{
    const double place =
        clamp(2 * frequency_hz / levels->rate_hz, 0, 1) * (double)(levels->length - 1);
    const size_t bin = min_size((size_t)place, levels->length - 2);
    return lerp(levels->samples[bin], levels->samples[bin + 1], place - (double)bin);
}

void amp_response(const ParamValues *values, const Signal *own_levels, double rate_hz,
                  const double *frequencies_hz, size_t count, AmpLevels *levels)
{
    const double *at = values->at;
    const CabinetChoice choice = (CabinetChoice)at[PARAM_AMP_CABINET];
    const ToneTuning cabinet = cabinet_filter(choice, rate_hz);
    const StackTuning stack = tone_stack_tune(
        (StackKnobs){at[PARAM_AMP_BASS], at[PARAM_AMP_MIDDLE], at[PARAM_AMP_TREBLE]}, rate_hz);
    for (size_t i = 0; i < count; i++) {
        const double hz = frequencies_hz[i];
        const double cabinet_db = choice == CABINET_OWN && own_levels->length > 0
                                      ? level_between_bins(own_levels, hz)
                                      : gain_to_db(cabs(tone_response(&cabinet, hz, rate_hz)));
        const double complex before = preamp_response(at[PARAM_AMP_DRIVE], hz, rate_hz) *
                                      tone_stack_response(&stack, hz, rate_hz);
        levels[i] = (AmpLevels){cabinet_db, cabinet_db + gain_to_db(cabs(before))};
    }
}
