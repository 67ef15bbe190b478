#include "engine/dsp/body/mode.h"

#include "engine/base/units.h"
#include "engine/dsp/simd/glide.h"

#define RADIANS_PER_DEGREE (M_PI / 180)

double nyquist_fade(double frequency_hz, double rate_hz)
{
    const double margin = MODE_FADE_END - frequency_hz / rate_hz;
    return smooth_step(margin / (MODE_FADE_END - MODE_FADE_START));
}

double complex mode_pole(const Mode *mode, double rate_hz)
{
    const double angle = TWO_PI * fmin(mode->frequency_hz / rate_hz, MODE_FADE_END);
    return cexp(complex_of(-M_PI * mode->bandwidth_hz / rate_hz, angle));
}

double complex mode_residue(const Mode *mode, double rate_hz)
{
    const double fade = nyquist_fade(mode->frequency_hz, rate_hz);
    return fade * M_PI * mode->bandwidth_hz / rate_hz * mode->gain;
}

Mode mode_from_pole(double complex pole, double complex residue, double rate_hz)
{
    const double nepers_per_frame = -log(cabs(pole));
    return (Mode){.frequency_hz = carg(pole) * rate_hz / TWO_PI,
                  .bandwidth_hz = nepers_per_frame * rate_hz / M_PI,
                  .gain = residue / nepers_per_frame};
}

double complex mode_response(const Mode *mode, double frequency_hz, double rate_hz)
{
    return pole_pair_response(mode_pole(mode, rate_hz), mode_residue(mode, rate_hz),
                              unit_delay(frequency_hz, rate_hz));
}

double complex pole_pair_response(double complex pole, double complex residue, double complex delay)
{
    return residue / (1 - pole * delay) + conj(residue) / (1 - conj(pole) * delay) - creal(residue);
}

static ParamId first_field(ParamListId list, size_t index)
{
    return param_list(list)->first + index * MODE_FIELDS;
}

Mode mode_load_unmuted(const ParamValues *values, ParamListId list, size_t index)
{
    const double *field = &values->at[first_field(list, index)];
    const double size = field[MODE_ABSENT] > 0 ? 0 : db_to_gain(field[MODE_STRENGTH]);
    return (Mode){.frequency_hz = field[MODE_FREQUENCY],
                  .bandwidth_hz = field[MODE_BANDWIDTH],
                  .gain = size * cexp(complex_of(0, field[MODE_PHASE] * RADIANS_PER_DEGREE)),
                  .pan = field[MODE_PAN]};
}

Mode mode_load(const ParamValues *values, ParamListId list, size_t index)
{
    Mode mode = mode_load_unmuted(values, list, index);
    if (values->at[first_field(list, index) + MODE_MUTE] > 0) {
        mode.gain = 0;
    }
    return mode;
}

void mode_store(ParamValues *values, ParamListId list, size_t index, const Mode *mode)
{
    const double fields[MODE_FIELDS] = {[MODE_FREQUENCY] = mode->frequency_hz,
                                        [MODE_BANDWIDTH] = mode->bandwidth_hz,
                                        [MODE_STRENGTH] = gain_to_db(cabs(mode->gain)),
                                        [MODE_PHASE] = carg(mode->gain) / RADIANS_PER_DEGREE,
                                        [MODE_PAN] = mode->pan};
    const ParamId first = first_field(list, index);
    for (size_t field = 0; field < MODE_FIELDS; field++) {
        values->at[first + field] = param_constrain(first + field, fields[field]);
    }
}
