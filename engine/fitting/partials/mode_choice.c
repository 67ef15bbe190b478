#include "engine/fitting/partials/mode_choice.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/fitting/partials/beat_fit.h"
#include "engine/fitting/partials/note_sound.h"
#include "engine/prepare/pulse.h"

#define HIGHEST_HZ 10500.0

/* A mode that mends less than this mean square in dB is not worth its time. */
#define LEAST_WORTH 0.01

/* A peak further from the law than this is something else, or a partial that the body has pulled so
 * far that it would put the note out of tune. */
#define MOST_OFFSET_CENTS 12.0

enum {
    /* Keys that borrow these modes need some companions for their own misplaced partials. */
    BUDGET = MAX_NOTE_MODES - 4
};

typedef struct {
    BeatFit fits[MOST_FREE_MODES + 1];
    size_t count, chosen;
    double weight;
} Choice;

static void fit_partial(const Tracks *tracks, const Envelopes *envelopes, const LoopModes *loop,
                        const LoopResponse *response, size_t number, Choice *choice)
{
    const double ratio = stiff_partial_ratio((double)number, loop->stiffness);
    const double heard = tracks->series.frequency_hz[number - 1] / tracks->series.fundamental_hz;
    const double cents = clamp(1200 * log2(heard / ratio), -MOST_OFFSET_CENTS, MOST_OFFSET_CENTS);
    const bool is_in_loop = loop_modes_hold(loop, number);
    const BeatProblem problem = {
        .tracks = tracks,
        .envelopes = envelopes,
        .number = number,
        .floor_power = envelopes_floor_power(envelopes),
        .loss_db_per_s = loop_response_loss_db_per_s(response, ratio * loop->first_hz),
        .is_in_loop = is_in_loop,
        .offset_hz = is_in_loop ? 0 : ratio * loop->first_hz * (exp2(cents / 1200) - 1)};
    choice->count = beat_fit(&problem, choice->fits);
    /* High partials share a band of hearing with their neighbours. */
    choice->weight = 1 / sqrt(1 + 0.15 * (double)number);
}

/* Spends on whichever step mends most for each mode that it takes. False if none is worth it. */
static bool spend(Choice *choices, size_t count, size_t *left)
{
    Choice *best = NULL;
    size_t best_fit = 0;
    double best_worth = LEAST_WORTH;
    for (Choice *choice = choices; choice < choices + count; choice++) {
        const BeatFit *now = &choice->fits[choice->chosen];
        for (size_t f = choice->chosen + 1; f < choice->count; f++) {
            const size_t cost = choice->fits[f].mode_count - now->mode_count;
            /* A gentle beat is heard against none as well as a deep one against a gentle one. */
            const double worth =
                choice->weight * (sqrt(now->error) - sqrt(choice->fits[f].error)) / (double)cost;
            if (cost <= *left && worth > best_worth) {
                best = choice;
                best_fit = f;
                best_worth = worth;
            }
        }
    }
    if (best) {
        *left -= best->fits[best_fit].mode_count - best->fits[best->chosen].mode_count;
        best->chosen = best_fit;
    }
    return best;
}

void modes_choose(const Tracks *tracks, const Envelopes *envelopes, int key, StringFit *string)
{
    LoopModes loop;
    loop_modes_find(&string->loop, key, LIVELY_PARTIALS, NOTE_RATE_HZ, &loop);
    const LoopResponse response = loop_response_of(&string->loop, pitch_to_hz(key), NOTE_RATE_HZ);
    Choice *choices = ALLOCATE(Choice, LIVELY_PARTIALS);
    size_t count = 0;
    while (count < min_size(string->partial_count, LIVELY_PARTIALS) &&
           tracks->series.frequency_hz[count] < HIGHEST_HZ) {
        fit_partial(tracks, envelopes, &loop, &response, count + 1, &choices[count]);
        count++;
    }
    for (size_t left = BUDGET; spend(choices, count, &left);) {
    }
    for (size_t p = 0; p < count; p++) {
        const BeatFit *fit = &choices[p].fits[choices[p].chosen];
        for (size_t r = 0; r < fit->mode_count; r++) {
            string->modes[string->mode_count++] = (PartialMode){p + 1, fit->modes[r]};
        }
        if (fit->mode_count > 0) {
            string->partials[p].lasting_db = fit->own.level_db - string->partials[p].level_db;
            string->partials[p].phase_degrees = fit->own.phase_degrees;
        }
    }
    free(choices);
}
