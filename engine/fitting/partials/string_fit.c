/* The loop's losses follow smooth laws, which are searched for. For each trial law, every partial
 * gets the amplitude that follows its envelope best. One that can have modes of its own also gets a
 * prompt part for now, so that the law is that of what lasts. */
#include "engine/fitting/partials/string_fit.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/dsp/string/loop_response.h"
#include "engine/fitting/partials/mode_choice.h"
#include "engine/fitting/partials/note_sound.h"
#include "engine/numeric/levenberg.h"
#include "engine/patch/params.h"

#define OUTLIER_NEPERS 0.6 /* Of power. A larger error counts less than its square. */
#define LEAST_LOSS_DB_PER_S 2.0
#define PROMPT_RATIO 2.5
#define PROMPT_DB_PER_S 30.0
#define USUAL_PROMPT_NEPERS 2.5 /* How much weaker it is, where the envelope does not say. */
#define SILENT_DB 350.0
#define PRIOR_WEIGHT 0.15
#define SHARE_WEIGHT 0.004
#define LATE_S 2.0 /* Few notes are held longer, so what follows counts less. */

/* Natural logarithms, so that no loss can be negative. */
enum {
    LOW_LOSS,  /* Below the mid frequency, */
    HIGH_LOSS, /* and above it. */
    TREBLE_LOSS,
    MID_FREQUENCY,
    UNKNOWNS
};

enum {
    INNER_STEPS = 5,
    SCOUTING_STEPS = 5,
    FINAL_STEPS = 20
};

typedef struct {
    const Envelopes *envelopes;
    double key_hz;
    double retuning;
    double stiffness;
    bool allows_prompt;
    double floor;
    double weights[MAX_FITTED_PARTIALS][MAX_ENVELOPE_CELLS];
    double goals[MAX_FITTED_PARTIALS][MAX_ENVELOPE_CELLS];
    double usual[UNKNOWNS];
    StringFit fit;
} Problem;

/* A partial's power is a^2 lasting + b^2 prompt + 2 a b both, for amplitudes a and b. */
typedef struct {
    double lasting[MAX_ENVELOPE_CELLS], prompt[MAX_ENVELOPE_CELLS], both[MAX_ENVELOPE_CELLS];
} Decays;

typedef struct {
    double lasting, prompt; /* Logarithms of the amplitudes. */
} Start;

static LoopLaw loop_of(const Problem *problem, double low, double high, double treble,
                       double mid_hz)
{
    const double square_hz = problem->key_hz * problem->key_hz;
    return (LoopLaw){.loss_db_per_s = low +
                                      (high - low) * square_hz / (square_hz + mid_hz * mid_hz) +
                                      treble * square_hz / pow(TREBLE_REFERENCE_HZ, 2),
                     .treble_loss_db_per_s = treble,
                     .mid_loss_db_per_s = high - low,
                     .mid_frequency_hz = mid_hz,
                     .stiffness = problem->stiffness,
                     .level = 1};
}

static void set_loop(Problem *problem, const double *unknowns)
{
    double value[UNKNOWNS];
    for (int u = 0; u < UNKNOWNS; u++) {
        value[u] = exp(clamp(unknowns[u], problem->usual[u] - 6, problem->usual[u] + 4));
    }
    const double low = LEAST_LOSS_DB_PER_S + value[LOW_LOSS];
    const double high = LEAST_LOSS_DB_PER_S + value[HIGH_LOSS];
    const double mid_hz = param_constrain(PARAM_STRING_MID_FREQUENCY, value[MID_FREQUENCY]);
    problem->fit.loop = loop_of(problem, low, high, value[TREBLE_LOSS], mid_hz);
}

