/* An analog system as a sum of modes. */
#pragma once

#include "engine/base/error.h"
#include "engine/fitting/filters/state_space.h"

/* direct + sum(residue / (s - pole)). A complex term also stands for its conjugate. */
typedef struct {
    double direct;
    size_t count;
    struct {
        double complex pole, residue;
    } terms[MAX_ANALOG_ORDER]; /* In rising frequency; the real poles first. */
} ModalExpansion;

/* Whether two poles in the s plane are so close that their terms would be huge and cancel. */
bool poles_coincide(double complex a, double complex b);

/* Both refuse repeated poles, which have no such sum. */
bool expand_by_partial_fractions(const ZeroPole *system, ModalExpansion *expansion, Error *error);
bool expand_by_diagonalizing(const StateSpace *model, ModalExpansion *expansion, Error *error);
