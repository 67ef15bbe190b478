#include "engine/fitting/filters/equation_error.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/linear_algebra.h"
#include "engine/numeric/orthogonal_basis.h"

enum {
    MAX_ITERATIONS = 30,
    MAX_STALLS = 3
};

ResponsePoints response_points_create(size_t count)
{
    return (ResponsePoints){count, ALLOCATE(double, count), ALLOCATE(double complex, count),
                            ALLOCATE(double, count)};
}

void response_points_free(ResponsePoints *points)
{
    free(points->angles);
    free(points->values);
    free(points->weights);
    *points = (ResponsePoints){0};
}

double response_points_peak_power(const ResponsePoints *points)
{
    double peak = 0;
    for (size_t i = 0; i < points->count; i++) {
        peak = fmax(peak, squared_magnitude(points->values[i]));
    }
    return peak;
}

/* The two sides of weight (A H - B) / earlier, with A and B as polynomials in z. Each point is
 * turned by the phase of H / earlier * z^earlier.count, so that once A is close to `earlier`, its
 * real row is the error in amplitude and its imaginary row the error in phase. */
static void create_bases(const ResponsePoints *points, size_t zeros, size_t poles,
                         const Roots *earlier, OrthogonalBasis *b_side, OrthogonalBasis *a_side)
{
    const size_t count = points->count;
    double complex *z = ALLOCATE(double complex, 3 * count);
    double complex *b_weights = z + count, *a_weights = b_weights + count;
    for (size_t i = 0; i < count; i++) {
        const double angle = points->angles[i];
        const double magnitude = cabs(points->values[i]);
        z[i] = cexp(J * angle);
        const double complex weight = sqrt(points->weights[i]) / roots_at(earlier, conj(z[i]));
        const double complex turn = magnitude > 0 ? conj(points->values[i]) / magnitude : 1;
        b_weights[i] = weight * turn * cexp(-J * (angle * (double)zeros));
        a_weights[i] = weight * magnitude * cexp(-J * (angle * (double)poles));
    }
    *b_side = complex_basis_create(z, b_weights, count, zeros);
    *a_side = complex_basis_create(z, a_weights, count, poles);
    free(z);
}

/* Least squares for the last column in terms of the others. Gram-Schmidt leaves a small triangle
 * for LAPACK, and skips the first `orthonormal` columns. */
static bool solve_for_last_column(Matrix *system, size_t orthonormal, double *solution)
{
    const size_t unknowns = system->columns - 1;
    Matrix triangle = matrix_create(unknowns, unknowns);
    double parts[2 * MAX_ROOTS + 2];
    for (size_t column = 0; column <= unknowns; column++) {
        if (column < orthonormal) {
            ENTRY(triangle, column, column) = 1;
            continue;
        }
        matrix_orthonormalize_column(system, column, parts);
        if (column < unknowns) {
            memcpy(matrix_column(&triangle, column), parts, (column + 1) * sizeof(double));
        }
    }
    const bool solved = solve_least_squares(&triangle, parts, solution);
    matrix_free(&triangle);
    return solved;
}

/* Solves b_side b = a_side a, where the last part of `a` is 1. */
static bool solve_sides(const Matrix *b_side, const Matrix *a_side, double phase_weight, double *b,
                        double *a)
{
    const size_t rows = b_side->rows, poles = a_side->columns - 1;
    Matrix system = matrix_create(rows, b_side->columns + a_side->columns);
    memcpy(system.at, b_side->at, rows * b_side->columns * sizeof(double));
    memcpy(matrix_column(&system, b_side->columns), a_side->at,
           rows * a_side->columns * sizeof(double));
    const double phase_scale = sqrt(phase_weight);
    for (size_t i = 1; phase_weight != 1 && i < rows * system.columns; i += 2) {
        system.at[i] *= phase_scale;
    }
    double solution[2 * MAX_ROOTS + 1];
    const bool solved =
        solve_for_last_column(&system, phase_weight == 1 ? b_side->columns : 0, solution);
    memcpy(b, solution, b_side->columns * sizeof(double));
    for (size_t k = 0; k < poles; k++) {
        a[k] = -solution[b_side->columns + k];
    }
    a[poles] = 1;
    matrix_free(&system);
    return solved;
}

bool refit_equation_error(const ResponsePoints *points, size_t zeros, size_t poles,
                          const Roots *earlier, double phase_weight, ZeroPole *filter)
{
    if (2 * points->count <= zeros + poles + 1) {
        return false;
    }
    OrthogonalBasis b_side, a_side;
    create_bases(points, zeros, poles, earlier, &b_side, &a_side);
    double b[MAX_ROOTS + 1], a[MAX_ROOTS + 1], b_leading = 0, a_leading = 1;
    const bool solved =
        solve_sides(&b_side.values, &a_side.values, phase_weight, b, a) &&
        basis_factor(&b_side, b, filter->zeros.at, &filter->zeros.count, &b_leading) &&
        basis_factor(&a_side, a, filter->poles.at, &filter->poles.count, &a_leading);
    basis_free(&b_side);
    basis_free(&a_side);
    if (!solved) {
        return false;
    }
    filter->gain = b_leading / a_leading;
    filter->delay = zeros - filter->zeros.count;
    return zero_pole_is_finite(filter);
}

bool fit_equation_error(const ResponsePoints *points, size_t zeros, size_t poles, ZeroPole *filter)
{
    return refit_equation_error(points, zeros, poles, &(Roots){0}, 1, filter);
}

static double output_error(const ResponsePoints *points, const ZeroPole *filter)
{
    double sum = 0;
    for (size_t i = 0; i < points->count; i++) {
        const double complex fitted = digital_response(filter, points->angles[i]);
        sum += points->weights[i] * squared_magnitude(fitted - points->values[i]);
    }
    return sum;
}

bool fit_steiglitz_mcbride(const ResponsePoints *points, size_t zeros, size_t poles,
                           ZeroPole *filter)
{
    if (!fit_equation_error(points, zeros, poles, filter)) {
        return false;
    }
    double least = output_error(points, filter);
    ZeroPole current = *filter;
    for (int step = 0, stalls = 0; poles > 0 && step < MAX_ITERATIONS && stalls < MAX_STALLS;
         step++) {
        digital_stabilize(&current);
        const Roots earlier = current.poles;
        if (!refit_equation_error(points, zeros, poles, &earlier, 1, &current)) {
            break;
        }
        const double error = output_error(points, &current);
        stalls = error < 0.99 * least ? 0 : stalls + 1;
        if (error < least) {
            least = error;
            *filter = current;
        }
    }
    return true;
}

bool fit_zeros(const ResponsePoints *points, size_t zeros, double phase_weight, ZeroPole *filter)
{
    /* This is a fit of B alone to A H, with the error divided by A. */
    ResponsePoints scaled = *points;
    scaled.values = ALLOCATE(double complex, points->count);
    scaled.weights = ALLOCATE(double, points->count);
    const Roots poles = filter->poles;
    for (size_t i = 0; i < points->count; i++) {
        const double complex a = roots_at(&poles, cexp(-J * points->angles[i]));
        scaled.values[i] = points->values[i] * a;
        scaled.weights[i] = points->weights[i] / squared_magnitude(a);
    }
    const bool solved = refit_equation_error(&scaled, zeros, 0, &(Roots){0}, phase_weight, filter);
    filter->poles = poles;
    free(scaled.values);
    free(scaled.weights);
    return solved;
}