static Decays decays_of(const Problem *problem, const LoopResponse *loop, size_t partial)
{
    const Envelopes *envelopes = problem->envelopes;
    const Envelope *envelope = &envelopes->at[partial];
    const double loss =
        loop_response_loss_db_per_s(loop, envelope->frequency_hz * problem->retuning);
    const bool has_prompt = problem->allows_prompt && envelope->number <= LIVELY_PARTIALS;
    Decays decays;
    for (size_t cell = 0; cell < envelopes->cell_count; cell++) {
        const double middle_s = (envelopes->edges_s[cell] + envelopes->edges_s[cell + 1]) / 2;
        const double a = db_to_gain(-fmin(loss * middle_s, SILENT_DB));
        const double b =
            has_prompt
                ? db_to_gain(-fmin((PROMPT_RATIO * loss + PROMPT_DB_PER_S) * middle_s, SILENT_DB))
                : 0;
        decays.lasting[cell] = a * a;
        decays.prompt[cell] = b * b;
        decays.both[cell] = a * b;
    }
    return decays;
}

/* Gauss and Newton's step for one partial's amplitudes. `errors` get those before the step, and
 * one more that keeps the two amplitudes in their usual ratio where the envelope says nothing. */
static Start improve(const Problem *problem, size_t partial, const Decays *decays, Start start,
                     double *errors)
{
    const Envelope *envelope = &problem->envelopes->at[partial];
    const size_t cell_count = problem->envelopes->cell_count;
    const double a = exp(start.lasting);
    const double b = exp(start.prompt);
    const double tie = SHARE_WEIGHT * problem->weights[partial][0] / problem->weights[0][0];
    const double apart = start.lasting - start.prompt - USUAL_PROMPT_NEPERS;
    double aa = 2 * tie;
    double ab = -tie;
    double bb = 2 * tie;
    double pull_a = -tie * apart;
    double pull_b = tie * apart;
    for (size_t cell = 0; cell < cell_count; cell++) {
        const double of_a = a * a * decays->lasting[cell] + a * b * decays->both[cell];
        const double of_b = b * b * decays->prompt[cell] + a * b * decays->both[cell];
        const double power = of_a + of_b + envelope->noise[cell] + problem->floor;
        const double error = log(power) - problem->goals[partial][cell];
        const double weight = problem->weights[partial][cell] /
                              sqrt(1 + error * error / (OUTLIER_NEPERS * OUTLIER_NEPERS));
        const double slope_a = 2 * of_a / power;
        const double slope_b = 2 * of_b / power;
        aa += weight * slope_a * slope_a;
        ab += weight * slope_a * slope_b;
        bb += weight * slope_b * slope_b;
        pull_a -= weight * slope_a * error;
        pull_b -= weight * slope_b * error;
        errors[cell] = sqrt(weight) * error;
    }
    errors[cell_count] = sqrt(tie) * apart;
    const double determinant = aa * bb - ab * ab;
    return (Start){start.lasting + clamp((bb * pull_a - ab * pull_b) / determinant, -1, 1),
                   start.prompt + clamp((aa * pull_b - ab * pull_a) / determinant, -1, 1)};
}

static void fit_partial(Problem *problem, const LoopResponse *loop, size_t partial, double *errors)
{
    const Envelope *envelope = &problem->envelopes->at[partial];
    const Decays decays = decays_of(problem, loop, partial);
    const double early =
        fmax(envelope->power[0] + envelope->power[1] - envelope->noise[0] - envelope->noise[1],
             0.1 * (envelope->power[0] + envelope->power[1]));
    const double half = log(early / 8 + 1e-30) / 2;
    Start start = {half + 0.5, half - 0.5};
    for (int step = 0; step < INNER_STEPS; step++) {
        start = improve(problem, partial, &decays, start, errors);
    }
    improve(problem, partial, &decays, start, errors);
    problem->fit.partials[partial] = (FittedPartial){
        (double)envelope->number, start.lasting / NEPERS_PER_DB, 0, envelope->phase_degrees};
}

