#include "engine/fitting/filters/tone_shape.h"

#include "engine/base/text.h"
#include "engine/base/units.h"
#include "engine/fitting/filters/amplitude_match.h"

enum {
    STORED_DIGITS = 9,
    REFERENCE_STEPS = 60
};

/* A digitized shape is held to its band up to here, where the rate allows. */
static const double TOP_HZ = 21000, TOP_OF_RATE = 0.46;
/* A zero at the limit would silence all that lies above. The level there stays within this of
 * that a little lower down. */
static const double EDGE = 0.98, DEEPEST_EDGE_DB = 40;

double complex shape_root_to_s(const ToneShape *shape, double complex root)
{
    return shape->limit_hz > 0 ? clog(root) * (2 * shape->limit_hz) : root;
}

double complex shape_root_from_s(const ToneShape *shape, double complex s)
{
    return shape->limit_hz > 0 ? cexp(s / (2 * shape->limit_hz)) : s;
}

static double distances_db(const Roots *roots, double complex point)
{
    double level_db = 0;
    for (size_t i = 0; i < roots->count; i += 2) {
        const double next = i + 1 < roots->count ? squared_magnitude(point - roots->at[i + 1]) : 1;
        level_db += power_to_db(squared_magnitude(point - roots->at[i]) * next);
    }
    return level_db;
}

static double plain_level_db(const ToneShape *shape, double frequency_hz)
{
    const double complex point = shape_root_from_s(shape, J * (TWO_PI * frequency_hz));
    return shape->offset_db + distances_db(&shape->zeros, point) -
           distances_db(&shape->poles, point);
}

double shape_level_db(const ToneShape *shape, double frequency_hz)
{
    const double edge_hz = EDGE * shape->limit_hz;
    if (shape->limit_hz == 0 || frequency_hz < edge_hz) {
        return plain_level_db(shape, frequency_hz);
    }
    return fmax(plain_level_db(shape, fmin(frequency_hz, shape->limit_hz)),
                plain_level_db(shape, edge_hz) - DEEPEST_EDGE_DB);
}

static void load_roots(const ToneRoots *stored, const ToneShape *shape, Roots *roots)
{
    for (size_t i = 0; i < stored->count; i++) {
        const ToneRoot root = stored->at[i];
        const double real = -M_PI * fabs(root.bandwidth_hz);
        if (shape->limit_hz > 0 && root.frequency_hz >= shape->limit_hz) {
            roots_add(roots, -creal(shape_root_from_s(shape, real)));
        } else {
            roots_add(roots, shape_root_from_s(shape, real + J * (TWO_PI * root.frequency_hz)));
        }
    }
}

ToneShape shape_of_tone(const ToneFilter *filter)
{
    ToneShape shape = {.limit_hz = filter->limit_hz};
    load_roots(&filter->zeros, &shape, &shape.zeros);
    load_roots(&filter->poles, &shape, &shape.poles);
    shape.offset_db = filter->gain_db - shape_level_db(&shape, filter->reference_hz);
    return shape;
}

static void reflect_left(Roots *roots)
{
    for (size_t i = 0; i < roots->count; i++) {
        roots->at[i] = -fabs(creal(roots->at[i])) + J * cimag(roots->at[i]);
    }
}

ToneShape shape_of_analog(const ZeroPole *system)
{
    ToneShape shape = {system->zeros, system->poles, 0, 20 * log10(fabs(system->gain))};
    reflect_left(&shape.zeros);
    reflect_left(&shape.poles);
    return shape;
}

/* Leaves out roots at the origin, which only delay. Returns the level that the others lose. */
static double reflect_inward(const Roots *roots, Roots *inner)
{
    double lost_db = 0;
    for (size_t i = 0; i < roots->count; i++) {
        const double radius = cabs(roots->at[i]);
        const double complex root = roots->at[i] / fmax(radius * radius, 1);
        lost_db += gain_to_db(fmax(radius, 1));
        if (cabs(root) > 1e-9) {
            inner->at[inner->count++] = root;
        }
    }
    return lost_db;
}

ToneShape shape_of_digital(const ZeroPole *filter, double rate_hz)
{
    ToneShape shape = {.limit_hz = rate_hz / 2, .offset_db = 20 * log10(fabs(filter->gain))};
    shape.offset_db += reflect_inward(&filter->zeros, &shape.zeros);
    shape.offset_db -= reflect_inward(&filter->poles, &shape.poles);
    return shape;
}

