#include "engine/fitting/takes/wavering.h"

#include <stdlib.h>

#include "engine/base/order.h"
#include "engine/base/units.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/resample.h"

#define VOICE_RATE_HZ 8000.0
#define LEAST_LIKENESS 0.75 /* Of one period and the next. */
#define WIDEST_STEP_CENTS 150.0
#define FAINTEST_SHARE 0.01
#define SETTLING_S 0.03
#define STRETCH_S 0.04

enum {
    FRAME = 200,
    STEP = 120,
    SHORTEST_PERIOD = 20,
    LONGEST_PERIOD = 114,
    MOST_STEPS = 64,
    FEWEST_STEPS = 4,
};

typedef struct {
    double at[MOST_STEPS];
    size_t count;
} Moves;

static double usual_move(Moves *moves)
{
    qsort(moves->at, moves->count, sizeof *moves->at, compare_doubles);
    return moves->at[moves->count / 2];
}

/* NaN if there is none. */
static double period_of(const double *samples)
{
    double likeness[LONGEST_PERIOD + 2];
    for (size_t lag = SHORTEST_PERIOD - 1; lag <= LONGEST_PERIOD + 1; lag++) {
        double product = 0;
        double powers = 1e-30;
        for (size_t i = 0; i < FRAME; i++) {
            product += samples[i] * samples[i + lag];
            powers += samples[i] * samples[i] + samples[i + lag] * samples[i + lag];
        }
        likeness[lag] = 2 * product / powers;
    }
    double period = (double)NAN;
    double best = LEAST_LIKENESS;
    for (size_t lag = SHORTEST_PERIOD; lag <= LONGEST_PERIOD; lag++) {
        const double *at = &likeness[lag];
        if (*at > best && *at > at[-1] && *at >= at[1]) {
            best = *at + 0.05; /* Twice the period does as well. */
            period = (double)lag + 0.5 * (at[-1] - at[1]) / (at[-1] - 2 * at[0] + at[1]);
        }
    }
    return period;
}

double wavering_of_period(const Signal *sound)
{
    Signal voice = sound_resample(sound, VOICE_RATE_HZ);
    const double faintest = FAINTEST_SHARE * mean_power(&voice, 0, voice.length);
    Moves moves = {0};
    double last = (double)NAN;
    for (size_t start = 0;
         start + FRAME + LONGEST_PERIOD + 1 < voice.length && moves.count < MOST_STEPS;
         start += STEP) {
        const double period = mean_power(&voice, start, FRAME) > faintest
                                  ? period_of(voice.samples + start)
                                  : (double)NAN;
        const double cents = fabs(1200 * log2(period / last));
        if (cents < WIDEST_STEP_CENTS) {
            moves.at[moves.count++] = cents;
        }
        last = period;
    }
    signal_free(&voice);
    return moves.count < FEWEST_STEPS ? 0 : usual_move(&moves) * VOICE_RATE_HZ / STEP;
}

double wavering_of_partials(const Signal *note, const Tracks *tracks)
{
    const double step_s = ceil(STRETCH_S / tracks->knot_s) * tracks->knot_s;
    const double faintest = FAINTEST_SHARE * mean_power(note, 0, note->length);
    const size_t step = (size_t)(step_s * note->rate_hz);
    Moves moves = {0};
    double last = tracks_sharpness_cents(tracks, SETTLING_S, SETTLING_S + step_s);
    for (size_t i = 1; (i + 2) * step <= note->length && i < MOST_STEPS &&
                       mean_power(note, i * step, step) > faintest;
         i++) {
        const double from_s = SETTLING_S + (double)i * step_s;
        const double cents = tracks_sharpness_cents(tracks, from_s, from_s + step_s);
        moves.at[moves.count++] = fabs(cents - last);
        last = cents;
    }
    return usual_move(&moves) / step_s;
}
