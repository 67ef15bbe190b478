#include "engine/fitting/filters/digitize.h"

#include "engine/base/units.h"
#include "engine/fitting/filters/guard_band.h"
#include "engine/fitting/filters/state_space.h"

const char *const DIGITIZE_NAMES[] = {
    "sampled", "impulse-invariant", "matched-z", "finite-difference", "bilinear", "prony", NULL};

enum {
    JUDGED_POINTS = 1000,
    PRONY_ROUNDS = 12,
    FEWEST_USUAL_TAPS = 32,
    MOST_USUAL_TAPS = 16384
};

/* With no added delay, a filter often cannot have both the amplitude and the phase at the top of
 * the band. The amplitude is what is heard, so a phase error counts for little, and as no more than
 * so many radians. */
static const double PRONY_PHASE_WEIGHT = 0.05, PRONY_PHASE_PULL = 0.1;
/* An rms error of 0.2 dB. */
static const double PRONY_GOOD_ERROR = 0.023;

double digitize_high_hz(double rate_hz)
{
    return fmin(guard_band_edge_hz(rate_hz), 20000);
}

double digitize_low_hz(double rate_hz)
{
    return fmin(20, digitize_high_hz(rate_hz) / 100);
}

/* With time counted in samples, so that T = 1 from here on. */
static ZeroPole per_sample(const ZeroPole *system, double rate_hz)
{
    ZeroPole scaled = *system;
    for (size_t i = 0; i < scaled.zeros.count; i++) {
        scaled.zeros.at[i] /= rate_hz;
    }
    for (size_t i = 0; i < scaled.poles.count; i++) {
        scaled.poles.at[i] /= rate_hz;
    }
    scaled.gain *= pow(rate_hz, (double)scaled.zeros.count - (double)scaled.poles.count);
    return scaled;
}

static double complex response_at(const ZeroPole *system, double angle)
{
    return analog_response(system, angle / TWO_PI);
}

static Roots exponentials(const Roots *roots)
{
    Roots mapped = *roots;
    for (size_t i = 0; i < roots->count; i++) {
        mapped.at[i] = cexp(roots->at[i]);
    }
    return mapped;
}

/* The same, without those that would alias. */
static Roots roots_within_band(const Roots *roots)
{
    Roots kept = {0};
    for (size_t i = 0; i < roots->count; i++) {
        if (fabs(cimag(roots->at[i])) < M_PI) {
            kept.at[kept.count++] = roots->at[i];
        }
    }
    return exponentials(&kept);
}

/* Twice the length after which the rest could change the response by no more than -80 dB. */
static size_t usual_taps(const Signal *response)
{
    double whole = 0, rest = 0;
    for (size_t n = 0; n < response->length; n++) {
        whole += fabs(response->samples[n]);
    }
    size_t length = response->length;
    while (length > 0 && (rest += fabs(response->samples[length - 1])) < 1e-4 * whole) {
        length--;
    }
    return min_size(max_size(2 * length, FEWEST_USUAL_TAPS), response->length);
}

static bool by_sampling(const ZeroPole *system, int taps, Design *design)
{
    StateSpace model = state_space_of(system);
    state_space_sample(&model);
    Signal response = signal_silent(taps > 0 ? (size_t)taps : MOST_USUAL_TAPS, design->rate_hz);
    response.samples[0] = model.d;
    for (size_t n = 0; n < response.length; n++) {
        response.samples[n] += vector_dot(model.c, model.b, model.order);
        state_space_advance(&model);
    }
    response.length = taps > 0 ? response.length : usual_taps(&response);
    signal_fade_out(&response, response.length / 2);
    design->taps = response;
    return isfinite(signal_energy(&response));
}

/* By way of exp(A), where repeated poles need no case of their own. */
static bool by_impulse_invariance(const ZeroPole *system, ZeroPole *filter)
{
    StateSpace model = state_space_of(system);
    state_space_sample(&model);
    /* The model's response starts a sample late. With a direct path, its first sample joins that.
     */
    const bool has_direct_path = model.d != 0;
    if (has_direct_path) {
        model.d += vector_dot(model.c, model.b, model.order);
        state_space_advance(&model);
    }
    if (!state_space_roots(&model, filter)) {
        return false;
    }
    filter->poles = exponentials(&system->poles);
    filter->delay = filter->poles.count - filter->zeros.count - !has_direct_path;
    return true;
}

