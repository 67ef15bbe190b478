#include "engine/fitting/notes/dynamics.h"

#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"
#include "engine/synth/pluck.h"

#define LEAST_SPAN_DB 5.0 /* Takes that lie closer were meant to be alike. */
#define ATTACK_S 0.25

/* For each halving of velocity. */
#define USUAL_RANGE_DB 4.5
#define USUAL_TONE_DB 9.0
#define LEAST_RANGE_DB 4.0
#define MOST_DB 14.0

/* Velocity's shelf is gentle, so about this share of it shows in a note's tone. */
#define SHELF_SHARE 0.65

/* The takes of one key. */
typedef struct {
    Take *const *at;
    size_t count;
} Layers;

/* Sums over all keys that have layers. */
typedef struct {
    double level_db, tone_db, octaves; /* From the softest to the hardest. */
} Evidence;

static Layers layers_from(const Takes *takes, size_t first)
{
    Layers layers = {&takes->at[first], 1};
    while (first + layers.count < takes->count &&
           layers.at[layers.count]->report->key == layers.at[0]->report->key) {
        layers.count++;
    }
    return layers;
}

/* The partials above the crossover against those below, where velocity's shelf acts. */
static double tone_of(const Take *take, double crossover_hz)
{
    const Tracks *tracks = &take->tracks;
    double power[2] = {0};
    for (size_t p = 0; p < tracks->series.count; p++) {
        const bool is_high = p > 0 && tracks->series.frequency_hz[p] > 1.5 * crossover_hz;
        for (size_t k = 0; k < tracks->knot_count && (double)k * tracks->knot_s < ATTACK_S; k++) {
            power[is_high] += squared_magnitude(tracks_envelope(tracks, p)[k]);
        }
    }
    return power_to_db(power[1]) - power_to_db(power[0]);
}

/* How hard a take was played. Its level alone would not tell, where a sampler's maker has evened
 * the layers out. */
static double force_db(double level_db, double tone_db)
{
    return level_db + tone_db / 2;
}

static double force_of(const Take *take)
{
    return force_db(take->level_db, take->tone_db);
}

/* So many layers are taken to share the velocities evenly, as a sampler's do. */
static Evidence evidence_of(Layers layers)
{
    const Take *softest = layers.at[0];
    const Take *hardest = layers.at[0];
    for (size_t i = 0; i < layers.count; i++) {
        softest = force_of(layers.at[i]) < force_of(softest) ? layers.at[i] : softest;
        hardest = force_of(layers.at[i]) > force_of(hardest) ? layers.at[i] : hardest;
    }
    if (force_of(hardest) - force_of(softest) < LEAST_SPAN_DB) {
        return (Evidence){0};
    }
    return (Evidence){hardest->level_db - softest->level_db, hardest->tone_db - softest->tone_db,
                      log2(fmin((double)layers.count, 4))};
}

static void fit_velocity(const Takes *takes, ParamValues *values)
{
    Evidence sum = {0};
    for (size_t first = 0; first < takes->count; first += layers_from(takes, first).count) {
        const Evidence evidence = evidence_of(layers_from(takes, first));
        sum.level_db += evidence.level_db;
        sum.tone_db += evidence.tone_db;
        sum.octaves += evidence.octaves;
    }
    double range_db = USUAL_RANGE_DB;
    double shelf_db = USUAL_TONE_DB;
    if (sum.octaves > 0) {
        range_db = clamp(sum.level_db / sum.octaves, LEAST_RANGE_DB, MOST_DB);
        shelf_db = clamp(sum.tone_db / sum.octaves / SHELF_SHARE, 0, MOST_DB);
    }
    values->at[PARAM_PLUCK_VELOCITY_RANGE] = round(10 * range_db) / 10;
    values->at[PARAM_PLUCK_VELOCITY_TONE] = round(10 * shelf_db) / 10;
}

/* The mean level of the keys that have one take, or NaN. */
static double level_of_single_takes(const Takes *takes)
{
    double sum_db = 0;
    double count = 0;
    for (size_t first = 0; first < takes->count; first += layers_from(takes, first).count) {
        if (layers_from(takes, first).count == 1) {
            sum_db += takes->at[first]->level_db;
            count++;
        }
    }
    return count > 0 ? sum_db / count : (double)NAN;
}

/* The layer three quarters of the way up, or of two takes the one played like the other keys. */
static Take *plain_take(Layers layers, double usual_db)
{
    Take *best = layers.at[0];
    double least_miss = HUGE_VAL;
    for (size_t i = 0; i < layers.count; i++) {
        double softer = 0;
        for (size_t other = 0; other < layers.count; other++) {
            softer += force_of(layers.at[other]) < force_of(layers.at[i]);
        }
        const double miss = isnan(usual_db) || layers.count > 2
                                ? fabs(softer + 0.9 - 0.75 * (double)layers.count)
                                : fabs(layers.at[i]->level_db - usual_db);
        if (miss < least_miss) {
            least_miss = miss;
            best = layers.at[i];
        }
    }
    return best;
}

Takes dynamics_fit(const Takes *takes, ParamValues *values)
{
    for (size_t t = 0; t < takes->count; t++) {
        takes->at[t]->tone_db = tone_of(takes->at[t], values->at[PARAM_PLUCK_CROSSOVER]);
    }
    fit_velocity(takes, values);
    const double octave_db = force_db(values->at[PARAM_PLUCK_VELOCITY_RANGE],
                                      SHELF_SHARE * values->at[PARAM_PLUCK_VELOCITY_TONE]);
    const double usual_db = level_of_single_takes(takes);
    Takes chosen = {0};
    for (size_t first = 0; first < takes->count; first += layers_from(takes, first).count) {
        const Layers layers = layers_from(takes, first);
        Take *plain = plain_take(layers, usual_db);
        chosen.at[chosen.count++] = plain;
        for (size_t i = 0; i < layers.count; i++) {
            NoteReport *report = layers.at[i]->report;
            const double octaves = (force_of(layers.at[i]) - force_of(plain)) / octave_db;
            report->use = layers.at[i] == plain ? NOTE_FITTED : NOTE_OTHER_TAKE;
            report->velocity = round(clamp(PLAIN_VELOCITY * exp2(octaves), 1, 127));
        }
    }
    return chosen;
}
