/* The fit is of levels in dB, as they are heard; a real partial's phase also holds the pitch's
 * wandering, which no fixed modes follow. Modes are added one at a time. Each starts from the best
 * points of a grid of beat rates and decays, on which its amplitude is a linear problem. */
#include "engine/fitting/partials/beat_fit.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/levenberg.h"

#define DB_PER_LOG_POWER (10 / M_LN10)
#define LONGEST_S 3.0
#define EARLY_S 0.3 /* From here on, each doubling of time counts alike... */
#define LATE_S 1.8  /* ...until here. Few notes are held longer. */

/* A mode that outlasted the law by more would be a guess about what was not recorded. */
#define LEAST_LOSS_SHARE 0.3
#define LEAST_LOSS_DB_PER_S 2.0
#define MOST_LOSS_DB_PER_S 400.0

#define SLOWEST_BEAT_HZ 0.2
#define FASTEST_BEAT_HZ 16.0

/* Each of these costs as much as an error of 1 dB. Modes far stronger than the partial itself would
 * nearly cancel, and burst out when a parameter changed one of them. */
#define MISTUNING_CENTS 4.0
#define OVERSIZE 1.8
#define STRONGEST_PAIR 0.9
#define LOSS_STRAYING 12.0 /* In nepers of the ratio to the law's. */

#define PERFECT_DB2 0.004
#define WORTHWHILE 0.9 /* A further mode must leave less than this share of the error. */

enum {
    MAX_POINTS = 256,
    TUNING_MOMENTS = 4,
    BEAT_RATES = 22,
    STARTS = 3,
    SCOUTING_STEPS = 5,
    FINAL_STEPS = 20,
};

/* The unknowns of one mode. The loop's has the first alone, and comes before the others. */
enum {
    LOG_AMPLITUDE,
    PHASE,
    LOG_LOSS,
    OFFSET_HZ,
    MODE_UNKNOWNS,
    MAX_UNKNOWNS = 1 + MOST_FREE_MODES * MODE_UNKNOWNS,
};

static const double TUNING_MOMENTS_S[TUNING_MOMENTS] = {0.1, 0.3, 0.7, 1.5};

typedef struct {
    const BeatProblem *problem;
    size_t count; /* Of points. Powers are against the partial's peak. */
    double step_s, peak, floor;
    double goals[MAX_POINTS], backgrounds[MAX_POINTS], weights[MAX_POINTS];
    double law_loss, least_loss; /* Nepers a second. */
    double hz_per_cent;
    bool is_balanced; /* Only the modes' real part counts, which moves no phase. */
    size_t free_count;
    /* At the unknowns last seen. The loop's mode is the first. */
    double complex terms[MOST_FREE_MODES + 1][MAX_POINTS], sums[MAX_POINTS];
} Fit;

typedef struct {
    double at[MAX_UNKNOWNS];
    double cost;
} Trial;

typedef struct {
    double amplitude, phase, loss, offset_hz;
} Term;

static size_t place_of(size_t mode, size_t unknown)
{
    return mode == 0 ? 0 : 1 + (mode - 1) * MODE_UNKNOWNS + unknown;
}

static Term term_of(const Fit *fit, const double *unknowns, size_t mode)
{
    const double *own = unknowns + place_of(mode, 0);
    const double amplitude = exp(clamp(own[LOG_AMPLITUDE], -20, 5));
    if (mode == 0) {
        return (Term){fit->problem->is_in_loop ? amplitude : 0, 0, fit->law_loss, 0};
    }
    return (Term){amplitude, own[PHASE],
                  fit->least_loss + fmin(exp(own[LOG_LOSS]), MOST_LOSS_DB_PER_S * NEPERS_PER_DB),
                  clamp(own[OFFSET_HZ], -2 * FASTEST_BEAT_HZ, 2 * FASTEST_BEAT_HZ)};
}

static void trace(const Fit *fit, Term term, double complex *values)
{
    const double complex step = cexp((J * TWO_PI * term.offset_hz - term.loss) * fit->step_s);
    double complex value = term.amplitude * cexp(J * term.phase);
    for (size_t k = 0; k < fit->count; k++) {
        values[k] = value;
        value *= step;
    }
}

static void add_up(Fit *fit, const double *unknowns)
{
    memset(fit->sums, 0, fit->count * sizeof *fit->sums);
    for (size_t mode = 0; mode <= fit->free_count; mode++) {
        trace(fit, term_of(fit, unknowns, mode), fit->terms[mode]);
        for (size_t k = 0; k < fit->count; k++) {
            fit->sums[k] += fit->is_balanced ? creal(fit->terms[mode][k]) : fit->terms[mode][k];
        }
    }
}

