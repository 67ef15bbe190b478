#include "engine/fitting/filters/partial_fractions.h"

#include "engine/base/invariant.h"

void partial_fractions(const double complex *zeros, size_t zero_count, const double complex *poles,
                       size_t pole_count, double complex *residues)
{
    INVARIANT(zero_count <= pole_count);
    for (size_t k = 0; k < pole_count; k++) {
        residues[k] = 1;
        for (size_t i = 0; i < pole_count; i++) {
            if (i < zero_count) {
                residues[k] *= poles[k] - zeros[i];
            }
            if (i != k) {
                residues[k] /= poles[k] - poles[i];
            }
        }
    }
}
