#include "engine/fitting/curves/hankel.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/fft.h"
#include "engine/numeric/linear_algebra.h"

enum {
    LONGEST_RESPONSE = 2048,
    SPARE_DIRECTIONS = 24
};

/* The Hankel matrix is far too large to decompose, but Lanczos's method finds the few directions
 * that matter, with an FFT for each product. */
typedef struct {
    Matrix directions; /* Orthonormal. */
    Matrix projected;  /* The Hankel matrix among them. */
} Subspace;

static Subspace find_subspace(const double *response, size_t length, size_t most)
{
    Fft fft = fft_create(fft_size_for(2 * length));
    double complex *spectrum = ALLOCATE(double complex, fft.bins);
    fft_forward(&fft, response, length);
    memcpy(spectrum, fft.spectrum, fft.bins * sizeof *spectrum);

    Matrix directions = matrix_create(length, most + 1), steps = matrix_create(most + 1, most);
    memcpy(directions.at, response, length * sizeof(double));
    const double norm = vector_normalize(directions.at, length);
    size_t count = 0;
    for (double rest = norm; count < most && rest > 1e-12 * norm; count++) {
        fft_forward(&fft, matrix_column(&directions, count), length);
        for (size_t k = 0; k < fft.bins; k++) {
            fft.spectrum[k] = spectrum[k] * conj(fft.spectrum[k]);
        }
        fft_inverse(&fft);
        memcpy(matrix_column(&directions, count + 1), fft.samples, length * sizeof(double));
        matrix_orthonormalize_column(&directions, count + 1, matrix_column(&steps, count));
        rest = ENTRY(steps, count + 1, count);
    }
    directions.columns = count;
    const Subspace subspace = {directions, matrix_create(count, count)};
    for (size_t k = 0; k < count; k++) {
        memcpy(matrix_column(&subspace.projected, k), matrix_column(&steps, k),
               count * sizeof(double));
    }
    matrix_free(&steps);
    free(spectrum);
    fft_destroy(&fft);
    return subspace;
}

/* A step forward in time, within the subspace. */
static Matrix shift_among(const Matrix *directions)
{
    Matrix shift = matrix_create(directions->columns, directions->columns);
    for (size_t column = 0; column < shift.columns; column++) {
        for (size_t row = 0; row < shift.rows; row++) {
            ENTRY(shift, row, column) =
                vector_dot(matrix_column(directions, row), matrix_column(directions, column) + 1,
                           directions->rows - 1);
        }
    }
    return shift;
}

/* The column of the eigenvalue that has `larger` others above it in size. The values rise. */
static size_t column_by_size(const double *values, size_t count, size_t larger)
{
    size_t low = 0, high = count - 1;
    for (size_t i = 0; i < larger; i++) {
        if (-values[low] > values[high]) {
            low++;
        } else {
            high--;
        }
    }
    return -values[low] > values[high] ? low : high;
}

/* Takes the candidates that come closest to being roots of sum(vector[n] z^n). */
static void keep_true_roots(const double complex *candidates, size_t count, const Signal *vector,
                            size_t wanted, Roots *roots)
{
    double *misses = ALLOCATE(double, count);
    for (size_t i = 0; i < count; i++) {
        const double inside = 1 - squared_magnitude(candidates[i]);
        double complex value = 0;
        for (size_t n = vector->length; inside > 0 && n-- > 0;) {
            value = value * candidates[i] + vector->samples[n];
        }
        misses[i] = inside > 0 && cimag(candidates[i]) >= 0 ? cabs(value) * sqrt(inside) : HUGE_VAL;
    }
    for (size_t round = 0; round < count && roots->count < wanted; round++) {
        size_t best = 0;
        for (size_t i = 1; i < count; i++) {
            best = misses[i] < misses[best] ? i : best;
        }
        if (misses[best] < HUGE_VAL &&
            (cimag(candidates[best]) == 0 || roots->count + 1 < wanted)) {
            roots_add(roots, candidates[best]);
        }
        misses[best] = HUGE_VAL;
    }
    free(misses);
}

/* The poles are the roots inside the unit circle of the eigenvector, read as a polynomial. Their
 * inverses are the eigenvalues of the shift, once that is kept from reaching the first sample. */