/* 0 Hz if the system passes it, and otherwise its peak. */
static double usual_reference(const ZeroPole *system, const ResponsePoints *wanted)
{
    size_t peak = 0;
    for (size_t i = 0; i < wanted->count; i++) {
        peak = cabs(wanted->values[i]) > cabs(wanted->values[peak]) ? i : peak;
    }
    const double at_zero = cabs(response_at(system, 0));
    return isfinite(at_zero) && at_zero > 1e-3 * cabs(wanted->values[peak]) ? 0
                                                                            : wanted->angles[peak];
}

static bool by_matched_z(const ZeroPole *system, double angle, ZeroPole *filter)
{
    *filter = (ZeroPole){exponentials(&system->zeros), exponentials(&system->poles), 1, 0};
    /* Each factor keeps its sign on the real axis, so the gain keeps its own. */
    filter->gain =
        copysign(cabs(response_at(system, angle) / digital_response(filter, angle)), system->gain);
    return true;
}

/* Each factor s - root becomes ((scale - root) - (scale + blend root) / z) / (1 + blend / z).
 * Returns the product of their first coefficients. */
static double substitute(const Roots *roots, double scale, double blend, Roots *mapped,
                         size_t *delay)
{
    double complex product = 1;
    for (size_t i = 0; i < roots->count; i++) {
        const double complex first = scale - roots->at[i], second = scale + blend * roots->at[i];
        *delay += first == 0;
        product *= first == 0 ? -second : first;
        if (first != 0 && cimag(first) >= 0) {
            roots_add(mapped, second / first);
        }
    }
    return creal(product);
}

/* s = scale (1 - 1/z) / (1 + blend / z): bilinear with a blend of 1, a difference with 0. */
static bool by_substitution(const ZeroPole *system, double scale, double blend, ZeroPole *filter)
{
    size_t advance = 0;
    *filter = (ZeroPole){.gain = system->gain};
    filter->gain *= substitute(&system->zeros, scale, blend, &filter->zeros, &filter->delay);
    filter->gain /= substitute(&system->poles, scale, blend, &filter->poles, &advance);
    for (size_t i = system->zeros.count; blend != 0 && i < system->poles.count; i++) {
        roots_add(&filter->zeros, -blend);
    }
    for (size_t i = system->poles.count; blend != 0 && i < system->zeros.count; i++) {
        roots_add(&filter->poles, -blend);
    }
    return advance == 0;
}

ZeroPole digitize_bilinear(const ZeroPole *system, double rate_hz)
{
    ZeroPole filter;
    by_substitution(system, 2 * rate_hz, 1, &filter);
    return filter;
}

/* Refits the zeros to the system's amplitude, and to a phase between the filter's and the system's.
 * Returns the weighted squared error in amplitude. */
static double settle_zeros(const ZeroPole *system, ResponsePoints *points, size_t zeros,
                           double first_pull, ZeroPole *filter)
{
    for (int round = 0; round < PRONY_ROUNDS; round++) {
        const double pull = round == 0 ? first_pull : PRONY_PHASE_PULL;
        for (size_t i = 0; i < points->count; i++) {
            const double complex wanted = response_at(system, points->angles[i]);
            const double lead = carg(digital_response(filter, points->angles[i]) * conj(wanted));
            points->values[i] = wanted * cexp(J * (lead - clamp(lead, -pull, pull)));
        }
        if (!fit_zeros(points, zeros, PRONY_PHASE_WEIGHT, filter)) {
            return HUGE_VAL;
        }
    }
    double sum = 0;
    for (size_t i = 0; i < points->count; i++) {
        const double miss =
            cabs(digital_response(filter, points->angles[i])) - cabs(points->values[i]);
        sum += points->weights[i] * miss * miss;
    }
    return sum;
}

