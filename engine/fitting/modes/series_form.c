#include "engine/fitting/modes/series_form.h"

void series_isolate_by_radius(BodyModes *modes, double r, double rate_hz)
{
    /* r = 0 is an infinite bandwidth; a radius of 1e-30 is the same filter with finite figures. */
    const double widening_hz = -log(fmax(r, 1e-30)) * rate_hz / M_PI;
    for (size_t i = 0; i < modes->count; i++) {
        modes->at[i].isolation = modes->at[i].pole;
        modes->at[i].isolation.bandwidth_hz += widening_hz;
    }
}

void section_filter(Signal *signal, Resonance zeros, Resonance poles)
{
    const PolePair b = resonance_pair(zeros, signal->rate_hz);
    const PolePair a = resonance_pair(poles, signal->rate_hz);
    double x1 = 0, x2 = 0, y1 = 0, y2 = 0;
    for (size_t n = 0; n < signal->length; n++) {
        const double x = signal->samples[n];
        /* The offset keeps a decay into digital silence from going denormal. */
        const double y = (x + 1e-100 + b.a1 * x1 + b.a2 * x2 - a.a2 * y2) - a.a1 * y1;
        x2 = x1;
        x1 = x;
        y2 = y1;
        y1 = y;
        signal->samples[n] = y;
    }
}

Signal series_residual(const Signal *response, const BodyModes *modes)
{
    Signal residual = signal_copy(response);
    for (size_t i = 0; i < modes->count; i++) {
        section_filter(&residual, modes->at[i].pole, modes->at[i].isolation);
    }
    return residual;
}

/* The coefficient of 1 / (1 - p/z) in the partial fractions of all the sections' product. */
static double complex residue_of(const BodyModes *modes, size_t index, double rate_hz)
{
    const double complex pole = resonance_pole(modes->at[index].pole, rate_hz);
    double complex residue = 1 / pole;
    for (size_t i = 0; i < modes->count; i++) {
        const double complex p = resonance_pole(modes->at[i].pole, rate_hz);
        const double complex q = resonance_pole(modes->at[i].isolation, rate_hz);
        residue *= (pole - q) * (pole - conj(q)) / ((i == index ? 1 : pole - p) * (pole - conj(p)));
    }
    return residue;
}

/* The engine halves each mode's first sample, which leaves as the direct path the mean of the
 * product at z = infinity, where it is 1, and at z = 0. */
static double direct_gain(const BodyModes *modes, double rate_hz)
{
    double widening_hz = 0;
    for (size_t i = 0; i < modes->count; i++) {
        widening_hz += modes->at[i].isolation.bandwidth_hz - modes->at[i].pole.bandwidth_hz;
    }
    return (1 + exp(-TWO_PI * widening_hz / rate_hz)) / 2;
}

static Mode parallel_mode(const BodyModes *modes, size_t index, double rate_hz)
{
    return mode_from_pole(resonance_pole(modes->at[index].pole, rate_hz),
                          residue_of(modes, index, rate_hz) / direct_gain(modes, rate_hz), rate_hz);
}

double series_to_parallel(const BodyModes *modes, double rate_hz, ParamValues *values)
{
    values->at[PARAM_BODY_MODES] = (double)modes->count;
    for (size_t i = 0; i < modes->count; i++) {
        const Mode mode = parallel_mode(modes, i, rate_hz);
        mode_store(values, LIST_MODES, i, &mode);
    }
    return direct_gain(modes, rate_hz);
}

double series_strength_db(const BodyModes *modes, size_t index, double rate_hz)
{
    return gain_to_db(cabs(parallel_mode(modes, index, rate_hz).gain));
}
