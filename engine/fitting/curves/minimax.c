#include "engine/fitting/curves/minimax.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/curves/refine.h"
#include "engine/numeric/linear_program.h"
#include "engine/numeric/orthogonal_basis.h"

enum {
    FEWEST_ROUNDS = 10,
    SPARE_ROUNDS = 256, /* Shared out among the unknowns, since a small problem's are quick. */
    HIGHEST_POWER = 18,
    REFINING_STEPS = 15,
    CONSTRAINT_KINDS = 3 /* Above, below, and on the denominator. */
};

static const double LEAST_POWER = 1e-14, LEAST_WEIGHT = 1e-3;
/* The fitted power stays above this part of the target's, since it must not turn negative. */
static const double LEAST_SHARE = 1e-2;
/* A denominator that shrinks faster than this in a round is apt to cross zero between points. */
static const double LEAST_SHRINK = 0.03;
static const double SETTLED = 1e-4, EXACT = 1e-9;

typedef struct {
    MinimaxError kind;
    size_t count, zeros, poles;
    const double *angles;
    double *cosines, *goal, *weights; /* The goal is a power, with a peak of 1. */
    double *fitted, *denominator;     /* The ratio so far. */
} Problem;

/* What the ratio at one point must stay between, and how fast each bound closes in. */
typedef struct {
    double upper, lower;
    double upper_pace, lower_pace;
} Bounds;

static double error_at(const Problem *problem, size_t i, double power)
{
    const double goal = problem->goal[i];
    const double error = problem->kind == MINIMAX_POWER ? power - goal : log(power / goal);
    return isnan(error) ? HUGE_VAL : problem->weights[i] * fabs(error);
}

static double worst_fitted_error(const Problem *problem)
{
    double worst = 0;
    for (size_t i = 0; i < problem->count; i++) {
        worst = fmax(worst, error_at(problem, i, problem->fitted[i]));
    }
    return worst;
}

/* A peak between two points would pass unseen, so each pole's own angle is tried as well. */
static double worst_filter_error(const Problem *problem, const ZeroPole *filter)
{
    double worst = 0;
    for (size_t i = 0; i < problem->count; i++) {
        const double power = squared_magnitude(digital_response(filter, problem->angles[i]));
        worst = fmax(worst, error_at(problem, i, power));
    }
    for (size_t k = 0; k < filter->poles.count; k++) {
        const double angle = fabs(carg(filter->poles.at[k]));
        const double power = squared_magnitude(digital_response(filter, angle));
        size_t after = 1;
        while (after + 1 < problem->count && problem->angles[after] < angle) {
            after++;
        }
        const double nearer =
            fmin(error_at(problem, after - 1, power), error_at(problem, after, power));
        worst = fmax(worst, nearer / 2);
    }
    return worst;
}

static Bounds bounds_at(const Problem *problem, size_t i, double error)
{
    const double goal = problem->goal[i], room = error / problem->weights[i];
    if (problem->kind == MINIMAX_LEVEL) {
        const double nepers = fmin(room, 30), upper = goal * exp(nepers),
                     lower = goal / exp(nepers);
        return (Bounds){upper, lower, nepers * upper, nepers * lower};
    }
    const double least = fmin(LEAST_SHARE * goal, problem->fitted[i]);
    return (Bounds){goal + room, fmax(goal - room, least), room, goal - room > least ? room : 0};
}

/* The unknowns are the numerator's parts, the denominator's, and the gain in error. Each row is
 * relative to the old denominator, and in units of the present error. */
