#include "engine/fitting/curves/refine.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/filters/tone_shape.h"
#include "engine/numeric/levenberg.h"

/* With h = 1 - cos(angle), the power of a pair of roots is (place - h)^2 + width h (2 - h), and
 * that of a single root (2 - h) + width h. Any place from 0 to 2 and any width above 0 is stable,
 * and a pair passes smoothly between real and complex. The unknowns are their logarithms, in
 * effect. */
typedef struct {
    double sign; /* 1 for zeros, -1 for poles. */
    bool is_pair;
    size_t unknown;
} Factor;

typedef struct {
    size_t count, factor_count, unknown_count; /* Unknown 0 is the gain. */
    Factor factors[MAX_ROOTS + 2];
    double *versines, *goals, *scales;
    double *misses; /* Weighted errors in log power, as of the last evaluation. */
    double power;
} Problem;

/* The least width against the place: a Q of about 125. */
static const double LEAST_WIDTH = 3e-5;
static const double LARGEST_UNKNOWN = 30;

static double exp_of(double unknown)
{
    return exp(clamp(unknown, -LARGEST_UNKNOWN, LARGEST_UNKNOWN));
}

static double place_of(const double *own)
{
    return 2 / (1 + exp_of(-own[1]));
}

static double width_of(Factor factor, const double *own)
{
    return exp_of(own[0]) + (factor.is_pair ? LEAST_WIDTH * place_of(own) : 0);
}

static double factor_power(bool is_pair, double place, double width, double h)
{
    return is_pair ? (place - h) * (place - h) + width * h * (2 - h) : 2 - h + width * h;
}

static void errors_at(void *context, const double *unknowns, double *errors)
{
    Problem *problem = context;
    for (size_t i = 0; i < problem->count; i++) {
        errors[i] = 1;
    }
    for (size_t k = 0; k < problem->factor_count; k++) {
        const Factor factor = problem->factors[k];
        const double *own = unknowns + factor.unknown;
        const double place = factor.is_pair ? place_of(own) : 0, width = width_of(factor, own);
        for (size_t i = 0; i < problem->count; i++) {
            const double power = factor_power(factor.is_pair, place, width, problem->versines[i]);
            errors[i] = factor.sign > 0 ? errors[i] * power : errors[i] / power;
        }
    }
    for (size_t i = 0; i < problem->count; i++) {
        const double miss = problem->scales[i] * (log(errors[i]) + unknowns[0] - problem->goals[i]);
        problem->misses[i] = miss;
        errors[i] = miss * pow(fabs(miss), problem->power / 2 - 1);
    }
}

static void slopes_at(void *context, const double *unknowns, const Matrix *slopes)
{
    Problem *problem = context;
    double *by_level = matrix_column(slopes, 0);
    errors_at(problem, unknowns, by_level);
    for (size_t i = 0; i < problem->count; i++) {
        by_level[i] = problem->scales[i] * problem->power / 2 *
                      pow(fabs(problem->misses[i]), problem->power / 2 - 1);
    }
    for (size_t k = 0; k < problem->factor_count; k++) {
        const Factor factor = problem->factors[k];
        const double *own = unknowns + factor.unknown;
        const double place = factor.is_pair ? place_of(own) : 0, width = width_of(factor, own);
        const double width_slope = exp_of(own[0]), place_slope = place * (1 - place / 2);
        for (size_t i = 0; i < problem->count; i++) {
            const double h = problem->versines[i], spread = factor.is_pair ? h * (2 - h) : h;
            const double by_power =
                factor.sign * by_level[i] / factor_power(factor.is_pair, place, width, h);
            ENTRY(*slopes, i, factor.unknown) = by_power * spread * width_slope;
            if (factor.is_pair) {
                ENTRY(*slopes, i, factor.unknown + 1) =
                    by_power * (2 * (place - h) + LEAST_WIDTH * spread) * place_slope;
            }
        }
    }
}

static void add_factor(Problem *problem, double sign, RootPair roots, double *unknowns)
{
    double *own = unknowns + problem->unknown_count;
    problem->factors[problem->factor_count++] =
        (Factor){sign, roots.count == 2, problem->unknown_count};
    problem->unknown_count += roots.count;
    /* The polynomial's values at z = 1 and at z = -1. */
    const double at_zero = fmax(creal((1 - roots.at[0]) * (1 - roots.at[1])), 1e-12);
    const double at_top = fmax(creal((1 + roots.at[0]) * (1 + roots.at[1])), 1e-12);
    if (roots.count == 1) {
        own[0] = 2 * log(at_top / at_zero);
        return;
    }
    const double product = fmax(creal(roots.at[0] * roots.at[1]), -1 + 1e-9);
    own[1] = log(at_zero / at_top);
    const double least = LEAST_WIDTH * place_of(own);
    own[0] = log(fmax(pow((1 - product) / (1 + product), 2) - least, least / 4));
}

