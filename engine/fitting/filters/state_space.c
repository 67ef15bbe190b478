#include "engine/fitting/filters/state_space.h"

#include <string.h>

#include "engine/base/units.h"
#include "engine/numeric/linear_algebra.h"

enum {
    SPARE_SERIES_TERMS = 18
};

Matrix state_space_matrix(const StateSpace *model)
{
    Matrix matrix = matrix_create(model->order, model->order);
    for (size_t row = 0; row < model->order; row++) {
        for (size_t column = 0; column < model->order; column++) {
            ENTRY(matrix, row, column) = model->a[row][column];
        }
    }
    return matrix;
}

/* prod(s - root), the constant first. */
static void expand_pair(RootPair pair, double coefficients[3])
{
    const double sum = creal(pair.at[0] + pair.at[1]), product = creal(pair.at[0] * pair.at[1]);
    const double highest_last[] = {product, -sum, 1, 0, 0};
    memcpy(coefficients, highest_last + 2 - pair.count, 3 * sizeof(double));
}

/* The new states are the old output through 1 / denominator, and its derivative. */
static void append_section(StateSpace *model, RootPair zeros, RootPair poles)
{
    double top[3], bottom[3];
    expand_pair(zeros, top);
    expand_pair(poles, bottom);
    const size_t first = model->order, last = first + poles.count - 1;
    const double through = top[poles.count];
    for (size_t state = 0; state < first; state++) {
        model->a[last][state] = model->c[state];
        model->c[state] *= through;
    }
    model->b[last] = model->d;
    model->d *= through;
    for (size_t k = 0; k < poles.count; k++) {
        model->a[last][first + k] = -bottom[k];
        model->c[first + k] = top[k] - through * bottom[k];
    }
    if (last > first) {
        model->a[first][last] = 1;
    }
    model->order += poles.count;
}

StateSpace state_space_of(const ZeroPole *system)
{
    StateSpace model = {.d = system->gain};
    ZeroPole rest = *system;
    while (rest.poles.count > 0) {
        const bool is_single = rest.poles.count % 2 == 1;
        const RootPair poles = roots_take(&rest.poles, 0, is_single ? 1 : 2);
        const RootPair zeros = is_single && rest.zeros.count % 2 == 0
                                   ? (RootPair){0}
                                   : roots_take(&rest.zeros, poles.at[0], poles.count);
        append_section(&model, zeros, poles);
    }
    return model;
}

/* A sum whose terms cancel but for rounding is taken as exactly 0. */
static double settled(double sum, double size_of_terms)
{
    return fabs(sum) > 1e-12 * size_of_terms ? sum : 0;
}

/* With no direct path, the zeros are those of the output's derivative while the output is held at
 * 0. That ties one state to the others, and so removes it. */
static bool remove_state(StateSpace *model)
{
    const StateSpace old = *model;
    size_t tied = 0;
    for (size_t i = 0; i < old.order; i++) {
        tied = fabs(old.c[i]) > fabs(old.c[tied]) ? i : tied;
    }
    if (old.order == 0 || old.c[tied] == 0) {
        return false;
    }
    double direct = 0, direct_size = 0;
    for (size_t column = 0; column < old.order; column++) {
        direct += old.c[column] * old.b[column];
        direct_size += fabs(old.c[column] * old.b[column]);
        if (column == tied) {
            continue;
        }
        const size_t to = column - (column > tied);
        double output = 0, output_size = 0;
        for (size_t row = 0; row < old.order; row++) {
            const double share = old.a[row][tied] * old.c[column] / old.c[tied];
            output += old.c[row] * (old.a[row][column] - share);
            output_size += fabs(old.c[row]) * (fabs(old.a[row][column]) + fabs(share));
            if (row != tied) {
                model->a[row - (row > tied)][to] = old.a[row][column] - share;
            }
        }
        model->b[to] = old.b[column];
        model->c[to] = settled(output, output_size);
    }
    model->d = settled(direct, direct_size);
    model->order--;
    return true;
}

static bool eigenvalues_of(const StateSpace *model, Roots *roots)
{
    Matrix matrix = state_space_matrix(model);
    const bool solved = eigenvalues(&matrix, roots->at, NULL);
    roots->count = model->order;
    matrix_free(&matrix);
    return solved;
}

bool state_space_roots(const StateSpace *model, ZeroPole *system)
{
    StateSpace inverse = *model;
    while (inverse.d == 0) {
        if (!remove_state(&inverse)) {
            return false;
        }
    }
    /* The zeros are the poles of the inverse system. */
    for (size_t row = 0; row < inverse.order; row++) {
        vector_add_scaled(inverse.a[row], -inverse.b[row] / inverse.d, inverse.c, inverse.order);
    }
    *system = (ZeroPole){.gain = inverse.d};
    return eigenvalues_of(model, &system->poles) && eigenvalues_of(&inverse, &system->zeros) &&
           zero_pole_is_finite(system);
}

static void multiply_into(Matrix *product, const Matrix *factor)
{
    const Matrix result = matrix_multiply(product, factor);
    matrix_free(product);
    *product = result;
}

/* Scaling and squaring. The series runs past the order, so that the tiny entries that link the two
 * ends of a chain of states are right as well. */
void state_space_sample(StateSpace *model)
{
    const size_t order = model->order;
    Matrix a = state_space_matrix(model), sum = matrix_identity(order);
    int halvings = 0;
    frexp(fmax(sqrt(vector_dot(a.at, a.at, order * order)), 0.5), &halvings);
    for (size_t term = order + SPARE_SERIES_TERMS; term > 0; term--) {
        multiply_into(&sum, &a);
        for (size_t i = 0; i < order * order; i++) {
            sum.at[i] = ldexp(sum.at[i], -halvings) / (double)term + (i % (order + 1) == 0);
        }
    }
    for (int i = 0; i < halvings; i++) {
        multiply_into(&sum, &sum);
    }
    for (size_t row = 0; row < order; row++) {
        for (size_t column = 0; column < order; column++) {
            model->a[row][column] = ENTRY(sum, row, column);
        }
    }
    matrix_free(&a);
    matrix_free(&sum);
}

void state_space_advance(StateSpace *model)
{
    double next[MAX_ANALOG_ORDER];
    for (size_t row = 0; row < model->order; row++) {
        next[row] = vector_dot(model->a[row], model->b, model->order);
        /* Denormal numbers are slow, and a decay may never leave them. */
        next[row] = fabs(next[row]) < 1e-280 ? 0 : next[row];
    }
    memcpy(model->b, next, model->order * sizeof(double));
}
