#include "engine/fitting/filters/into_patch.h"

#include "engine/base/invariant.h"
#include "engine/dsp/body/mode.h"
#include "engine/fitting/filters/amplitude_match.h"
#include "engine/fitting/filters/modal_expansion.h"
#include "engine/fitting/filters/partial_fractions.h"

enum {
    PROBES = 2400 /* From 20 Hz to 20 kHz, five cents apart. */
};

static const double CHECK_RATE_HZ = 48000;
/* Higher resonances stay in the tone filter, which follows them better from rate to rate. */
static const double HIGHEST_MODE_HZ = 10000;
/* A zero further than this from its mode, and than a fifth of its frequency, would tilt the body so
 * much that its response came to depend on the sample rate. */
static const double NEAR_HZ = 300;
/* So would the depth of a notch above this, where the modes must cancel each other. */
static const double NOTCH_HZ = 500;
/* A string's power is about level in each octave between these, and falls away outside. */
static const double STRING_LOW_HZ = 80, STRING_HIGH_HZ = 1500;
/* A peak is taken to be as loud as a flat response this much lower. */
static const double PEAK_ALLOWANCE_DB = 24;
/* Errors further than this below the peak are not reported. */
static const double CHECKED_RANGE_DB = 60;

/* A shape cut into a body, which is analog with a direct path of 1, and the rest. */
typedef struct {
    const ToneShape *whole;
    ZeroPole body;
    ToneShape rest;
} Split;

static double probe_hz(int probe)
{
    return 20 * pow(1000, (double)probe / (PROBES - 1));
}

static double modes_level_db(const ParamValues *values, double frequency_hz)
{
    double complex response = 1;
    for (size_t i = 0; i < (size_t)values->at[PARAM_BODY_MODES]; i++) {
        const Mode mode = mode_load(values, LIST_MODES, i);
        response += mode_response(&mode, frequency_hz, CHECK_RATE_HZ);
    }
    return gain_to_db(cabs(response));
}

/* Of the tone filter and the modes together, for a string's spectrum. */
static double loudness_db(const ToneShape *tone, const ParamValues *values)
{
    double power = 0, total = 0, peak_db = -HUGE_VAL;
    for (int probe = 0; probe < PROBES; probe++) {
        const double hz = probe_hz(probe);
        const double level_db = shape_level_db(tone, hz) + modes_level_db(values, hz);
        const double weight =
            1 / ((1 + pow(STRING_LOW_HZ / hz, 8)) * (1 + pow(hz / STRING_HIGH_HZ, 2)));
        power += weight * db_to_gain(2 * level_db);
        total += weight;
        peak_db = fmax(peak_db, level_db);
    }
    return fmax(10 * log10(power / total), peak_db - PEAK_ALLOWANCE_DB);
}

static bool is_mode(const Split *split, double complex pole)
{
    const ParamInfo *frequency = param_info(param_of_mode(0, MODE_FREQUENCY));
    const ParamInfo *bandwidth = param_info(param_of_mode(0, MODE_BANDWIDTH));
    const double hz = cimag(pole) / TWO_PI, width_hz = -creal(pole) / M_PI;
    const double limit_hz = split->whole->limit_hz;
    for (size_t i = 0; i < split->body.poles.count; i++) {
        if (poles_coincide(pole, split->body.poles.at[i])) {
            return false;
        }
    }
    return hz >= frequency->min && hz <= HIGHEST_MODE_HZ &&
           (limit_hz == 0 || hz < 0.8 * limit_hz) && width_hz >= bandwidth->min &&
           width_hz <= fmin(bandwidth->max, 2 * hz);
}

/* A mode needs two zeros, so that it levels off at the direct path on both sides. It takes the
 * shape's nearest, or else gets new ones, which poles in the rest then cancel. */
static void give_zeros(Split *split, double complex pole)
{
    Roots others = split->rest.zeros;
    const RootPair nearest = roots_take(&others, shape_root_from_s(split->whole, pole), 2);
    bool are_near = nearest.count == 2;
    for (size_t i = 0; are_near && i < 2; i++) {
        const double complex zero = shape_root_to_s(split->whole, nearest.at[i]);
        const bool is_notch = cimag(pole) > TWO_PI * NOTCH_HZ && creal(zero) > creal(pole);
        are_near = !is_notch && cabs(creal(zero) + J * fabs(cimag(zero)) - pole) <
                                    fmax(0.2 * cabs(pole), TWO_PI * NEAR_HZ);
    }
    if (are_near) {
        split->rest.zeros = others;
        for (size_t i = 0; i < 2; i++) {
            Roots *zeros = &split->body.zeros;
            INVARIANT(zeros->count < MAX_ROOTS);
            zeros->at[zeros->count++] = shape_root_to_s(split->whole, nearest.at[i]);
        }
    } else {
        const double complex wide = fmin(2 * creal(pole), -cimag(pole) / 6) + J * cimag(pole);
        roots_add(&split->body.zeros, wide);
        roots_add(&split->rest.poles, shape_root_from_s(split->whole, wide));
    }
}

