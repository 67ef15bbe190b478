#include "engine/numeric/linear_algebra.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"

/* Directions this much weaker than the strongest are rounding noise, and are left out. */
static const double RANK_TOLERANCE = 1e-14;

/* LAPACK may print, or never return, on an empty or infinite matrix. */
static bool is_usable(const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(numbers[i])) {
            return false;
        }
    }
    return count > 0;
}

static bool real_is_usable(const Matrix *matrix)
{
    return is_usable(matrix->at, matrix->rows * matrix->columns);
}

/* `parts` is 1 for real numbers and 2 for complex ones, which are pairs of doubles. */
static bool least_squares(double *system, size_t rows, size_t columns, size_t parts,
                          const double *goal, double *solution)
{
    memset(solution, 0, parts * columns * sizeof(double));
    if (!is_usable(system, parts * rows * columns) || !is_usable(goal, parts * rows)) {
        return columns == 0;
    }
    const size_t longest = max_size(rows, columns);
    double *vector = ALLOCATE(double, (parts * longest));
    double *norms = ALLOCATE(double, columns);
    lapack_int *pivots = ALLOCATE(lapack_int, columns);
    memcpy(vector, goal, parts * rows * sizeof(double));
    for (size_t column = 0; column < columns; column++) {
        norms[column] = vector_normalize(system + parts * rows * column, parts * rows);
    }
    const lapack_int m = (lapack_int)rows, n = (lapack_int)columns, stride = (lapack_int)longest;
    lapack_int rank = 0;
    const lapack_int status =
        parts == 1
            ? LAPACKE_dgelsy(LAPACK_COL_MAJOR, m, n, 1, system, m, vector, stride, pivots,
                             RANK_TOLERANCE, &rank)
            : LAPACKE_zgelsy(LAPACK_COL_MAJOR, m, n, 1, (double complex *)system, m,
                             (double complex *)vector, stride, pivots, RANK_TOLERANCE, &rank);
    for (size_t i = 0; status == 0 && i < parts * columns; i++) {
        solution[i] = norms[i / parts] > 0 ? vector[i] / norms[i / parts] : 0;
    }
    free(vector);
    free(norms);
    free(pivots);
    return status == 0;
}

bool solve_least_squares(Matrix *system, const double *goal, double *solution)
{
    return least_squares(system->at, system->rows, system->columns, 1, goal, solution);
}

bool solve_complex_least_squares(ComplexMatrix *system, const double complex *goal,
                                 double complex *solution)
{
    return least_squares((double *)system->at, system->rows, system->columns, 2,
                         (const double *)goal, (double *)solution);
}

bool solve_positive_definite(Matrix *system, double *vector)
{
    INVARIANT(system->rows == system->columns);
    const lapack_int n = (lapack_int)system->rows;
    return real_is_usable(system) &&
           LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', n, 1, system->at, n, vector, n) == 0;
}

bool solve_tridiagonal(double *below, double *diagonal, double *above, size_t size, double *vector)
{
    const lapack_int n = (lapack_int)size;
    return LAPACKE_dgtsv(LAPACK_COL_MAJOR, n, 1, below, diagonal, above, vector, n) == 0 &&
           is_usable(vector, size);
}

/* LAPACK keeps a conjugate pair of vectors as a real and an imaginary column. */
static ComplexMatrix unpack_vectors(const Matrix *packed, const double *imaginary)
{
    ComplexMatrix vectors = complex_matrix_create(packed->rows, packed->columns);
    for (size_t column = 0; column < packed->columns; column++) {
        for (size_t row = 0; row < packed->rows; row++) {
            const double own = ENTRY(*packed, row, column);
            if (imaginary[column] > 0) {
                ENTRY(vectors, row, column) = own + J * ENTRY(*packed, row, column + 1);
            } else if (imaginary[column] < 0) {
                ENTRY(vectors, row, column) = conj(ENTRY(vectors, row, column - 1));
            } else {
                ENTRY(vectors, row, column) = own;
            }
        }
    }
    return vectors;
}

bool eigenvalues(Matrix *matrix, double complex *values, ComplexMatrix *vectors)
{
    INVARIANT(matrix->rows == matrix->columns);
    const size_t size = matrix->rows;
    const lapack_int n = (lapack_int)size;
    double *real = ALLOCATE(double, 2 * size), *imaginary = real + size;
    Matrix packed = matrix_create(size, vectors ? size : 1);
    const bool solved =
        size == 0 || (real_is_usable(matrix) &&
                      LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', vectors ? 'V' : 'N', n, matrix->at, n,
                                    real, imaginary, NULL, 1, packed.at, n) == 0);
    for (size_t i = 0; i < size; i++) {
        values[i] = real[i] + J * imaginary[i];
    }
    if (vectors) {
        *vectors = solved ? unpack_vectors(&packed, imaginary) : (ComplexMatrix){0};
    }
    matrix_free(&packed);
    free(real);
    return solved;
}

bool symmetric_eigenvalues(Matrix *matrix, double *values)
{
    INVARIANT(matrix->rows == matrix->columns);
    const lapack_int n = (lapack_int)matrix->rows;
    return real_is_usable(matrix) &&
           LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, matrix->at, n, values) == 0;
}

bool balance(Matrix *matrix, double *scales)
{
    INVARIANT(matrix->rows == matrix->columns);
    const lapack_int n = (lapack_int)matrix->rows;
    lapack_int first = 0, last = 0;
    return real_is_usable(matrix) &&
           LAPACKE_dgebal(LAPACK_COL_MAJOR, 'S', n, matrix->at, n, &first, &last, scales) == 0;
}