static void store_root(ToneRoots *stored, ToneRoot root)
{
    size_t place = stored->count++;
    for (; place > 0 && stored->at[place - 1].frequency_hz > root.frequency_hz; place--) {
        stored->at[place] = stored->at[place - 1];
    }
    stored->at[place] = root;
}

static void store_roots(const Roots *roots, const ToneShape *shape, double least_bandwidth_hz,
                        ToneRoots *stored)
{
    for (size_t i = 0; i < roots->count; i++) {
        const double complex s = shape_root_to_s(shape, roots->at[i]);
        ToneRoot root = {
            number_round(fmin(fabs(cimag(s)) / TWO_PI, MAX_TONE_ROOT_HZ), STORED_DIGITS),
            number_round(clamp(fabs(creal(s)) / M_PI, least_bandwidth_hz, MAX_TONE_ROOT_HZ),
                         STORED_DIGITS)};
        /* A pair that lies almost at the limit is stored as two single roots. */
        const bool at_limit =
            shape->limit_hz > 0 && root.frequency_hz > shape->limit_hz * (1 - 1e-8);
        if (at_limit) {
            root.frequency_hz = shape->limit_hz;
        }
        if (at_limit || cimag(roots->at[i]) >= 0) {
            store_root(stored, root);
        }
    }
}

/* 1 kHz, unless the response is so low there that a small edit would change its gain by much. */
static double choose_reference_hz(const ToneShape *shape)
{
    double reference_hz = 1000, level_db = shape_level_db(shape, reference_hz) + 20;
    for (int step = 0; step < REFERENCE_STEPS; step++) {
        const double frequency_hz = number_round(20 * pow(1000, (double)step / REFERENCE_STEPS), 2);
        if (shape_level_db(shape, frequency_hz) > level_db) {
            level_db = shape_level_db(shape, frequency_hz);
            reference_hz = frequency_hz;
        }
    }
    return reference_hz;
}

ToneFilter shape_to_tone(const ToneShape *shape)
{
    ToneFilter filter = {.limit_hz = shape->limit_hz, .reference_hz = choose_reference_hz(shape)};
    filter.gain_db = round(1e6 * shape_level_db(shape, filter.reference_hz)) / 1e6;
    store_roots(&shape->zeros, shape, 0, &filter.zeros);
    store_roots(&shape->poles, shape, MIN_TONE_BANDWIDTH_HZ, &filter.poles);
    return filter;
}

/* z = exp(s T) keeps each root's frequency and bandwidth. Those above the new band would alias. */
static void map_roots(const Roots *roots, const ToneShape *shape, double rate_hz, Roots *mapped)
{
    for (size_t i = 0; i < roots->count; i++) {
        const double complex s = shape_root_to_s(shape, roots->at[i]) / rate_hz;
        if (cimag(roots->at[i]) >= 0 && fabs(cimag(s)) < M_PI * (1 - 1e-6) && creal(s) > -3) {
            roots_add(mapped, cexp(s));
        }
    }
}

ZeroPole shape_match_roots(const ToneShape *shape, double rate_hz)
{
    ZeroPole filter = {.gain = 1};
    map_roots(&shape->zeros, shape, rate_hz, &filter.zeros);
    map_roots(&shape->poles, shape, rate_hz, &filter.poles);
    return filter;
}

static double level_of_shape(const void *shape, double frequency_hz)
{
    return shape_level_db(shape, frequency_hz);
}

ZeroPole shape_digitize(const ToneShape *shape, double rate_hz)
{
    if (rate_hz == 2 * shape->limit_hz) {
        return (ZeroPole){shape->zeros, shape->poles, db_to_gain(shape->offset_db), 0};
    }
    const ZeroPole guide = shape_match_roots(shape, rate_hz);
    const double own_band_hz = shape->limit_hz > 0 ? EDGE * shape->limit_hz : HUGE_VAL;
    const AmplitudeGoal goal = {level_of_shape, shape,
                                fmin(own_band_hz, fmin(TOP_HZ, TOP_OF_RATE * rate_hz))};
    return match_amplitude(&goal, &guide, rate_hz, MAX_ROOTS);
}