static void add_roots_of(Factor factor, const double *own, Roots *roots)
{
    const double root_of_width = sqrt(width_of(factor, own));
    const double product = (1 - root_of_width) / (1 + root_of_width);
    if (!factor.is_pair) {
        roots_add(roots, -product);
        return;
    }
    const double middle = (1 - place_of(own)) * (1 + product) / 2;
    const double complex offset = csqrt(middle * middle - product);
    roots_add(roots, middle + offset);
    if (cimag(offset) == 0) {
        roots_add(roots, middle - offset);
    }
}

/* The gain that leaves no mean error. */
static double mean_miss(const Problem *problem, const double *misses)
{
    return vector_dot(misses, problem->scales, problem->count) /
           vector_dot(problem->scales, problem->scales, problem->count);
}

/* Zeros and poles in turn, so that their running product stays within range. Roots at the origin
 * are free to move too. */
static void load_filter(Problem *problem, const ZeroPole *filter, double *unknowns)
{
    ToneShape inner = shape_of_digital(filter, 1);
    while (inner.zeros.count < filter->zeros.count + filter->delay) {
        roots_add(&inner.zeros, 0);
    }
    while (inner.poles.count < filter->poles.count) {
        roots_add(&inner.poles, 0);
    }
    while (inner.zeros.count + inner.poles.count > 0) {
        if (inner.zeros.count > inner.poles.count) {
            add_factor(problem, 1, roots_take(&inner.zeros, 1, 2), unknowns);
        } else {
            add_factor(problem, -1, roots_take(&inner.poles, 1, 2), unknowns);
        }
    }
}

static ZeroPole filter_of(const Problem *problem, const double *unknowns)
{
    ZeroPole filter = {.gain = exp(unknowns[0] / 2)};
    for (size_t k = 0; k < problem->factor_count; k++) {
        const Factor factor = problem->factors[k];
        const double *own = unknowns + factor.unknown;
        add_roots_of(factor, own, factor.sign > 0 ? &filter.zeros : &filter.poles);
        /* The factor's amplitude, against that of its polynomial in 1/z. */
        const double scale = (1 + sqrt(width_of(factor, own))) / (factor.is_pair ? 2 : M_SQRT2);
        filter.gain *= pow(scale, factor.sign);
    }
    return filter;
}

void refine_levels(const ResponsePoints *points, double power, int steps, ZeroPole *filter)
{
    const size_t count = points->count;
    double *arrays = ALLOCATE(double, 5 * count), unknowns[2 * MAX_ROOTS + 2] = {0};
    Problem problem = {.count = count,
                       .unknown_count = 1,
                       .versines = arrays,
                       .goals = arrays + count,
                       .scales = arrays + 2 * count,
                       .misses = arrays + 3 * count,
                       .power = power};
    const double floor = 1e-20 * response_points_peak_power(points);
    for (size_t i = 0; i < count; i++) {
        problem.versines[i] = 2 * pow(sin(points->angles[i] / 2), 2);
        problem.goals[i] = log(squared_magnitude(points->values[i]) + floor);
        problem.scales[i] = sqrt(points->weights[i]);
    }
    load_filter(&problem, filter, unknowns);
    errors_at(&problem, unknowns, arrays + 4 * count);
    unknowns[0] = -mean_miss(&problem, problem.misses);

    /* The solver's damping expects errors of about 1. */
    errors_at(&problem, unknowns, arrays + 4 * count);
    double worst = 1e-6;
    for (size_t i = 0; i < count; i++) {
        worst = fmax(worst, fabs(problem.misses[i]));
    }
    for (size_t i = 0; i < count; i++) {
        problem.scales[i] /= worst;
    }
    levenberg_descend(&(LeastSquares){problem.unknown_count, count, errors_at, &problem}, slopes_at,
                      unknowns, steps);
    const ZeroPole refined = filter_of(&problem, unknowns);
    if (zero_pole_is_finite(&refined)) {
        *filter = refined;
        digital_stabilize(filter);
    }
    free(arrays);
}
