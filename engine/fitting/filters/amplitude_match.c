#include "engine/fitting/filters/amplitude_match.h"

#include "engine/base/units.h"
#include "engine/fitting/filters/equation_error.h"
#include "engine/numeric/fft.h"

enum {
    LOG_POINTS = 90,
    EVEN_POINTS = 128,
    POINTS_PER_ROOT = 3,
    PHASE_FFT_SIZE = 1024,
    STEPS_PER_ORDER = 4
};

static const double TOLERANCE_DB = 0.04;
static const double LOWEST_HZ = 5;
/* Errors count for less below this part of the peak (-80 dB), and above the band. */
static const double FLOOR = 1e-4, SHARE_ABOVE_BAND = 0.02;
/* The phase only has to keep each step near the one before. */
static const double PHASE_WEIGHT = 0.003;

typedef struct {
    const AmplitudeGoal *goal;
    double rate_hz;
    double peak_db; /* The points' values are relative to it. */
    ResponsePoints points;
} Match;

static double hz_of(const Match *match, double angle)
{
    return angle / TWO_PI * match->rate_hz;
}

static double goal_db(const Match *match, double angle)
{
    return match->goal->level_db(match->goal->context, hz_of(match, angle));
}

static double share_at(const Match *match, double angle)
{
    return hz_of(match, angle) <= match->goal->band_hz ? 1 : SHARE_ABOVE_BAND;
}

/* Only roots that are too sharp for the other points need their own. */
static void add_points_around(const Roots *roots, ResponsePoints *points)
{
    for (size_t i = 0; i < roots->count; i++) {
        const double angle = carg(roots->at[i]), width = fmax(1 - cabs(roots->at[i]), 1e-4 * angle);
        if (cimag(roots->at[i]) > 0 && width < fmin(0.1 * angle, M_PI / EVEN_POINTS)) {
            for (int k = 0; k < POINTS_PER_ROOT; k++) {
                points->angles[points->count++] = fmin(angle + (k - 0.9) * 1.2 * width, M_PI);
            }
        }
    }
}

static Match match_create(const AmplitudeGoal *goal, const ZeroPole *guide, double rate_hz)
{
    Match match = {
        goal, rate_hz, -HUGE_VAL,
        response_points_create(LOG_POINTS + 2 * EVEN_POINTS + POINTS_PER_ROOT * MAX_ROOTS)};
    ResponsePoints *points = &match.points;
    const double lowest = TWO_PI * LOWEST_HZ / rate_hz;
    const double edge = fmin(TWO_PI * goal->band_hz / rate_hz, M_PI) * (1 - 1e-9);
    points->count = 0;
    for (int k = 0; k < LOG_POINTS; k++) {
        points->angles[points->count++] = lowest * pow(edge / lowest, (double)k / LOG_POINTS);
    }
    for (int k = 1; k <= EVEN_POINTS; k++) {
        points->angles[points->count++] = edge * k / EVEN_POINTS;
    }
    const int above = (int)ceil(EVEN_POINTS * (1 - edge / M_PI));
    for (int k = 1; k <= above; k++) {
        points->angles[points->count++] = edge * pow(M_PI / edge, (double)k / above);
    }
    add_points_around(&guide->zeros, points);
    add_points_around(&guide->poles, points);

    for (size_t i = 0; i < points->count; i++) {
        points->values[i] = goal_db(&match, points->angles[i]);
        match.peak_db = fmax(match.peak_db, creal(points->values[i]));
    }
    for (size_t i = 0; i < points->count; i++) {
        const double gain = db_to_gain(creal(points->values[i]) - match.peak_db);
        points->values[i] = gain;
        points->weights[i] = pow(share_at(&match, points->angles[i]) / (gain + FLOOR), 2);
    }
    return match;
}

static double error_db(const Match *match, const ZeroPole *filter, double angle, double gain)
{
    const double ratio = (cabs(digital_response(filter, angle)) + FLOOR) / (gain + FLOOR);
    return isfinite(ratio) ? share_at(match, angle) * fabs(gain_to_db(ratio)) : HUGE_VAL;
}