/* The zeros minimize the relative error. The guard band counts just enough to stay tame. */
static bool by_optimal_zeros(const ZeroPole *system, size_t zeros, double rate_hz, ZeroPole *filter)
{
    ResponsePoints points =
        log_spaced_points(digitize_low_hz(rate_hz) / 2, rate_hz / 2, JUDGED_POINTS, rate_hz);
    for (size_t i = 0; i < points.count; i++) {
        points.values[i] = response_at(system, points.angles[i]);
    }
    const double floor = 1e-12 * response_points_peak_power(&points);
    const double edge = TWO_PI * digitize_high_hz(rate_hz) / rate_hz;
    for (size_t i = 0; i < points.count; i++) {
        points.weights[i] =
            (points.angles[i] <= edge ? 1 : 1e-3) / (squared_magnitude(points.values[i]) + floor);
    }
    /* From the system's own phase, unless that leaves an error which matched z's halves. */
    ZeroPole early = {roots_within_band(&system->zeros), roots_within_band(&system->poles),
                      system->gain, 0};
    *filter = early;
    const double error = settle_zeros(system, &points, zeros, M_PI, filter);
    if (error > JUDGED_POINTS * PRONY_GOOD_ERROR * PRONY_GOOD_ERROR &&
        settle_zeros(system, &points, zeros, PRONY_PHASE_PULL, &early) < error / 4) {
        *filter = early;
    }
    response_points_free(&points);
    return isfinite(error);
}

static bool apply_method(const ZeroPole *system, const DigitizeRequest *request,
                         const ResponsePoints *wanted, Design *design)
{
    const double angle = TWO_PI * request->exact_hz / request->rate_hz;
    const size_t order = max_size(system->zeros.count, system->poles.count);
    ZeroPole *filter = &design->filter;
    switch (request->method) {
    case DIGITIZE_SAMPLED:
        return by_sampling(system, request->taps, design);
    case DIGITIZE_IMPULSE_INVARIANT:
        return by_impulse_invariance(system, filter);
    case DIGITIZE_MATCHED_Z:
        return by_matched_z(system, angle >= 0 ? angle : usual_reference(system, wanted), filter);
    case DIGITIZE_FINITE_DIFFERENCE:
        return by_substitution(system, 1, 0, filter);
    case DIGITIZE_BILINEAR:
        return by_substitution(system, angle > 0 ? angle / tan(angle / 2) : 2, 1, filter);
    default:
        return by_optimal_zeros(system, request->zeros >= 0 ? (size_t)request->zeros : order,
                                request->rate_hz, filter);
    }
}

bool digitize(const ZeroPole *system, const DigitizeRequest *request, Design *design, Error *error)
{
    const double rate_hz = request->rate_hz;
    *design = (Design){.rate_hz = rate_hz, .filter.gain = 1};
    if (system->zeros.count > system->poles.count &&
        (request->method == DIGITIZE_SAMPLED || request->method == DIGITIZE_IMPULSE_INVARIANT)) {
        return error_set(error, "a system with more zeros than poles has no impulse response to "
                                "sample; use another method");
    }
    const ZeroPole scaled = per_sample(system, rate_hz);
    ResponsePoints wanted = log_spaced_points(digitize_low_hz(rate_hz), digitize_high_hz(rate_hz),
                                              JUDGED_POINTS, rate_hz);
    for (size_t i = 0; i < wanted.count; i++) {
        wanted.values[i] = response_at(&scaled, wanted.angles[i]);
    }
    const bool made = zero_pole_is_finite(&scaled) &&
                      apply_method(&scaled, request, &wanted, design) &&
                      zero_pole_is_finite(&design->filter);
    if (made) {
        design_judge(design, &wanted);
    } else {
        signal_free(&design->taps);
    }
    response_points_free(&wanted);
    return made || error_set(error,
                             "%s gives no finite filter for this system at %g Hz; try another "
                             "method, and check that s is in radians per second",
                             DIGITIZE_NAMES[request->method], rate_hz);
}