/* A pair that outshone the mode between them would be heard as two pitches, both wrong. */
static double outshining(const Fit *fit, Term middle, Term pair, double time_s)
{
    const double floor = sqrt(fit->floor);
    const double ratio = pair.amplitude * exp(-pair.loss * time_s) /
                         (middle.amplitude * exp(-middle.loss * time_s) + floor);
    const double cents = fabs(pair.offset_hz) / fit->hz_per_cent;
    return log1p(pow(ratio / STRONGEST_PAIR, 4)) * cents / (cents + MISTUNING_CENTS);
}

/* What keeps the modes in tune, small and near the law. Returns how many errors that makes. */
static size_t restrain(const Fit *fit, const double *unknowns, double *errors)
{
    double powers[TUNING_MOMENTS] = {0};
    size_t count = TUNING_MOMENTS;
    memset(errors, 0, TUNING_MOMENTS * sizeof *errors);
    for (size_t mode = 0; mode <= fit->free_count; mode++) {
        const Term term = term_of(fit, unknowns, mode);
        for (size_t m = 0; m < TUNING_MOMENTS && !fit->is_balanced; m++) {
            const double power =
                term.amplitude * term.amplitude * exp(-2 * term.loss * TUNING_MOMENTS_S[m]);
            errors[m] += power * (term.offset_hz - fit->problem->offset_hz);
            powers[m] += power;
        }
        for (size_t m = 0; m < TUNING_MOMENTS && fit->is_balanced && mode > 0; m++) {
            errors[m] += outshining(fit, term_of(fit, unknowns, 0), term, TUNING_MOMENTS_S[m]);
        }
        errors[count++] = pow(term.amplitude / OVERSIZE, 3);
        errors[count++] = log(term.loss / fit->law_loss) / LOSS_STRAYING;
    }
    for (size_t m = 0; m < TUNING_MOMENTS && !fit->is_balanced; m++) {
        errors[m] /=
            (powers[m] + fit->floor) * fit->hz_per_cent * MISTUNING_CENTS * sqrt(TUNING_MOMENTS);
    }
    return count;
}

static double power_at(const Fit *fit, size_t k)
{
    return squared_magnitude(fit->sums[k]) + fit->backgrounds[k];
}

static void errors_at(void *context, const double *unknowns, double *errors)
{
    Fit *fit = context;
    add_up(fit, unknowns);
    for (size_t k = 0; k < fit->count; k++) {
        errors[k] = fit->weights[k] * (log(power_at(fit, k)) - fit->goals[k]);
    }
    restrain(fit, unknowns, errors + fit->count);
}

static void slopes_at(void *context, const double *unknowns, const Matrix *slopes)
{
    const double probe = 1e-5;
    Fit *fit = context;
    add_up(fit, unknowns);
    for (size_t mode = 0; mode <= fit->free_count; mode++) {
        const double free_loss = term_of(fit, unknowns, mode).loss - fit->least_loss;
        double *column = matrix_column(slopes, place_of(mode, 0));
        for (size_t k = 0; k < fit->count; k++) {
            const double complex pull =
                2 * fit->weights[k] / power_at(fit, k) * (conj(fit->sums[k]) * fit->terms[mode][k]);
            const double time_s = (double)k * fit->step_s;
            column[k] = creal(pull);
            if (mode > 0) {
                column[PHASE * slopes->rows + k] = -cimag(pull);
                column[LOG_LOSS * slopes->rows + k] = -creal(pull) * free_loss * time_s;
                column[OFFSET_HZ * slopes->rows + k] = -cimag(pull) * TWO_PI * time_s;
            }
        }
    }
    double here[TUNING_MOMENTS + 2 * (MOST_FREE_MODES + 1)];
    const size_t count = restrain(fit, unknowns, here);
    for (size_t u = 0; u < slopes->columns; u++) {
        double moved[MAX_UNKNOWNS];
        double *rest = matrix_column(slopes, u) + fit->count;
        memcpy(moved, unknowns, slopes->columns * sizeof *moved);
        moved[u] += probe;
        restrain(fit, moved, rest);
        for (size_t e = 0; e < count; e++) {
            rest[e] = (rest[e] - here[e]) / probe;
        }
    }
}

static void descend(Fit *fit, Trial *trial, int steps)
{
    const LeastSquares squares = {1 + fit->free_count * MODE_UNKNOWNS,
                                  fit->count + TUNING_MOMENTS + 2 * (fit->free_count + 1),
                                  errors_at, fit};
    trial->cost = levenberg_descend(&squares, slopes_at, trial->at, steps);
}

