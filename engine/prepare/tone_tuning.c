#include "engine/prepare/tone_tuning.h"

#include "engine/base/units.h"
#include "engine/fitting/filters/sections.h"
#include "engine/fitting/filters/tone_shape.h"

enum {
    PROBES = 128
};

/* +140 dB. A file could ask for a gain that overflows the samples. */
static const double LARGEST_GAIN = 1e7;

static void scale_section(Biquad *section, double scale)
{
    section->b0 *= scale;
    section->b1 *= scale;
    section->b2 *= scale;
}

/* Moves all gain to the front, so that a small number in any section means a quiet output. */
static void spread_gain(ToneTuning *tuning, double gain)
{
    double following[PROBES];
    for (size_t i = tuning->section_count; i-- > 0;) {
        double peak = 1e-200;
        for (size_t k = 0; k < PROBES; k++) {
            const double angle = M_PI * pow(1e-3, (double)k / PROBES);
            const double own = cabs(biquad_response(&tuning->sections[i], cexp(-J * angle)));
            following[k] = i + 1 < tuning->section_count ? following[k] * own : own;
            peak = fmax(peak, following[k]);
        }
        for (size_t k = 0; k < PROBES; k++) {
            following[k] /= peak;
        }
        scale_section(&tuning->sections[i], 1 / peak);
        gain *= peak;
    }
    scale_section(&tuning->sections[0], clamp(gain, 0, LARGEST_GAIN));
}

ToneTuning tone_tune(const ToneFilter *filter, double rate_hz)
{
    ToneTuning tuning = {0};
    if (!tone_filter_is_empty(filter)) {
        const ToneShape shape = shape_of_tone(filter);
        ZeroPole digital = shape_digitize(&shape, rate_hz);
        const double gain = fabs(digital.gain);
        digital.gain = 1;
        tuning.section_count = sections_of(&digital, tuning.sections);
        spread_gain(&tuning, gain);
    }
    return tuning;
}
