/* Moves a filter's poles and zeros downhill on the error in dB itself. The linear methods only come
 * near that, and on a rough measurement not very near. */
#pragma once

#include "engine/fitting/filters/equation_error.h"

/* Minimizes the sum of the weighted errors, each raised to `power`: 2 for least squares, and more
 * to favour the worst. The result is stable, has minimum phase, and has no root so sharp that it
 * could hide between points 1 % apart. */
void refine_levels(const ResponsePoints *points, double power, int steps, ZeroPole *filter);