/* The best amplitude and phase for a weak further mode, and how much error it would take away. The
 * partial's level is left free, since the other modes will make way. */
static double try_term(const Fit *fit, const double *errors, Term *term)
{
    double complex values[MAX_POINTS];
    trace(fit, *term, values);
    double xx = 0, xy = 0, yy = 0, xe = 0, ye = 0, xw = 0, yw = 0, ww = 0;
    for (size_t k = 0; k < fit->count; k++) {
        const double weight = fit->weights[k];
        const double complex pull =
            2 * weight / power_at(fit, k) * (conj(fit->sums[k]) * values[k]);
        const double x = creal(pull), y = -cimag(pull);
        xx += x * x, xy += x * y, yy += y * y;
        xe -= x * errors[k], ye -= y * errors[k];
        xw += x * weight, yw += y * weight, ww += weight * weight;
    }
    const double ridge = 1 + 0.003 * (xx + yy);
    xx += ridge - xw * xw / ww, xy -= xw * yw / ww, yy += ridge - yw * yw / ww;
    const double complex amplitude =
        (yy * xe - xy * ye + J * (xx * ye - xy * xe)) / (xx * yy - xy * xy);
    term->amplitude = clamp(cabs(amplitude), 1e-4, 0.7);
    term->phase = carg(amplitude);
    return creal(amplitude) * xe + cimag(amplitude) * ye;
}

static Trial with_term(const Fit *fit, Trial trial, size_t mode, Term term)
{
    double *own = trial.at + place_of(mode, 0);
    own[LOG_AMPLITUDE] = log(term.amplitude);
    own[PHASE] = term.phase;
    own[LOG_LOSS] = log(fmax(term.loss - fit->least_loss, 0.1 * fit->least_loss));
    own[OFFSET_HZ] = term.offset_hz;
    return trial;
}

/* The best further mode among slow, middling and fast beats. */
static void find_starts(Fit *fit, const Trial *so_far, Term starts[STARTS])
{
    static const double LOSS_RATIOS[] = {0.5, 1.2, 3, 8};
    double errors[MAX_POINTS + TUNING_MOMENTS + 2 * (MOST_FREE_MODES + 1)];
    double gains[STARTS] = {-1, -1, -1};
    errors_at(fit, so_far->at, errors);
    const double fastest_hz = fmin(FASTEST_BEAT_HZ, 0.3 / fit->step_s);
    for (int rate = 0; rate < BEAT_RATES; rate++) {
        const size_t kind = (size_t)(rate * STARTS / BEAT_RATES);
        const double beat_hz =
            SLOWEST_BEAT_HZ * pow(fastest_hz / SLOWEST_BEAT_HZ, rate / (BEAT_RATES - 1.0));
        /* Only a third mode can tell above from below. */
        const int sides =
            !fit->is_balanced && fit->free_count + fit->problem->is_in_loop > 1 ? 2 : 1;
        for (int side = 0; side < sides; side++) {
            for (size_t l = 0; l < sizeof LOSS_RATIOS / sizeof *LOSS_RATIOS; l++) {
                const double sign = ((size_t)side + fit->problem->number) % 2 ? 1 : -1;
                Term term = {1, 0, LOSS_RATIOS[l] * fit->law_loss,
                             fit->problem->offset_hz + sign * beat_hz};
                const double gain = try_term(fit, errors, &term);
                if (gain > gains[kind]) {
                    gains[kind] = gain;
                    starts[kind] = term;
                }
            }
        }
    }
}

static Trial with_one_more(Fit *fit, const Trial *so_far)
{
    /* The last start takes over from the loop, with a decay of its own. */
    Term starts[STARTS + 1] = {[STARTS] = {0.5, 0, 2 * fit->law_loss, fit->problem->offset_hz}};
    const bool is_first = fit->free_count == 0;
    const bool has_company = !is_first || fit->problem->is_in_loop;
    if (has_company) {
        find_starts(fit, so_far, starts);
    }
    fit->free_count++;
    Trial best = {.cost = HUGE_VAL};
    for (size_t s = has_company ? 0 : STARTS; s < (is_first ? STARTS + 1 : STARTS); s++) {
        Trial trial = with_term(fit, *so_far, fit->free_count, starts[s]);
        trial.at[0] -= s == STARTS ? 1.5 : 0;
        descend(fit, &trial, SCOUTING_STEPS);
        best = trial.cost < best.cost ? trial : best;
    }
    descend(fit, &best, FINAL_STEPS);
    return best;
}

