/* Dense linear programs with few unknowns and many constraints, as minimax fits have. With GLPK
 * such a fit takes six times as long. */
#pragma once

#include <stdbool.h>

#include "engine/numeric/matrix.h"

/* Maximizes the last unknown, while the dot product of the unknowns with each column of
 * `constraints` stays at or below that column's limit, to within `tolerance`. No unknown may need
 * to be larger than `reach`. It is fastest when neighbouring columns are alike. */
bool maximize_last(const Matrix *constraints, const double *limits, double reach, double tolerance,
                   double *solution);
