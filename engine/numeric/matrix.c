#include "engine/numeric/matrix.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"

/* The reference BLAS is scalar, and these two loops are most of a fit's time. */
typedef double Pair __attribute__((vector_size(16), aligned(8), may_alias));

Matrix matrix_create(size_t rows, size_t columns)
{
    return (Matrix){rows, columns, ALLOCATE(double, (rows * columns))};
}

ComplexMatrix complex_matrix_create(size_t rows, size_t columns)
{
    return (ComplexMatrix){rows, columns, ALLOCATE(double complex, (rows * columns))};
}

Matrix matrix_identity(size_t size)
{
    Matrix identity = matrix_create(size, size);
    for (size_t i = 0; i < size; i++) {
        ENTRY(identity, i, i) = 1;
    }
    return identity;
}

Matrix matrix_multiply(const Matrix *left, const Matrix *right)
{
    INVARIANT(left->columns == right->rows);
    Matrix product = matrix_create(left->rows, right->columns);
    for (size_t column = 0; column < right->columns; column++) {
        matrix_apply(left, matrix_column(right, column), matrix_column(&product, column));
    }
    return product;
}

void matrix_free(Matrix *matrix)
{
    free(matrix->at);
    *matrix = (Matrix){0};
}

void complex_matrix_free(ComplexMatrix *matrix)
{
    free(matrix->at);
    *matrix = (ComplexMatrix){0};
}

void matrix_apply(const Matrix *matrix, const double *vector, double *product)
{
    INVARIANT(vector != product);
    memset(product, 0, matrix->rows * sizeof(double));
    for (size_t column = 0; column < matrix->columns; column++) {
        vector_add_scaled(product, vector[column], matrix_column(matrix, column), matrix->rows);
    }
}

double vector_dot(const double *a, const double *b, size_t length)
{
    Pair sums[4] = {{0}};
    size_t i = 0;
    for (; i + 8 <= length; i += 8) {
        const Pair *left = (const Pair *)(a + i), *right = (const Pair *)(b + i);
        sums[0] += left[0] * right[0];
        sums[1] += left[1] * right[1];
        sums[2] += left[2] * right[2];
        sums[3] += left[3] * right[3];
    }
    const Pair total = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    double sum = total[0] + total[1];
    for (; i < length; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

void vector_add_scaled(double *sum, double scale, const double *term, size_t length)
{
    size_t i = 0;
    for (; i + 8 <= length; i += 8) {
        Pair *to = (Pair *)(sum + i);
        const Pair *from = (const Pair *)(term + i);
        to[0] += scale * from[0];
        to[1] += scale * from[1];
        to[2] += scale * from[2];
        to[3] += scale * from[3];
    }
    for (; i < length; i++) {
        sum[i] += scale * term[i];
    }
}

double vector_normalize(double *vector, size_t length)
{
    const double norm = sqrt(vector_dot(vector, vector, length));
    const double scale = norm > 0 ? 1 / norm : 1;
    for (size_t i = 0; i < length; i++) {
        vector[i] *= scale;
    }
    return norm;
}

void matrix_orthonormalize_column(Matrix *matrix, size_t column, double *parts)
{
    INVARIANT(column < matrix->columns);
    double *vector = matrix_column(matrix, column);
    const size_t rows = matrix->rows;
    const double energy = vector_dot(vector, vector, rows);
    memset(parts, 0, column * sizeof(double));
    for (int pass = 0; pass < 2; pass++) {
        for (size_t earlier = column; earlier-- > 0;) {
            const double part = vector_dot(matrix_column(matrix, earlier), vector, rows);
            vector_add_scaled(vector, -part, matrix_column(matrix, earlier), rows);
            parts[earlier] += part;
        }
        /* Rounding calls for a second pass only when nearly all of the vector has cancelled. */
        if (vector_dot(vector, vector, rows) > 1e-2 * energy) {
            break;
        }
    }
    parts[column] = vector_normalize(vector, rows);
}