static void errors_at(void *context, const double *unknowns, double *errors)
{
    static const double SPREAD[UNKNOWNS] = {1.5, 1.5, 1.5, 0.5};
    Problem *problem = context;
    set_loop(problem, unknowns);
    const LoopResponse loop = loop_response_of(&problem->fit.loop, problem->key_hz, NOTE_RATE_HZ);
    for (size_t partial = 0; partial < problem->envelopes->count; partial++) {
        fit_partial(problem, &loop, partial, errors);
        errors += problem->envelopes->cell_count + 1;
    }
    for (int u = 0; u < UNKNOWNS; u++) {
        errors[u] = PRIOR_WEIGHT * (unknowns[u] - problem->usual[u]) / SPREAD[u];
    }
}

/* Each doubling of time counts alike, and so does each band of hearing, whether one partial has it
 * to itself or many share it. */
static void weigh(Problem *problem)
{
    const Envelopes *envelopes = problem->envelopes;
    for (size_t partial = 0; partial < envelopes->count; partial++) {
        const Envelope *envelope = &envelopes->at[partial];
        const double share = (double)envelope->size * problem->key_hz /
                             (problem->key_hz + 0.15 * envelope->frequency_hz);
        for (size_t cell = 0; cell < envelopes->cell_count; cell++) {
            const double *edges_s = &envelopes->edges_s[cell];
            problem->weights[partial][cell] = share *
                                              log((edges_s[1] + 0.08) / (edges_s[0] + 0.08)) /
                                              (1 + pow(edges_s[0] / LATE_S, 2));
            problem->goals[partial][cell] = log(envelope->power[cell] + problem->floor);
        }
    }
}

static void pose(Problem *problem, const Tracks *tracks, int key)
{
    const Envelopes *envelopes = problem->envelopes;
    problem->key_hz = pitch_to_hz(key);
    problem->retuning = problem->key_hz / tracks->series.fundamental_hz;
    problem->stiffness = tracks->series.stiffness;
    problem->floor = envelopes_floor_power(envelopes);
    problem->fit.partial_count = envelopes->count;
    weigh(problem);

    /* Where the envelopes say little, the string is taken for a guitar's. */
    const double height = sqrt(problem->key_hz / 220);
    const double usual[UNKNOWNS] = {8 * height, 14 * height, 60 / height, 700 * height};
    for (int u = 0; u < UNKNOWNS; u++) {
        problem->usual[u] = log(usual[u]);
    }
    problem->allows_prompt = true;
}

StringFit string_fit(const Tracks *tracks, int key)
{
    /* A string can be far duller than usual. */
    static const double STARTS[] = {0, 1.5};
    Envelopes *envelopes = envelopes_measure(tracks);
    Problem *problem = ALLOCATE(Problem, 1);
    problem->envelopes = envelopes;
    pose(problem, tracks, key);
    const LeastSquares squares = {
        UNKNOWNS, envelopes->count * (envelopes->cell_count + 1) + UNKNOWNS, errors_at, problem};
    double best[UNKNOWNS];
    double least_cost = HUGE_VAL;
    memcpy(best, problem->usual, sizeof best);
    for (size_t s = 0; s < sizeof STARTS / sizeof *STARTS; s++) {
        double unknowns[UNKNOWNS];
        for (int u = 0; u < UNKNOWNS; u++) {
            unknowns[u] = problem->usual[u] + (u == MID_FREQUENCY ? 0 : STARTS[s]);
        }
        const double cost = levenberg_minimize(&squares, unknowns, SCOUTING_STEPS);
        if (cost < least_cost) {
            least_cost = cost;
            memcpy(best, unknowns, sizeof best);
        }
    }
    levenberg_minimize(&squares, best, FINAL_STEPS);
    double *errors = ALLOCATE(double, squares.error_count);
    problem->allows_prompt = false;
    errors_at(problem, best, errors);
    StringFit fit = problem->fit;
    modes_choose(tracks, envelopes, key, &fit);
    free(errors);
    free(problem);
    free(envelopes);
    return fit;
}
