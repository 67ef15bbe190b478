#include "engine/numeric/orthogonal_basis.h"

#include <math.h>
#include <string.h>

#include "engine/base/invariant.h"
#include "engine/numeric/linear_algebra.h"

static OrthogonalBasis basis_start(const double *weights, size_t rows, size_t degree)
{
    OrthogonalBasis basis = {matrix_create(rows, degree + 1), matrix_create(degree + 1, degree), 0};
    memcpy(basis.values.at, weights, rows * sizeof(double));
    basis.scale = 1 / vector_normalize(basis.values.at, rows);
    return basis;
}

OrthogonalBasis real_basis_create(const double *points, const double *weights, size_t count,
                                  size_t degree)
{
    INVARIANT(count > degree);
    OrthogonalBasis basis = basis_start(weights, count, degree);
    for (size_t k = 0; k < degree; k++) {
        for (size_t i = 0; i < count; i++) {
            ENTRY(basis.values, i, k + 1) = points[i] * ENTRY(basis.values, i, k);
        }
        matrix_orthonormalize_column(&basis.values, k + 1, matrix_column(&basis.recurrence, k));
    }
    return basis;
}

OrthogonalBasis complex_basis_create(const double complex *points, const double complex *weights,
                                     size_t count, size_t degree)
{
    OrthogonalBasis basis = basis_start((const double *)weights, 2 * count, degree);
    for (size_t k = 0; k < degree; k++) {
        const double *last = matrix_column(&basis.values, k);
        double *next = matrix_column(&basis.values, k + 1);
        for (size_t i = 0; i < count; i++) {
            next[2 * i] = creal(points[i]) * last[2 * i] - cimag(points[i]) * last[2 * i + 1];
            next[2 * i + 1] = creal(points[i]) * last[2 * i + 1] + cimag(points[i]) * last[2 * i];
        }
        matrix_orthonormalize_column(&basis.values, k + 1, matrix_column(&basis.recurrence, k));
    }
    return basis;
}

void basis_free(OrthogonalBasis *basis)
{
    matrix_free(&basis->values);
    matrix_free(&basis->recurrence);
}

bool basis_factor(const OrthogonalBasis *basis, const double *parts, double complex *roots,
                  size_t *root_count, double *leading)
{
    size_t degree = basis->recurrence.columns;
    const double rounding = 1e-13 * sqrt(vector_dot(parts, parts, degree + 1));
    while (degree > 0 && fabs(parts[degree]) <= rounding) {
        degree--;
    }
    *root_count = degree;
    *leading = basis->scale * parts[degree];

    /* At a root the last polynomial is a sum of the others, which closes the recurrence. */
    Matrix closed = matrix_create(degree, degree);
    for (size_t k = 0; k < degree; k++) {
        *leading /= ENTRY(basis->recurrence, k + 1, k);
        memcpy(matrix_column(&closed, k), matrix_column(&basis->recurrence, k),
               degree * sizeof(double));
    }
    if (degree > 0) {
        const double step = ENTRY(basis->recurrence, degree, degree - 1);
        vector_add_scaled(matrix_column(&closed, degree - 1), -step / parts[degree], parts, degree);
    }
    const bool solved = eigenvalues(&closed, roots, NULL);
    matrix_free(&closed);
    return solved && isfinite(*leading);
}
