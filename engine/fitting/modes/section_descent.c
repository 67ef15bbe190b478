#include "engine/fitting/modes/section_descent.h"

#include <string.h>

#include "engine/base/invariant.h"
#include "engine/fitting/modes/isolation.h"
#include "engine/fitting/modes/series_form.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/spectrum.h"
#include "engine/numeric/linear_algebra.h"

/* The cost is late energy / energy^p. At 0, a section would gain by digging a hole where nothing
 * rings; at 1, by lifting whatever is early. */
static const double ENERGY_EXPONENT = 0.7;
static const double SHORTEST_LENGTH_S = 0.008, LONGEST_LENGTH_S = 0.1;
static const double WORTHWHILE_GAIN = 2e-4;

/* A mode that is not measured may be this wide, or have this Q; beyond, it is an equalizer. */
static const double WIDE_MODE_HZ = 30, WIDE_MODE_Q = 12;

/* The parameters of a step: frequency and bandwidth of the isolation, then of the pole. */
enum {
    PARAMETERS = 4
};

/* The normal equations of a step, with the gradient as the last column. */
typedef double Products[PARAMETERS][PARAMETERS + 1];

typedef struct {
    double late, energy, cost;
} Score;

static Score score_of(double late, double whole)
{
    return (Score){late, whole, late / pow(whole, ENERGY_EXPONENT)};
}

static double late_energy(const Descent *descent)
{
    return descent->cost * pow(descent->energy, ENERGY_EXPONENT);
}

static void rescore(Descent *descent)
{
    double late = 0, whole = 0;
    for (size_t n = 0; n < descent->residual.length; n++) {
        const double power = descent->residual.samples[n] * descent->residual.samples[n];
        late += descent->weights.samples[n] * power;
        whole += power;
    }
    descent->energy = whole;
    descent->cost = score_of(late, whole).cost;
}

Descent descent_create(const Signal *band, const PoleRange *range, const BodyModes *modes)
{
    Descent descent = {.band = band, .range = *range, .modes = *modes};
    descent.body_peak_db = spectrum_peak_db(band);
    descent.weights = signal_silent(band->length, band->rate_hz);
    descent.undone = signal_silent(band->length, band->rate_hz);
    descent.trial = signal_silent(band->length, band->rate_hz);
    descent_refresh(&descent);
    descent_follow_length(&descent);
    return descent;
}

void descent_destroy(Descent *descent)
{
    signal_free(&descent->residual);
    signal_free(&descent->weights);
    signal_free(&descent->undone);
    signal_free(&descent->trial);
}

void descent_refresh(Descent *descent)
{
    isolation_moderate(&descent->modes, descent->band, &descent->range, descent->body_peak_db);
    signal_free(&descent->residual);
    descent->residual = series_residual(descent->band, &descent->modes);
    rescore(descent);
}

void descent_follow_length(Descent *descent)
{
    descent->length_s =
        clamp(0.9 * energy_time_s(&descent->residual, -30), SHORTEST_LENGTH_S, LONGEST_LENGTH_S);
    for (size_t n = 0; n < descent->weights.length; n++) {
        /* A smooth step, then a slow climb that gives weak but lasting modes their due. */
        const double time = (double)n / (descent->band->rate_hz * descent->length_s);
        const double rise = time * time * time * time * time * time;
        descent->weights.samples[n] = rise / (1 + rise) * (1 + 0.1 * (time < 20 ? time : 20));
    }
    rescore(descent);
}

/* Puts `input` through `taps` and both pairs into `trial`. */
static Score try_filter(Descent *descent, const Signal *input, PolePair taps, Resonance zeros,
                        Resonance poles)
{
    const PolePair b = resonance_pair(zeros, input->rate_hz),
                   a = resonance_pair(poles, input->rate_hz);
    const double *in = input->samples, *weights = descent->weights.samples;
    double *out = descent->trial.samples;
    double u1 = 0, u2 = 0, x1 = 0, x2 = 0, y1 = 0, y2 = 0, late = 0, whole = 0;
    for (size_t n = 0; n < input->length; n++) {
        const double u = in[n];
        const double x = u + taps.a1 * u1 + taps.a2 * u2;
        const double y = (x + b.a1 * x1 + b.a2 * x2 - a.a2 * y2) - a.a1 * y1;
        out[n] = y;
        late += weights[n] * (y * y);
        whole += y * y;
        u2 = u1;
        u1 = u;
        x2 = x1;
        x1 = x;
        y2 = y1;
        y1 = y;
    }
    return score_of(late, whole);
}

