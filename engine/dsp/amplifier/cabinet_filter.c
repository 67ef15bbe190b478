#include "engine/dsp/amplifier/cabinet_filter.h"

#include "engine/base/units.h"
#include "engine/fitting/filters/sections.h"
#include "engine/fitting/filters/tone_shape.h"

#define LEVEL_LOW_HZ 100.0
#define LEVEL_HIGH_HZ 3600.0

enum {
    LEVEL_POINTS = 96
};

/* What `design fit FILE --phase minimum --rate 192000` makes of the figures in assets/examples,
 * without the zero at the top of that band. At such a rate the roots are as good as a circuit's. */
static const ToneFilter FITS[] = {
    /* cabinet-open.csv */
    [CABINET_OPEN] =
        {.zeros = {{{0, 35.8}, {0, 39.2}, {0, 89.3}, {1717.9, 1340.6}, {9773.9, 18914.1}}, 5},
         .poles = {{{0, 387.2}, {0, 2964.8}, {78.8, 64.2}, {2217.6, 1394.7}, {4398.5, 2635.3}}, 5},
         .reference_hz = 1000},
    /* cabinet.csv */
    [CABINET_CLOSED] = {.zeros = {{{0, 7551.8}, {14.2, 28}, {1359, 478.1}, {4853.6, 13989.5}}, 4},
                        .poles = {{{94, 59.4}, {1129.7, 831.3}, {2280.3, 1078.5}, {4265.3, 1108.4}},
                                  4},
                        .reference_hz = 1000},
    /* cabinet-bass.csv */
    [CABINET_BASS] =
        {.zeros = {{{0, 452.6}, {6.8, 17.9}, {36.3, 45}, {9858.6, 14868.6}}, 4},
         .poles = {{{0, 372.7}, {0, 9328.7}, {35.5, 32.7}, {61.2, 69.5}, {2401.7, 1742}}, 5},
         .reference_hz = 1000},
};

double cabinet_level_gain(ResponseAt *response, const void *system, double rate_hz)
{
    double power = 0;
    for (int point = 0; point < LEVEL_POINTS; point++) {
        const double octaves = log2(LEVEL_HIGH_HZ / LEVEL_LOW_HZ) * (point + 0.5) / LEVEL_POINTS;
        power += squared_magnitude(response(system, LEVEL_LOW_HZ * exp2(octaves), rate_hz));
    }
    return sqrt(LEVEL_POINTS / power);
}

static double complex response_of_filter(const void *filter, double frequency_hz, double rate_hz)
{
    return digital_response(filter, TWO_PI * frequency_hz / rate_hz);
}

ToneTuning cabinet_filter(CabinetChoice choice, double rate_hz)
{
    ToneTuning tuning = {0};
    if (choice < sizeof FITS / sizeof *FITS && !tone_filter_is_empty(&FITS[choice])) {
        const ToneShape shape = shape_of_tone(&FITS[choice]);
        ZeroPole filter = shape_match_roots(&shape, rate_hz);
        filter.gain = cabinet_level_gain(response_of_filter, &filter, rate_hz);
        tuning.section_count = sections_of(&filter, tuning.sections);
    }
    return tuning;
}
