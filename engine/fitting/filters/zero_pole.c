#include "engine/fitting/filters/zero_pole.h"

#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/units.h"
#include "engine/numeric/polynomial.h"

/* Where a pole on the unit circle goes: far enough in to outlast rounding. */
static const double LARGEST_RADIUS = 1 - 1e-7;
/* The decay, in nepers per second, that an undamped analog pole is given: a bandwidth of 1 Hz. */
static const double LEAST_DECAY = M_PI;

void roots_add(Roots *roots, double complex root)
{
    const bool is_pair = cimag(root) != 0;
    if (roots->count + is_pair < MAX_ROOTS) {
        roots->at[roots->count++] = root;
        if (is_pair) {
            roots->at[roots->count++] = conj(root);
        }
    }
}

static void move_nearest(Roots *roots, double complex near, bool only_real, RootPair *pair)
{
    size_t nearest = roots->count;
    for (size_t i = 0; i < roots->count; i++) {
        if ((!only_real || cimag(roots->at[i]) == 0) &&
            (nearest == roots->count ||
             cabs(roots->at[i] - near) < cabs(roots->at[nearest] - near))) {
            nearest = i;
        }
    }
    if (nearest < roots->count) {
        pair->at[pair->count++] = roots->at[nearest];
        roots->at[nearest] = roots->at[--roots->count];
    }
}

RootPair roots_take(Roots *roots, double complex near, size_t most)
{
    INVARIANT(most == 1 || most == 2);
    RootPair pair = {0};
    move_nearest(roots, near, most == 1, &pair);
    if (most > 1) {
        const bool is_real = cimag(pair.at[0]) == 0;
        move_nearest(roots, is_real ? near : conj(pair.at[0]), is_real, &pair);
    }
    return pair;
}

double complex roots_at(const Roots *roots, double complex inverse_z)
{
    double complex product = 1;
    for (size_t i = 0; i < roots->count; i++) {
        product *= 1 - roots->at[i] * inverse_z;
    }
    return product;
}

double complex digital_response(const ZeroPole *filter, double angle)
{
    const double complex inverse_z = cexp(-J * angle);
    double complex numerator = filter->gain * roots_at(&filter->zeros, inverse_z);
    for (size_t n = 0; n < filter->delay; n++) {
        numerator *= inverse_z;
    }
    return numerator / roots_at(&filter->poles, inverse_z);
}

double complex analog_response(const ZeroPole *system, double frequency_hz)
{
    const double complex s = J * (TWO_PI * frequency_hz);
    double complex response = system->gain;
    /* Taking zeros and poles in turn keeps the product within range. */
    for (size_t i = 0; i < max_size(system->zeros.count, system->poles.count); i++) {
        if (i < system->zeros.count) {
            response *= s - system->zeros.at[i];
        }
        if (i < system->poles.count) {
            response /= s - system->poles.at[i];
        }
    }
    return response;
}

static size_t leading_zeros(const double *coefficients, size_t order)
{
    size_t count = 0;
    while (count < order && coefficients[count] == 0) {
        count++;
    }
    return count;
}

bool zero_pole_from_coefficients(const double *b, size_t b_order, const double *a, size_t a_order,
                                 ZeroPole *filter)
{
    const size_t b_first = leading_zeros(b, b_order), a_first = leading_zeros(a, a_order);
    *filter = (ZeroPole){.zeros.count = b_order - b_first,
                         .poles.count = a_order - a_first,
                         .gain = b[b_first] / a[a_first],
                         .delay = b_first};
    return polynomial_roots(b + b_first, filter->zeros.count, filter->zeros.at) &&
           polynomial_roots(a + a_first, filter->poles.count, filter->poles.at) &&
           zero_pole_is_finite(filter);
}

/* Leja's order, each root as far as can be from those before, keeps the partial products small.
 * In any other, those of a long FIR filter swamp its coefficients with their rounding. */
static void expand(Roots roots, double *coefficients)
{
    for (size_t next = 1; next < roots.count; next++) {
        size_t farthest = next;
        double largest = -1;
        for (size_t i = next; i < roots.count; i++) {
            double distance = 1;
            for (size_t earlier = 0; earlier < next; earlier++) {
                distance *= cabs(roots.at[i] - roots.at[earlier]);
            }
            if (distance > largest) {
                largest = distance;
                farthest = i;
            }
        }
        const double complex displaced = roots.at[next];
        roots.at[next] = roots.at[farthest];
        roots.at[farthest] = displaced;
    }
    polynomial_from_roots(roots.at, roots.count, coefficients);
}

void zero_pole_to_coefficients(const ZeroPole *filter, double *b, double *a)
{
    memset(b, 0, filter->delay * sizeof(double));
    expand(filter->zeros, b + filter->delay);
    for (size_t i = 0; i <= filter->zeros.count; i++) {
        b[filter->delay + i] *= filter->gain;
    }
    expand(filter->poles, a);
}

static bool roots_are_finite(const Roots *roots)
{
    for (size_t i = 0; i < roots->count; i++) {
        if (!isfinite(cabs(roots->at[i]))) {
            return false;
        }
    }
    return true;
}

bool zero_pole_is_finite(const ZeroPole *filter)
{
    return isfinite(filter->gain) && filter->gain != 0 && roots_are_finite(&filter->zeros) &&
           roots_are_finite(&filter->poles);
}

size_t digital_stabilize(ZeroPole *filter)
{
    size_t moved = 0;
    for (size_t i = 0; i < filter->poles.count; i++) {
        double complex *pole = &filter->poles.at[i];
        const double radius = cabs(*pole);
        if (radius > LARGEST_RADIUS) {
            /* A real pole above 1 would otherwise turn the response upside down. */
            filter->gain /= cimag(*pole) == 0 && creal(*pole) > 1 ? -radius : radius;
            *pole *= fmin(1 / radius, LARGEST_RADIUS) / radius;
            moved++;
        }
    }
    return moved;
}

size_t analog_stabilize(ZeroPole *system)
{
    size_t moved = 0;
    for (size_t i = 0; i < system->poles.count; i++) {
        double complex *pole = &system->poles.at[i];
        if (creal(*pole) > -1e-12 * cabs(*pole) || *pole == 0) {
            *pole = -fmax(creal(*pole), LEAST_DECAY) + J * cimag(*pole);
            moved++;
        }
    }
    return moved;
}
