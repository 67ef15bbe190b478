/* The dual simplex method: it stands on a corner where as many constraints meet as there are
 * unknowns, and exchanges one of them for a violated one until none is left. */
#include "engine/numeric/linear_program.h"

#include <math.h>
#include <stdlib.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "engine/base/random.h"

enum {
    MAX_EXCHANGES_PER_UNKNOWN = 60
};

typedef struct {
    size_t size;
    double *position;
    Matrix edges;        /* The inverse of the corner's constraints. */
    double *multipliers; /* They stay positive, so that no corner is better. */
    double *parts;
} Corner;

/* The corner of a large box. A slight random tilt of the objective rules out ties and cycles. */
static Corner corner_create(size_t size, double reach, double *position)
{
    Corner corner = {size, position, matrix_identity(size), ALLOCATE(double, size),
                     ALLOCATE(double, size)};
    Random random = {0};
    for (size_t i = 0; i < size; i++) {
        position[i] = reach;
        corner.multipliers[i] = i + 1 == size ? 1 : 1e-7 / reach * (1 + random_unit(&random));
    }
    return corner;
}

static bool exchange(Corner *corner, const double *constraint, double excess)
{
    const size_t size = corner->size;
    double *parts = corner->parts, largest = 0;
    for (size_t i = 0; i < size; i++) {
        parts[i] = vector_dot(matrix_column(&corner->edges, i), constraint, size);
        largest = fmax(largest, fabs(parts[i]));
    }
    size_t leaving = size;
    double step = HUGE_VAL;
    for (size_t i = 0; i < size; i++) {
        if (parts[i] > 1e-10 * largest && corner->multipliers[i] < step * parts[i]) {
            step = corner->multipliers[i] / parts[i];
            leaving = i;
        }
    }
    if (leaving == size) {
        return false;
    }
    double *edge = matrix_column(&corner->edges, leaving);
    for (size_t i = 0; i < size; i++) {
        edge[i] /= parts[leaving];
    }
    for (size_t i = 0; i < size; i++) {
        if (i != leaving) {
            vector_add_scaled(matrix_column(&corner->edges, i), -parts[i], edge, size);
        }
        corner->multipliers[i] =
            i == leaving ? step : fmax(corner->multipliers[i] - step * parts[i], 0);
    }
    vector_add_scaled(corner->position, -excess, edge, size);
    return true;
}

static double excess_of(const Matrix *constraints, const double *limits, size_t column,
                        const double *position)
{
    return vector_dot(matrix_column(constraints, column), position, constraints->rows) -
           limits[column];
}

/* Looking at every constraint is the costly step, so one look finds all the local worst. */
static size_t find_suspects(const Matrix *constraints, const double *limits, const double *position,
                            double tolerance, size_t *suspects)
{
    size_t count = 0;
    double before = -HUGE_VAL, own = excess_of(constraints, limits, 0, position);
    for (size_t column = 0; column < constraints->columns; column++) {
        const double after = column + 1 < constraints->columns
                                 ? excess_of(constraints, limits, column + 1, position)
                                 : -HUGE_VAL;
        if (own > tolerance && own > before && own >= after) {
            suspects[count++] = column;
        }
        before = own;
        own = after;
    }
    return count;
}

/* Exchanges the worst suspect in, until the rest are far better than the first was. */
static bool settle_suspects(Corner *corner, const Matrix *constraints, const double *limits,
                            const size_t *suspects, size_t count, size_t *budget)
{
    for (double enough = 0;; --*budget) {
        size_t worst = 0;
        double excess = enough;
        for (size_t i = 0; i < count; i++) {
            const double own = excess_of(constraints, limits, suspects[i], corner->position);
            if (own > excess) {
                excess = own;
                worst = suspects[i];
            }
        }
        if (excess == enough) {
            return true;
        }
        if (*budget == 0 || !exchange(corner, matrix_column(constraints, worst), excess)) {
            return false;
        }
        enough = fmax(enough, 0.3 * excess);
    }
}

bool maximize_last(const Matrix *constraints, const double *limits, double reach, double tolerance,
                   double *solution)
{
    INVARIANT(constraints->rows > 0 && constraints->columns > 0);
    Corner corner = corner_create(constraints->rows, reach, solution);
    size_t *suspects = ALLOCATE(size_t, constraints->columns);
    size_t budget = MAX_EXCHANGES_PER_UNKNOWN * corner.size, count = 0;
    do {
        count = find_suspects(constraints, limits, solution, tolerance, suspects);
    } while (count > 0 && settle_suspects(&corner, constraints, limits, suspects, count, &budget));
    free(suspects);
    matrix_free(&corner.edges);
    free(corner.multipliers);
    free(corner.parts);
    return count == 0 && isfinite(solution[corner.size - 1]);
}