static Score try_section(Descent *descent, Resonance zeros, Resonance poles)
{
    return try_filter(descent, &descent->residual, (PolePair){0}, zeros, poles);
}

static void accept_trial(Descent *descent, Score score)
{
    const Signal old = descent->residual;
    descent->residual = descent->trial;
    descent->trial = old;
    descent->energy = score.energy;
    descent->cost = score.cost;
}

void descent_add(Descent *descent, BodyMode mode)
{
    accept_trial(descent, try_section(descent, mode.pole, mode.isolation));
    INVARIANT(descent->modes.count < sizeof descent->modes.at / sizeof mode);
    descent->modes.at[descent->modes.count++] = mode;
}

void descent_take(Descent *descent, size_t index)
{
    const BodyMode *mode = &descent->modes.at[index];
    accept_trial(descent, try_section(descent, mode->isolation, mode->pole));
    body_modes_remove(&descent->modes, index);
}

double descent_cost_without(Descent *descent, size_t index)
{
    const BodyMode *mode = &descent->modes.at[index];
    return try_section(descent, mode->isolation, mode->pole).cost;
}

/* One lane for the isolation's pair of coefficients, and one for the pole's. */
typedef double Lanes __attribute__((vector_size(2 * sizeof(double))));

/* The residual's derivatives with respect to a pair's coefficients are the residual through that
 * pair as poles, one and two samples late, and negated for the isolation. Leaves the residual
 * without the mode's zeros in `undone`. */
static void correlate(Descent *descent, const BodyMode *mode, Products products)
{
    const PolePair isolation = resonance_pair(mode->isolation, descent->band->rate_hz);
    const PolePair pole = resonance_pair(mode->pole, descent->band->rate_hz);
    const Lanes a1 = {isolation.a1, pole.a1}, a2 = {isolation.a2, pole.a2};
    const double share = ENERGY_EXPONENT * late_energy(descent) / descent->energy;
    const double *residual = descent->residual.samples, *weights = descent->weights.samples;
    double *undone = descent->undone.samples;
    Lanes y1 = {0}, y2 = {0}, slope1 = {0}, slope2 = {0};
    Lanes own11 = {0}, own12 = {0}, own22 = {0}, cross11 = {0}, cross12 = {0}, cross22 = {0};
    for (size_t n = 0; n < descent->residual.length; n++) {
        const Lanes weighted1 = weights[n] * y1, weighted2 = weights[n] * y2;
        const Lanes swapped1 = {y1[1], y1[0]}, swapped2 = {y2[1], y2[0]};
        own11 += weighted1 * y1;
        own12 += weighted1 * y2;
        own22 += weighted2 * y2;
        cross11 += weighted1 * swapped1;
        cross12 += weighted1 * swapped2;
        cross22 += weighted2 * swapped2;
        const double pull = (weights[n] - share) * residual[n];
        slope1 += pull * y1;
        slope2 += pull * y2;
        const Lanes y = (residual[n] - a2 * y2) - a1 * y1;
        undone[n] = y[1];
        y2 = y1;
        y1 = y;
    }
    const Products sums = {
        {own11[0], own12[0], -cross11[0], -cross12[0], -slope1[0]},
        {own12[0], own22[0], -cross12[1], -cross22[0], -slope2[0]},
        {-cross11[0], -cross12[1], own11[1], own12[1], slope1[1]},
        {-cross12[0], -cross22[0], own12[1], own22[1], slope2[1]},
    };
    memcpy(products, sums, sizeof sums);
}

/* Turns products for coefficients into products for frequencies and bandwidths. */
static void change_parameters(const BodyMode *mode, double rate_hz, Products products)
{
    const Resonance resonances[2] = {mode->isolation, mode->pole};
    for (size_t k = 0; k < PARAMETERS; k += 2) {
        const double complex pole = resonance_pole(resonances[k / 2], rate_hz);
        const double a1_by_frequency = 2 * cimag(pole) * TWO_PI / rate_hz;
        const double a1_by_bandwidth = creal(pole) * TWO_PI / rate_hz;
        const double a2_by_bandwidth = -squared_magnitude(pole) * TWO_PI / rate_hz;
        for (size_t j = 0; j <= PARAMETERS; j++) {
            products[k + 1][j] =
                a1_by_bandwidth * products[k][j] + a2_by_bandwidth * products[k + 1][j];
            products[k][j] *= a1_by_frequency;
        }
        for (size_t i = 0; i < PARAMETERS; i++) {
            products[i][k + 1] =
                a1_by_bandwidth * products[i][k] + a2_by_bandwidth * products[i][k + 1];
            products[i][k] *= a1_by_frequency;
        }
    }
}

