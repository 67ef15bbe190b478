#include "engine/fitting/curves/target.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"

const char *const WEIGHT_NAMES[] = {"inverse-frequency", "flat", "relative", NULL};

static const double LOWEST_HEARD_HZ = 20;
/* How far a curve is carried above or below its last point, and may swing between two points. */
static const double MOST_RISE_DB = 12, MOST_FALL_DB = 40, MOST_SWING_DB = 3;
/* Small, but enough to keep a fit from running wild outside the band. */
static const double WEIGHT_OUTSIDE_BAND = 1e-6;

void curve_free(Curve *curve)
{
    free(curve->frequency_hz);
    free(curve->level_db);
    free(curve->phase);
    *curve = (Curve){0};
}

/* The change along a straight line from the first or the last point to `to_hz`. Its slope is taken
 * over an eighth of that distance or more, since two close points of a measurement give noise. */
static double change_beyond(const double *hz, const double *values, size_t count, double to_hz)
{
    const size_t end = to_hz < hz[0] ? 0 : count - 1;
    size_t other = end;
    for (size_t step = 1; step < count && 8 * fabs(hz[other] - hz[end]) < fabs(to_hz - hz[end]);
         step++) {
        other = end == 0 ? step : end - step;
    }
    return (values[end] - values[other]) / (hz[end] - hz[other]) * (to_hz - hz[end]);
}

static double level_beyond(double level_db, double change_db)
{
    return level_db + clamp(change_db, -MOST_FALL_DB, MOST_RISE_DB);
}

/* A real filter's response is real at both ends. */
static double phase_beyond(double phase, double change)
{
    return M_PI * round((phase + change) / M_PI);
}

static Spline spline_across_band(const Curve *curve, const double *values, double top_hz,
                                 double (*beyond)(double value, double change))
{
    const size_t count = curve->count;
    const double *hz = curve->frequency_hz;
    const size_t before = hz[0] > 0, after = hz[count - 1] < top_hz;
    double *x = ALLOCATE(double, 2 * (count + 2)), *y = x + count + 2;
    memcpy(x + before, hz, count * sizeof(double));
    memcpy(y + before, values, count * sizeof(double));
    if (before) {
        y[0] = beyond(values[0], change_beyond(hz, values, count, 0));
    }
    if (after) {
        x[before + count] = top_hz;
        y[before + count] = beyond(values[count - 1], change_beyond(hz, values, count, top_hz));
    }
    const Spline spline = spline_create(x, y, before + count + after);
    free(x);
    return spline;
}

static Spline spline_of_phase(const Curve *curve, double top_hz)
{
    double *unwrapped = ALLOCATE(double, curve->count);
    for (size_t i = 0; i < curve->count; i++) {
        const double before = i > 0 ? unwrapped[i - 1] : 0;
        unwrapped[i] = before + remainder(curve->phase[i] - before, TWO_PI);
    }
    Spline spline = spline_across_band(curve, unwrapped, top_hz, phase_beyond);
    spline_restrain(&spline, 1);
    free(unwrapped);
    return spline;
}

bool target_of_curve(const Curve *curve, double rate_hz, Target *target, Error *error)
{
    const double *hz = curve->frequency_hz;
    *target = (Target){.rate_hz = rate_hz,
                       .high_hz = fmin(hz[curve->count - 1], rate_hz / 2),
                       .has_phase = curve->phase != NULL};
    if (hz[0] >= target->high_hz) {
        return error_set(error,
                         "the curve starts at %g Hz, which is not below half the rate of %g Hz",
                         hz[0], rate_hz);
    }
    target->low_hz = fmax(hz[0], fmin(LOWEST_HEARD_HZ, target->high_hz / 100));
    target->level_db = spline_across_band(curve, curve->level_db, rate_hz / 2, level_beyond);
    target->restrained_pieces = spline_restrain(&target->level_db, MOST_SWING_DB);
    if (curve->phase) {
        target->phase = spline_of_phase(curve, rate_hz / 2);
    }
    return true;
}

Target target_of_calculus(Calculus calculus, double edge_hz, double delay_samples, double rate_hz)
{
    return (Target){.rate_hz = rate_hz,
                    .low_hz = fmin(LOWEST_HEARD_HZ, edge_hz / 100),
                    .high_hz = edge_hz,
                    .has_phase = true,
                    .calculus = calculus,
                    .delay_samples = delay_samples};
}

void target_free(Target *target)
{
    spline_free(&target->level_db);
    spline_free(&target->phase);
}

double complex target_response(const Target *target, double frequency_hz)
{
    if (!target_is_curve(target)) {
        const double lag = TWO_PI * frequency_hz / target->rate_hz * target->delay_samples;
        return cexp(-J * lag) * guard_band_response(target->calculus, frequency_hz, target->high_hz,
                                                    target->rate_hz);
    }
    const double gain = db_to_gain(spline_at(&target->level_db, frequency_hz));
    return target->has_phase ? gain * cexp(J * spline_at(&target->phase, frequency_hz)) : gain;
}

/* Straight lines between the points, and level beyond them. */
static double gain_of_curve(const Curve *curve, double frequency_hz)
{
    const double *hz = curve->frequency_hz;
    size_t after = 1;
    for (size_t step = curve->count; step > 0; step /= 2) {
        while (after + step < curve->count && hz[after + step - 1] < frequency_hz) {
            after += step;
        }
    }
    return lerp(db_to_gain(curve->level_db[after - 1]), db_to_gain(curve->level_db[after]),
                clamp((frequency_hz - hz[after - 1]) / (hz[after] - hz[after - 1]), 0, 1));
}

double weighting_at(const Weighting *weighting, double frequency_hz)
{
    const bool is_outside = frequency_hz < weighting->low_hz ||
                            (weighting->high_hz > 0 && frequency_hz > weighting->high_hz);
    const double share = is_outside ? WEIGHT_OUTSIDE_BAND : 1;
    if (weighting->kind == WEIGHT_CURVE) {
        return share * gain_of_curve(weighting->curve, frequency_hz);
    }
    return weighting->kind == WEIGHT_FLAT ? share : share / (frequency_hz + 1);
}

const char *weight_name(WeightKind kind)
{
    return kind == WEIGHT_CURVE ? "table" : WEIGHT_NAMES[kind];
}