static Split split_shape(const ToneShape *shape)
{
    Split split = {shape, {.gain = 1}, *shape};
    split.rest.poles.count = 0;
    for (Roots poles = shape->poles; poles.count > 0;) {
        /* From the bass up, where a resonance has most need of its own zeros. */
        const RootPair pair = roots_take(&poles, shape_root_from_s(shape, 0), 2);
        const double complex first = shape_root_to_s(shape, pair.at[0]);
        const double complex pole = cimag(first) < 0 ? conj(first) : first;
        if (is_mode(&split, pole)) {
            roots_add(&split.body.poles, pole);
            give_zeros(&split, pole);
            continue;
        }
        for (size_t i = 0; i < pair.count; i++) {
            split.rest.poles.at[split.rest.poles.count++] = pair.at[i];
        }
    }
    return split;
}

static void store_modes(const ZeroPole *body, ParamValues *values)
{
    const Roots *poles = &body->poles;
    double complex residues[MAX_ROOTS];
    partial_fractions(body->zeros.at, body->zeros.count, poles->at, poles->count, residues);
    size_t count = 0;
    for (size_t i = 0; i < poles->count; i++) {
        const double decay = -creal(poles->at[i]);
        if (cimag(poles->at[i]) > 0) {
            const Mode mode = {cimag(poles->at[i]) / TWO_PI, decay / M_PI, residues[i] / decay, 0};
            INVARIANT(count < MAX_MODES);
            mode_store(values, LIST_MODES, count++, &mode);
        }
    }
    values->at[PARAM_BODY_MODES] = (double)count;
    values->at[PARAM_BODY_SIZE] = 1;
    values->at[PARAM_BODY_MORPH] = 0;
}

typedef struct {
    const ToneShape *whole;
    const ParamValues *values;
} Remainder;

static double remainder_db(const void *context, double frequency_hz)
{
    const Remainder *remainder = context;
    return shape_level_db(remainder->whole, frequency_hz) -
           modes_level_db(remainder->values, fmin(frequency_hz, CHECK_RATE_HZ / 2));
}

/* A root of a band-limited shape is not quite the same factor as a mode's, so its rest is matched
 * to whatever the modes leave. */
static ToneShape tone_beside_modes(const Split *split, const ParamValues *values)
{
    const double limit_hz = split->whole->limit_hz;
    if (limit_hz == 0) {
        return split->rest;
    }
    const AmplitudeGoal goal = {remainder_db, &(Remainder){split->whole, values},
                                fmin(0.98 * limit_hz, 20000)};
    const ZeroPole guide = {split->rest.zeros, split->rest.poles, 1, 0};
    const ZeroPole rest = match_amplitude(&goal, &guide, 2 * limit_hz, MAX_TONE_ORDER);
    return shape_of_digital(&rest, 2 * limit_hz);
}

static double worst_error_db(const ToneShape *shape, const Patch *patch, PatchPart part,
                             double added_gain_db)
{
    const ToneShape stored = shape_of_tone(&patch->tone);
    const ZeroPole tone = shape_digitize(&stored, CHECK_RATE_HZ);
    double peak_db = -HUGE_VAL, worst_db = 0;
    for (int probe = 0; probe < PROBES; probe++) {
        peak_db = fmax(peak_db, shape_level_db(shape, probe_hz(probe)));
    }
    for (int probe = 0; probe < PROBES; probe++) {
        const double hz = probe_hz(probe), wanted_db = shape_level_db(shape, hz);
        const double played_db =
            gain_to_db(cabs(digital_response(&tone, TWO_PI * hz / CHECK_RATE_HZ))) +
            (part == INTO_BODY ? modes_level_db(&patch->values, hz) : 0);
        if (wanted_db > peak_db - CHECKED_RANGE_DB &&
            (shape->limit_hz == 0 || hz < 0.98 * shape->limit_hz)) {
            worst_db = fmax(worst_db, fabs(played_db - added_gain_db - wanted_db));
        }
    }
    return worst_db;
}

bool shape_into_patch(const ToneShape *shape, PatchPart part, bool keeps_loudness, Patch *patch,
                      PatchChange *change, Error *error)
{
    const ToneShape old_tone = shape_of_tone(&patch->tone);
    const double old_loudness_db = loudness_db(&old_tone, &patch->values);
    ToneShape tone = *shape;
    *change = (PatchChange){0};
    if (part == INTO_BODY) {
        const Split split = split_shape(shape);
        if (split.body.poles.count == 0) {
            return error_set(error, "the filter has no resonance that could be a body mode; write "
                                    "it as the tone filter");
        }
        store_modes(&split.body, &patch->values);
        change->mode_count = split.body.poles.count / 2;
        tone = tone_beside_modes(&split, &patch->values);
    }
    if (keeps_loudness) {
        change->added_gain_db = old_loudness_db - loudness_db(&tone, &patch->values);
        tone.offset_db += change->added_gain_db;
    }
    patch->tone = shape_to_tone(&tone);
    change->worst_error_db = worst_error_db(shape, patch, part, change->added_gain_db);
    return true;
}
