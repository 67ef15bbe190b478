#include "engine/fitting/filters/sections.h"

#include "engine/base/invariant.h"
#include "engine/base/units.h"

static double complex outermost(const Roots *roots)
{
    double complex found = 0;
    for (size_t i = 0; i < roots->count; i++) {
        found = cabs(roots->at[i]) > cabs(found) ? roots->at[i] : found;
    }
    return found;
}

size_t sections_of(const ZeroPole *filter, Biquad sections[MAX_TONE_SECTIONS])
{
    ZeroPole rest = *filter;
    const size_t order = max_size(rest.zeros.count + rest.delay, rest.poles.count);
    const size_t count = max_size((order + 1) / 2, 1);
    INVARIANT(count <= MAX_TONE_SECTIONS);
    for (size_t i = count; i-- > 0;) {
        const RootPair poles = roots_take(&rest.poles, outermost(&rest.poles), 2);
        const RootPair zeros = roots_take(&rest.zeros, poles.at[0], 2);
        const size_t delay = min_size(rest.delay, 2 - zeros.count);
        const double gain = i == 0 ? rest.gain : 1;
        /* Subtracting from 0 avoids a negative zero in what is printed. */
        const double padded[] = {0, 0, gain, 0 - gain * creal(zeros.at[0] + zeros.at[1]),
                                 0 + gain * creal(zeros.at[0] * zeros.at[1])};
        const double *b = padded + 2 - delay;
        sections[i] = (Biquad){b[0], b[1], b[2], 0 - creal(poles.at[0] + poles.at[1]),
                               0 + creal(poles.at[0] * poles.at[1])};
        rest.delay -= delay;
    }
    return count;
}
