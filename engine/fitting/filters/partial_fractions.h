/* From series to parallel form: a ratio of products becomes a sum of one-pole terms. */
#pragma once

#include <complex.h>
#include <stddef.h>

/* prod(x - zero) / prod(x - pole) = direct + sum(residue / (x - pole)), for any number of distinct
 * poles and no more zeros than poles. `direct` is 1 with as many zeros as poles, and else 0. It
 * holds for x = s and x = z alike. List conjugates too; there is a residue for each pole. */
void partial_fractions(const double complex *zeros, size_t zero_count, const double complex *poles,
                       size_t pole_count, double complex *residues);