static Matrix build_constraints(const Problem *problem, const Bounds *bounds, const Matrix *top,
                                const Matrix *bottom, double *limits)
{
    const size_t count = problem->count, gain_row = top->columns + bottom->columns;
    Matrix constraints = matrix_create(gain_row + 1, CONSTRAINT_KINDS * count + 1);
    double *mean = matrix_column(&constraints, CONSTRAINT_KINDS * count);
    for (size_t i = 0; i < count; i++) {
        double *above = matrix_column(&constraints, i),
               *below = matrix_column(&constraints, count + i);
        double *positive = matrix_column(&constraints, 2 * count + i);
        const Bounds own = bounds[i];
        const double above_scale = own.upper / own.upper_pace;
        const double below_scale =
            own.upper / (own.lower_pace > 0 ? own.lower_pace : own.upper_pace);
        for (size_t k = 0; k < top->columns; k++) {
            above[k] = above_scale * ENTRY(*top, i, k);
            below[k] = -below_scale * ENTRY(*top, i, k);
        }
        for (size_t k = 0, row = top->columns; k < bottom->columns; k++, row++) {
            above[row] = -above_scale * ENTRY(*bottom, i, k);
            below[row] = below_scale * own.lower / own.upper * ENTRY(*bottom, i, k);
            positive[row] = -ENTRY(*bottom, i, k);
            mean[row] += ENTRY(*bottom, i, k) / (double)count;
        }
        above[gain_row] = 1;
        below[gain_row] = own.lower_pace > 0;
        limits[2 * count + i] = -LEAST_SHRINK;
    }
    limits[CONSTRAINT_KINDS * count] = 1;
    return constraints;
}