static bool find_poles(const Matrix *directions, const double *parts, const Signal *vector,
                       size_t wanted, Roots *poles)
{
    const size_t count = directions->columns;
    Matrix shift = shift_among(directions);
    for (size_t column = 0; column < count; column++) {
        double first_sample = 0;
        for (size_t row = 0; row < count; row++) {
            first_sample += ENTRY(*directions, 0, row) * ENTRY(shift, row, column);
        }
        vector_add_scaled(matrix_column(&shift, column), -first_sample / vector->samples[0], parts,
                          count);
    }
    double complex *candidates = ALLOCATE(double complex, count);
    const bool solved = eigenvalues(&shift, candidates, NULL);
    for (size_t i = 0; i < count; i++) {
        candidates[i] = candidates[i] == 0 ? 2 : 1 / candidates[i];
    }
    keep_true_roots(candidates, count, vector, wanted, poles);
    free(candidates);
    matrix_free(&shift);
    return solved;
}

/* The best fit leaves an error of the same size at every frequency: an allpass made of the vector.
 */
static void subtract_error(ResponsePoints *points, size_t fft_size, const Signal *vector,
                           double eigenvalue, double first_lag)
{
    Fft fft = fft_create(fft_size);
    fft_forward(&fft, vector->samples, vector->length);
    for (size_t k = 0; k < points->count; k++) {
        points->values[k] -=
            eigenvalue * cexp(J * (2 * carg(fft.spectrum[k]) - first_lag * points->angles[k]));
    }
    fft_destroy(&fft);
}

/* Finds the poles, and takes the error that they must leave out of `points`. */
static bool reduce(Subspace *subspace, size_t wanted, double first_lag, size_t fft_size,
                   ResponsePoints *points, Roots *poles)
{
    const size_t count = subspace->directions.columns;
    if (count <= wanted) {
        /* The response has no more poles than these. */
        Matrix shift = shift_among(&subspace->directions);
        const bool solved = eigenvalues(&shift, poles->at, NULL);
        poles->count = count;
        matrix_free(&shift);
        return solved;
    }
    double *values = ALLOCATE(double, count);
    Signal vector = signal_silent(subspace->directions.rows, 0);
    bool solved = symmetric_eigenvalues(&subspace->projected, values);
    if (solved) {
        const size_t column = column_by_size(values, count, wanted);
        const double *parts = matrix_column(&subspace->projected, column);
        matrix_apply(&subspace->directions, parts, vector.samples);
        solved = find_poles(&subspace->directions, parts, &vector, wanted, poles);
        subtract_error(points, fft_size, &vector, values[column], first_lag);
    }
    signal_free(&vector);
    free(values);
    return solved;
}

bool fit_hankel(const FitGrid *grid, size_t zeros, size_t poles, ZeroPole *filter)
{
    /* The matrix starts at the first sample that the zeros alone cannot set. */
    const size_t length = min_size(grid->size / 2, LONGEST_RESPONSE);
    double *response = ALLOCATE(double, length);
    for (size_t n = 0; n < length; n++) {
        const size_t lag = n + zeros + 1;
        response[n] = lag >= poles && lag - poles < grid->size / 2 ? grid->impulse[lag - poles] : 0;
    }
    Subspace subspace =
        find_subspace(response, length, min_size(3 * poles + SPARE_DIRECTIONS, length));

    ResponsePoints points = response_points_create(grid->points.count);
    for (size_t k = 0; k < points.count; k++) {
        points.angles[k] = grid->points.angles[k];
        points.values[k] = grid->points.values[k];
        points.weights[k] = k == 0 || k + 1 == points.count ? 0.5 : 1;
    }
    *filter = (ZeroPole){0};
    const double first_lag = (double)zeros - (double)poles + 1;
    const bool solved = reduce(&subspace, poles, first_lag, grid->size, &points, &filter->poles) &&
                        fit_zeros(&points, zeros, 1, filter);
    response_points_free(&points);
    matrix_free(&subspace.directions);
    matrix_free(&subspace.projected);
    free(response);
    return solved;
}