static double worst_error_db(const Match *match, const ZeroPole *filter)
{
    const ResponsePoints *points = &match->points;
    double worst = 0;
    for (size_t i = 0; i < points->count; i++) {
        worst = fmax(worst, error_db(match, filter, points->angles[i], cabs(points->values[i])));
    }
    /* A stray peak could hide between the points, but not at its own pole. */
    for (size_t i = 0; i < filter->poles.count; i++) {
        const double angle = fmax(fabs(carg(filter->poles.at[i])), points->angles[0] / 100);
        const double gain = db_to_gain(goal_db(match, angle) - match->peak_db);
        worst = fmax(worst, error_db(match, filter, angle, gain));
    }
    return worst;
}

/* Gives the filter the gain that leaves no mean error in dB. */
static void level_out(const Match *match, ZeroPole *filter)
{
    const ResponsePoints *points = &match->points;
    double sum = 0, total = 0;
    filter->gain = 1;
    for (size_t i = 0; i < points->count; i++) {
        const double weight = points->weights[i] * squared_magnitude(points->values[i]);
        const double ratio = cabs(points->values[i]) /
                             fmax(cabs(digital_response(filter, points->angles[i])), 1e-200);
        sum += weight * log(fmax(ratio, 1e-200));
        total += weight;
    }
    filter->gain = exp(sum / total);
}

static double complex direction_of(double complex value)
{
    return value == 0 ? 1 : value / cabs(value);
}

/* Gives the points the goal's minimum phase: the guide's, and that of the smooth rest. */
static void set_minimum_phase(Match *match, const ZeroPole *guide)
{
    Fft fft = fft_create(PHASE_FFT_SIZE);
    for (size_t k = 0; k < fft.bins; k++) {
        const double angle =
            TWO_PI * clamp((double)k, 0.1, PHASE_FFT_SIZE / 2.0 - 0.1) / PHASE_FFT_SIZE;
        const double guide_gain = fmax(cabs(digital_response(guide, angle)), 1e-200);
        fft.spectrum[k] = goal_db(match, angle) * NEPERS_PER_DB - log(guide_gain);
    }
    fft_inverse(&fft);
    ResponsePoints *points = &match->points;
    for (size_t i = 0; i < points->count; i++) {
        const double complex inverse_z = cexp(-J * points->angles[i]);
        double complex sum = 0;
        for (size_t n = PHASE_FFT_SIZE / 2; n-- > 1;) {
            sum = (sum + 2 * fft.samples[n]) * inverse_z;
        }
        points->values[i] = cabs(points->values[i]) * cexp(J * cimag(sum)) *
                            direction_of(digital_response(guide, points->angles[i]));
    }
    fft_destroy(&fft);
}

/* Improves `best` with filters of one order, and returns the least error so far. */
static double try_order(Match *match, const ZeroPole *guide, size_t order, ZeroPole *best,
                        double least_db)
{
    ZeroPole current = *guide;
    for (int step = 0; step < STEPS_PER_ORDER && least_db > TOLERANCE_DB; step++) {
        const Roots earlier = current.poles;
        if (!refit_equation_error(&match->points, order, order, &earlier, PHASE_WEIGHT, &current)) {
            break;
        }
        digital_stabilize(&current);
        const double worst_db = worst_error_db(match, &current);
        if (worst_db < least_db) {
            least_db = worst_db;
            *best = current;
        }
    }
    return least_db;
}

ZeroPole match_amplitude(const AmplitudeGoal *goal, const ZeroPole *guide, double rate_hz,
                         size_t max_order)
{
    Match match = match_create(goal, guide, rate_hz);
    ZeroPole best = *guide;
    level_out(&match, &best);
    const ZeroPole levelled = best;
    double least_db = worst_error_db(&match, &best);
    if (least_db > TOLERANCE_DB) {
        set_minimum_phase(&match, &levelled);
    }
    /* Whole sections only, and a filter that is already long is not worth small steps. */
    const size_t first = (max_size(guide->zeros.count, guide->poles.count) + 1) / 2 * 2;
    size_t tried = 0;
    for (size_t extra = first / 8 * 2; extra <= 32 && least_db > TOLERANCE_DB;
         extra = max_size(2 * extra, 2)) {
        const size_t order = min_size(first + extra, max_order);
        if (order > tried) {
            least_db = try_order(&match, &levelled, order, &best, least_db);
            tried = order;
        }
    }
    best.gain *= db_to_gain(match.peak_db);
    response_points_free(&match.points);
    return best;
}