static int compare_numbers(const void *a, const void *b)
{
    const double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

/* Spectral factorization: each root in cos(angle) stands for a root in z and its mirror image, of
 * which the inner one is kept. */
static bool factor_power(const OrthogonalBasis *basis, const double *parts, Roots *roots)
{
    double complex cosines[MAX_ROOTS];
    double crossings[MAX_ROOTS], leading = 0;
    size_t count = 0, crossing_count = 0;
    if (!basis_factor(basis, parts, cosines, &count, &leading)) {
        return false;
    }
    Roots outside = {0};
    for (size_t i = 0; i < count; i++) {
        if (cimag(cosines[i]) == 0 && fabs(creal(cosines[i])) < 1) {
            crossings[crossing_count++] = creal(cosines[i]);
        } else {
            outside.at[outside.count++] = cosines[i];
        }
    }
    /* Where the power dips below zero between two points, the dip is turned upward. */
    qsort(crossings, crossing_count, sizeof(double), compare_numbers);
    for (size_t i = 0; i + 1 < crossing_count; i += 2) {
        roots_add(&outside, (crossings[i] + crossings[i + 1]) / 2 +
                                J * ((crossings[i + 1] - crossings[i]) / 2 + 1e-15));
    }
    for (size_t i = 0; i < outside.count; i++) {
        const double complex x = outside.at[i], root = 1 / (x + csqrt(x - 1) * csqrt(x + 1));
        if (cimag(x) >= 0) {
            roots_add(roots, cimag(x) == 0 ? creal(root) : root);
        }
    }
    return true;
}

/* Gives the filter the level of the fitted ratio. */
static void take_gain(const Problem *problem, ZeroPole *filter)
{
    double sum = 0, total = 0;
    filter->gain = 1;
    for (size_t i = 0; i < problem->count; i += 4) {
        const double power = squared_magnitude(digital_response(filter, problem->angles[i]));
        sum += problem->fitted[i] * log(problem->fitted[i] / power);
        total += problem->fitted[i];
    }
    filter->gain = exp(sum / total / 2);
}

/* One linear program. Updates the ratio, and factors it. */
static bool improve(Problem *problem, double error, ZeroPole *filter)
{
    const size_t count = problem->count;
    Bounds *bounds = ALLOCATE(Bounds, count);
    double *top_values = ALLOCATE(double, 2 * count), *bottom_values = top_values + count;
    for (size_t i = 0; i < count; i++) {
        bounds[i] = bounds_at(problem, i, error);
        bottom_values[i] = 1 / problem->denominator[i];
        top_values[i] = bottom_values[i] / bounds[i].upper;
    }
    OrthogonalBasis top = real_basis_create(problem->cosines, top_values, count, problem->zeros);
    OrthogonalBasis bottom =
        real_basis_create(problem->cosines, bottom_values, count, problem->poles);
    double *limits = ALLOCATE(double, (CONSTRAINT_KINDS * count + 1));
    Matrix constraints = build_constraints(problem, bounds, &top.values, &bottom.values, limits);

    double parts[2 * MAX_ROOTS + 3];
    const double *bottom_parts = parts + problem->zeros + 1;
    *filter = (ZeroPole){0};
    const bool solved = maximize_last(&constraints, limits, (double)count, SETTLED / 2, parts) &&
                        factor_power(&top, parts, &filter->zeros) &&
                        factor_power(&bottom, bottom_parts, &filter->poles);
    if (solved) {
        matrix_apply(&top.values, parts, top_values);
        matrix_apply(&bottom.values, bottom_parts, bottom_values);
        for (size_t i = 0; i < count; i++) {
            problem->fitted[i] = fmax(bounds[i].upper * top_values[i] / bottom_values[i], 1e-30);
            problem->denominator[i] *= bottom_values[i];
        }
        take_gain(problem, filter);
    }
    matrix_free(&constraints);
    basis_free(&top);
    basis_free(&bottom);
    free(limits);
    free(top_values);
    free(bounds);
    return solved;
}

static void keep_if_better(const Problem *problem, const ZeroPole *filter, ZeroPole *best,
                           double *least)
{
    const double error = worst_filter_error(problem, filter);
    if (error < *least) {
        *least = error;
        *best = *filter;
    }
}

/* The linear programs are slow to carry a pole far, least of all into the bass. They start from a
 * least-squares fit in which each octave counts alike, refined towards the worst error. */
static double find_start(Problem *problem, const ResponsePoints *points, double peak,
                         ZeroPole *best)
{
    ResponsePoints scaled = response_points_create(points->count);
    for (size_t i = 0; i < scaled.count; i++) {
        const size_t after = max_size(i, 1);
        const double octaves = 1 - points->angles[after - 1] / points->angles[after];
        scaled.angles[i] = points->angles[i];
        scaled.values[i] = points->values[i] / sqrt(peak);
        scaled.weights[i] = octaves * pow(problem->weights[i], 2) /
                            (problem->kind == MINIMAX_LEVEL ? problem->goal[i] : 1);
    }
    *best = (ZeroPole){.gain = M_SQRT1_2};
    double least = worst_filter_error(problem, best);
    ZeroPole current;
    if (fit_steiglitz_mcbride(&scaled, problem->zeros, problem->poles, &current)) {
        digital_stabilize(&current);
        keep_if_better(problem, &current, best, &least);
        for (size_t i = 0; i < scaled.count; i++) {
            scaled.weights[i] = pow(
                problem->weights[i] * (problem->kind == MINIMAX_LEVEL ? 1 : problem->goal[i]), 2);
        }
        for (int power = 2; power <= HIGHEST_POWER && least > EXACT; power *= 3) {
            refine_levels(&scaled, power, REFINING_STEPS, &current);
            keep_if_better(problem, &current, best, &least);
        }
    }
    for (size_t i = 0; i < scaled.count; i++) {
        problem->fitted[i] = squared_magnitude(digital_response(best, scaled.angles[i]));
        problem->denominator[i] =
            squared_magnitude(roots_at(&best->poles, cexp(-J * scaled.angles[i])));
    }
    response_points_free(&scaled);
    return least;
}

bool fit_minimax(const ResponsePoints *points, MinimaxError kind, size_t zeros, size_t poles,
                 ZeroPole *filter)
{
    const size_t count = points->count;
    double *arrays = ALLOCATE(double, 5 * count), heaviest = 0;
    Problem problem = {kind,
                       count,
                       zeros,
                       poles,
                       points->angles,
                       arrays,
                       arrays + count,
                       arrays + 2 * count,
                       arrays + 3 * count,
                       arrays + 4 * count};
    const double peak = response_points_peak_power(points);
    for (size_t i = 0; i < count; i++) {
        heaviest = fmax(heaviest, points->weights[i]);
    }
    for (size_t i = 0; i < count; i++) {
        problem.cosines[i] = cos(points->angles[i]);
        problem.goal[i] = fmax(squared_magnitude(points->values[i]) / peak, LEAST_POWER);
        problem.weights[i] = fmax(sqrt(points->weights[i] / heaviest), LEAST_WEIGHT);
    }
    double least = find_start(&problem, points, peak, filter), error = worst_fitted_error(&problem);
    ZeroPole current;
    const size_t rounds = FEWEST_ROUNDS + SPARE_ROUNDS / (zeros + poles + 4);
    for (size_t round = 0; round < rounds && error > EXACT && improve(&problem, error, &current);
         round++) {
        const double before = error;
        keep_if_better(&problem, &current, filter, &least);
        error = worst_fitted_error(&problem);
        if (error > (1 - SETTLED) * before) {
            break;
        }
    }
    free(arrays);
    filter->gain *= sqrt(peak);
    return zero_pole_is_finite(filter);
}
