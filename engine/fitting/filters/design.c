#include "engine/fitting/filters/design.h"

#include "engine/base/units.h"
#include "engine/numeric/polynomial.h"

static const double FLOOR = 1e-6;
/* The relative change in response that rounding the coefficients may make. */
static const double HARMLESS = 1e-3;

double complex design_response(const Design *design, double angle)
{
    if (design->taps.length == 0) {
        return digital_response(&design->filter, angle);
    }
    const size_t order = design->taps.length - 1;
    return polynomial_at(design->taps.samples, order, cexp(J * angle)) *
           cexp(-J * (angle * (double)order));
}

typedef struct {
    double b[MAX_ROOTS + 1], a[MAX_ROOTS + 1];
} Coefficients;

static bool survives_at(const ZeroPole *filter, const Coefficients *rounded, double angle,
                        double floor)
{
    const size_t b_order = filter->delay + filter->zeros.count, a_order = filter->poles.count;
    const double complex z = cexp(J * angle), exact = digital_response(filter, angle);
    const double complex direct = polynomial_at(rounded->b, b_order, z) /
                                  polynomial_at(rounded->a, a_order, z) *
                                  cexp(J * (angle * ((double)a_order - (double)b_order)));
    return !isfinite(cabs(exact)) || cabs(direct - exact) <= HARMLESS * (cabs(exact) + floor);
}

static bool survives_as_coefficients(const ZeroPole *filter, const ResponsePoints *points,
                                     double floor)
{
    Coefficients rounded;
    zero_pole_to_coefficients(filter, rounded.b, rounded.a);
    bool survives = true;
    for (size_t i = 0; survives && i < points->count; i += 8) {
        survives = survives_at(filter, &rounded, points->angles[i], floor);
    }
    /* Beside a pole is where rounding tells most, and where it could make the filter unstable. */
    for (size_t i = 0; survives && i < filter->poles.count; i++) {
        const double complex pole = filter->poles.at[i];
        survives = cabs(pole) > 1 - 1e-12 || survives_at(filter, &rounded, carg(pole), floor);
    }
    return survives;
}

void design_judge(Design *design, const ResponsePoints *wanted)
{
    const double floor = FLOOR * sqrt(response_points_peak_power(wanted));
    double level_sum = 0, phase_sum = 0, total = 0, worst_db = 0;
    for (size_t i = 0; i < wanted->count; i++) {
        const double complex got = design_response(design, wanted->angles[i]);
        const double error_db =
            gain_to_db(fmax(cabs(got), floor) / fmax(cabs(wanted->values[i]), floor));
        const double error_degrees = carg(got * conj(wanted->values[i])) * (180 / M_PI);
        level_sum += wanted->weights[i] * error_db * error_db;
        phase_sum += wanted->weights[i] * error_degrees * error_degrees;
        total += wanted->weights[i];
        worst_db = fmax(worst_db, fabs(error_db));
    }
    design->deviation = (Deviation){sqrt(level_sum / total), worst_db, sqrt(phase_sum / total)};
    design->needs_sections =
        design->taps.length == 0 && !survives_as_coefficients(&design->filter, wanted, floor);
}

ResponsePoints log_spaced_points(double low_hz, double high_hz, size_t count, double rate_hz)
{
    ResponsePoints points = response_points_create(count);
    for (size_t i = 0; i < count; i++) {
        const double position = (double)i / (double)(count - 1);
        points.angles[i] = TWO_PI * low_hz * pow(high_hz / low_hz, position) / rate_hz;
        points.weights[i] = 1;
    }
    return points;
}