static Sinusoid sinusoid_of(const Fit *fit, Term term, double turn)
{
    return (Sinusoid){term.offset_hz, gain_to_db(term.amplitude) + power_to_db(fit->peak),
                      term.loss / NEPERS_PER_DB,
                      remainder((term.phase + turn) * (180 / M_PI), 360)};
}

/* All modes are turned together, so that the partial starts with the recording's phase. */
static BeatFit result_of(Fit *fit, const Trial *trial)
{
    add_up(fit, trial->at);
    const Envelope *envelope = &fit->problem->envelopes->at[fit->problem->number - 1];
    const double turn = envelope->phase_degrees * (M_PI / 180) - carg(fit->sums[0] + fit->sums[1]);
    BeatFit result = {.error = trial->cost,
                      .own = sinusoid_of(fit, term_of(fit, trial->at, 0), turn)};
    size_t count = 0;
    for (size_t mode = 1; mode <= fit->free_count; mode++) {
        Term term = term_of(fit, trial->at, mode);
        if (fit->is_balanced) {
            term.amplitude /= 2;
            result.modes[count++] = sinusoid_of(
                fit, (Term){term.amplitude, -term.phase, term.loss, -term.offset_hz}, turn);
        }
        result.modes[count++] = sinusoid_of(fit, term, turn);
    }
    result.mode_count = count;
    return result;
}

static void gather_points(Fit *fit)
{
    const BeatProblem *problem = fit->problem;
    const Envelopes *envelopes = problem->envelopes;
    const double complex *heard = tracks_envelope(problem->tracks, problem->number - 1);
    const double *noise = envelopes->at[problem->number - 1].noise;
    fit->count = min_size(min_size(problem->tracks->knot_count, MAX_POINTS),
                          (size_t)(LONGEST_S / fit->step_s) + 1);
    fit->peak = problem->floor_power;
    for (size_t k = 1; k < fit->count; k++) {
        fit->peak = fmax(fit->peak, squared_magnitude(heard[k]));
    }
    fit->floor = problem->floor_power / fit->peak;
    double total = 0;
    size_t audible = 0;
    for (size_t k = 0, cell = 0; k < fit->count; k++) {
        const double time_s = (double)k * fit->step_s;
        cell += cell + 1 < envelopes->cell_count && time_s >= envelopes->edges_s[cell + 1];
        const double power = squared_magnitude(heard[k]) / fit->peak;
        /* Noise is never taken for more than was heard, or no mode could be weak enough. */
        fit->backgrounds[k] = fit->floor + fmin(noise[cell] / fit->peak, power);
        fit->goals[k] = log(power + fit->floor);
        /* The first knot has the attack in it, which is not the modes' doing. */
        fit->weights[k] = (k == 0 ? 0.2 : 1) / ((time_s + EARLY_S) * (1 + pow(time_s / LATE_S, 2)));
        total += fit->weights[k];
        audible = power > fit->floor + 3 * noise[cell] / fit->peak ? k : audible;
    }
    for (size_t k = 0; k < fit->count; k++) {
        fit->weights[k] = DB_PER_LOG_POWER * sqrt(fit->weights[k] / total);
    }
    fit->count = min_size(fit->count, audible + audible / 2 + 4);
}

size_t beat_fit(const BeatProblem *problem, BeatFit fits[MOST_FREE_MODES + 1])
{
    Fit *fit = ALLOCATE(Fit, 1);
    fit->problem = problem;
    fit->step_s = problem->tracks->knot_s;
    fit->law_loss = problem->loss_db_per_s * NEPERS_PER_DB;
    fit->least_loss = fmax(LEAST_LOSS_SHARE * fit->law_loss, LEAST_LOSS_DB_PER_S * NEPERS_PER_DB);
    fit->hz_per_cent = problem->tracks->series.frequency_hz[problem->number - 1] * M_LN2 / 1200;
    fit->is_balanced = problem->number == 1;
    gather_points(fit);

    Trial trial = {0};
    descend(fit, &trial, FINAL_STEPS);
    fits[0] = result_of(fit, &trial);
    size_t count = 1;
    const size_t most = fit->is_balanced ? MOST_PARTIAL_MODES / 2 : MOST_FREE_MODES;
    while (count <= most && trial.cost > PERFECT_DB2) {
        const double cost_before = trial.cost;
        trial = with_one_more(fit, &trial);
        if (!(trial.cost < WORTHWHILE * cost_before)) {
            break;
        }
        fits[count++] = result_of(fit, &trial);
    }
    free(fit);
    return count;
}