/* The mode after a damped step in the parameters that are `loose`. */
static BodyMode moved_mode(const BodyMode *mode, Products products, const bool loose[PARAMETERS],
                           double damping)
{
    double matrix[PARAMETERS * PARAMETERS], step[PARAMETERS];
    for (size_t i = 0; i < PARAMETERS; i++) {
        for (size_t j = 0; j < PARAMETERS; j++) {
            matrix[i * PARAMETERS + j] = loose[i] && loose[j] ? products[i][j] : i == j;
        }
        matrix[i * PARAMETERS + i] *= 1 + damping;
        step[i] = loose[i] ? -products[i][PARAMETERS] : 0;
    }
    BodyMode moved = *mode;
    if (solve_positive_definite(&(Matrix){PARAMETERS, PARAMETERS, matrix}, step)) {
        Resonance *resonances[2] = {&moved.isolation, &moved.pole};
        for (size_t k = 0; k < 2; k++) {
            const double width_hz = resonances[k]->bandwidth_hz;
            resonances[k]->frequency_hz += clamp(step[2 * k], -width_hz, width_hz);
            resonances[k]->bandwidth_hz += clamp(step[2 * k + 1], -0.7 * width_hz, 2 * width_hz);
        }
    }
    return moved;
}

Resonance descent_limit_pole(const Descent *descent, Resonance pole)
{
    pole = pole_range_limit(&descent->range, pole);
    pole.bandwidth_hz =
        fmin(pole.bandwidth_hz, fmax(WIDE_MODE_HZ, pole.frequency_hz / WIDE_MODE_Q));
    return pole;
}

/* The same within the limits: a parameter that is pressed against one is held. */
static BodyMode limited_step(const Descent *descent, size_t index, Products products,
                             double damping)
{
    const BodyMode *mode = &descent->modes.at[index];
    bool loose[PARAMETERS] = {true, true, !mode->measured, !mode->measured};
    BodyMode limited = *mode;
    for (size_t attempt = 0; attempt < 2; attempt++) {
        const BodyMode moved = moved_mode(mode, products, loose, damping);
        limited = moved;
        if (!mode->measured) {
            limited.pole = descent_limit_pole(descent, moved.pole);
        }
        isolation_limit(&limited, &descent->range);
        loose[0] = limited.isolation.frequency_hz == moved.isolation.frequency_hz;
        loose[1] = limited.isolation.bandwidth_hz == moved.isolation.bandwidth_hz;
        loose[3] = loose[3] && limited.pole.bandwidth_hz == moved.pole.bandwidth_hz;
    }
    return limited;
}

bool descent_step(Descent *descent, size_t index)
{
    BodyMode *mode = &descent->modes.at[index];
    Products products;
    correlate(descent, mode, products);
    change_parameters(mode, descent->band->rate_hz, products);
    const double dampings[] = {1e-3, 1};
    for (size_t attempt = 0; attempt < 2; attempt++) {
        const BodyMode moved = limited_step(descent, index, products, dampings[attempt]);
        if (!mode->measured && body_modes_crowd(&descent->modes, moved.pole, index)) {
            continue;
        }
        const Score score = try_filter(descent, &descent->undone,
                                       resonance_pair(moved.pole, descent->band->rate_hz),
                                       mode->isolation, moved.isolation);
        /* A step that only lifts the early part would lower the cost too, and shorten nothing. */
        if (score.cost < descent->cost && score.late < late_energy(descent)) {
            const bool worthwhile = score.cost < (1 - WORTHWHILE_GAIN) * descent->cost;
            accept_trial(descent, score);
            *mode = moved;
            return worthwhile;
        }
    }
    return false;
}

void descent_sweep(Descent *descent)
{
    for (size_t i = 0; i < descent->modes.count; i++) {
        descent_step(descent, i);
    }
}
