#include "engine/dsp/effects/phaser_layout.h"

/* Critical bands are about even on the axis asinh(f / 600 Hz) (Wang, Sekey and Gersho, 1992). */
#define CRITICAL_BAND_KNEE_HZ 600.0

#define LOWEST_SECTION_HZ 1.0
#define HIGHEST_SECTION_HZ 1e6
#define NARROWEST_NOTCH_HZ 0.1

static double spaced_frequency(const ParamValues *values, size_t index)
{
    const double first_hz = values->at[PARAM_PHASER_FREQUENCY];
    const double spacing = values->at[PARAM_PHASER_SPACING];
    if (values->at[PARAM_PHASER_SCALE] == SCALE_EXPONENTIAL) {
        return first_hz * pow(spacing, (double)index);
    }
    const double first = asinh(first_hz / CRITICAL_BAND_KNEE_HZ);
    const double second = asinh(first_hz * spacing / CRITICAL_BAND_KNEE_HZ);
    return CRITICAL_BAND_KNEE_HZ * sinh(lerp(first, second, (double)index));
}

static double own_or(double own, double common)
{
    return own > 0 ? own : common;
}

PhaserLayout phaser_layout(const ParamValues *values)
{
    PhaserLayout layout = {.type = (PhaserType)values->at[PARAM_PHASER_TYPE]};
    const size_t stages = (size_t)values->at[PARAM_PHASER_STAGES];
    layout.count = layout.type == PHASER_CLASSIC ? max_size(stages, MIN_CLASSIC_STAGES)
                   : layout.type == PHASER_NOTCH ? min_size(stages, MAX_NOTCHES)
                                                 : 0;
    for (size_t index = 0; index < layout.count; index++) {
        const bool is_notch = layout.type == PHASER_NOTCH;
        const double own_hz = is_notch ? values->at[param_of_notch(index, NOTCH_FREQUENCY)] : 0;
        const double own_width_hz = is_notch ? values->at[param_of_notch(index, NOTCH_WIDTH)] : 0;
        const double hz = clamp(own_or(own_hz, spaced_frequency(values, index)), LOWEST_SECTION_HZ,
                                HIGHEST_SECTION_HZ);
        layout.frequency_hz[index] = hz;
        layout.width_hz[index] =
            fmax(own_or(own_width_hz, hz * values->at[PARAM_PHASER_WIDTH]), NARROWEST_NOTCH_HZ);
    }
    return layout;
}

double phaser_sweep(double sweep_oct, double phase)
{
    return exp2(sweep_oct / 2 * sin(TWO_PI * phase));
}

/* The bilinear transform's frequency axis, which stops short of `limit` times the rate. */
static double warped(double frequency_hz, double rate_hz, double limit)
{
    return tan(M_PI * fmin(frequency_hz / rate_hz, limit));
}

PhaserSection phaser_section(PhaserType type, double frequency_hz, double width_hz, double rate_hz)
{
    const double t = warped(frequency_hz, rate_hz, 0.499);
    if (type == PHASER_CLASSIC) {
        return (PhaserSection){.cosine = (1 - t) / (1 + t), .sine = 2 * sqrt(t) / (1 + t)};
    }
    return (PhaserSection){.cosine = (1 - t * t) / (1 + t * t),
                           .sine = 2 * t / (1 + t * t),
                           .coupling = sqrt(warped(width_hz, rate_hz, 0.4)) *
                                       nyquist_fade(frequency_hz, rate_hz)};
}

double phaser_lag(PhaserType type, const PhaserSection *sections, size_t count, double frequency_hz,
                  double rate_hz)
{
    const double t = warped(frequency_hz, rate_hz, 0.5);
    const double cosine = (1 - t * t) / (1 + t * t);
    const double sine = 2 * t / (1 + t * t);
    double sum = 0;
    for (const PhaserSection *section = sections; section < sections + count; section++) {
        if (type == PHASER_CLASSIC) {
            sum += atan(t * (1 + section->cosine) / (1 - section->cosine));
        } else if (cosine != section->cosine) {
            sum += section->coupling * section->coupling * sine / (cosine - section->cosine);
        } else if (section->coupling > 0) {
            return M_PI;
        }
    }
    return 2 * (type == PHASER_CLASSIC ? sum : atan(sum));
}
