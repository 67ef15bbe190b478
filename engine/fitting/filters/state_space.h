/* Systems as dx/dt = A x + B u and y = C x + D u, with one input and one output. */
#pragma once

#include "engine/fitting/filters/zero_pole.h"
#include "engine/numeric/matrix.h"

enum {
    MAX_ANALOG_ORDER = 32
};

typedef struct {
    size_t order;
    double a[MAX_ANALOG_ORDER][MAX_ANALOG_ORDER]; /* Row by row. */
    double b[MAX_ANALOG_ORDER], c[MAX_ANALOG_ORDER], d;
} StateSpace;

/* A new copy of A. */
Matrix state_space_matrix(const StateSpace *model);

/* Sections in series, for a system with no more zeros than poles. */
StateSpace state_space_of(const ZeroPole *system);

/* The roots, without passing through coefficients. False if the output does not depend on the
 * input. */
bool state_space_roots(const StateSpace *model, ZeroPole *system);

/* Replaces A by exp(A): the step from each whole time to the next. */
void state_space_sample(StateSpace *model);

/* Replaces B by A B. */
void state_space_advance(StateSpace *model);
