#include "engine/fitting/notes/neck_laws.h"

#include "engine/base/memory.h"
#include "engine/base/text.h"
#include "engine/base/units.h"
#include "engine/synth/neck.h"
#include "engine/synth/string_law.h"

#define DIGITS 3

/* Decay halves about this often in an octave. Notes that span less than an octave mostly keep it.
 */
#define USUAL_DECAY_SLOPE 0.6
#define SLOPE_INERTIA 0.5

/* A wider glide would be heard as an instrument that is out of tune. */
#define MOST_GLIDE_CENTS 8.0

/* What a take says that a parameter should be. */
static double wanted(const Take *take, ParamId id)
{
    const LoopLaw *lasting = &take->string.loop;
    switch (id) {
    case PARAM_STRING_DECAY:
        return T60_DB / lasting->loss_db_per_s;
    case PARAM_STRING_TREBLE_DECAY:
        return T60_DB / lasting->treble_loss_db_per_s;
    case PARAM_STRING_MID_LOSS:
        return lasting->mid_loss_db_per_s;
    case PARAM_STRING_MID_FREQUENCY:
        return lasting->mid_frequency_hz;
    case PARAM_STRING_STIFFNESS:
        return lasting->stiffness;
    case PARAM_STRING_GLIDE:
        /* What is left of the hardest pluck's glide at that time, and at a plain velocity. */
        return (tracks_sharpness_cents(&take->tracks, 0.03, 0.12) -
                tracks_sharpness_cents(&take->tracks, 0.3, 1)) /
               0.3;
    default:
        return take->position;
    }
}

static void set(ParamValues *values, ParamId id, double value)
{
    values->at[id] = param_constrain(id, number_round(value, DIGITS));
}

static double mean(const Takes *takes, ParamId id, bool is_geometric)
{
    double sum = 0;
    for (size_t t = 0; t < takes->count; t++) {
        sum += is_geometric ? log2(wanted(takes->at[t], id)) : wanted(takes->at[t], id);
    }
    return is_geometric ? exp2(sum / (double)takes->count) : sum / (double)takes->count;
}

static double octaves_of(const Take *take)
{
    return (take->report->key - SLOPE_PIVOT_PITCH) / 12;
}

static void pool_decay(const Takes *takes, ParamValues *values)
{
    double middle = 0;
    for (size_t t = 0; t < takes->count; t++) {
        middle += octaves_of(takes->at[t]) / (double)takes->count;
    }
    double products = SLOPE_INERTIA * USUAL_DECAY_SLOPE;
    double squares = SLOPE_INERTIA;
    for (size_t t = 0; t < takes->count; t++) {
        const double octaves = octaves_of(takes->at[t]) - middle;
        products -= octaves * log2(wanted(takes->at[t], PARAM_STRING_DECAY));
        squares += octaves * octaves;
    }
    set(values, PARAM_STRING_DECAY_SLOPE, fmax(products / squares, 0));
    set(values, PARAM_STRING_DECAY,
        mean(takes, PARAM_STRING_DECAY, true) *
            exp2(values->at[PARAM_STRING_DECAY_SLOPE] * middle));
}

static double rounded(double value)
{
    return round(100 * value) / 100;
}

static double octaves_from(const ParamValues *values, const Take *take, ParamId id)
{
    return log2(wanted(take, id) / values->at[id]);
}

static KeyLaw difference(const Take *take, const ParamValues *values)
{
    const LoopLaw *lasting = &take->string.loop;
    const double *at = values->at;
    return (KeyLaw){
        .decay_oct = rounded(octaves_from(values, take, PARAM_STRING_DECAY) +
                             at[PARAM_STRING_DECAY_SLOPE] * octaves_of(take)),
        .treble_decay_oct = rounded(octaves_from(values, take, PARAM_STRING_TREBLE_DECAY)),
        .mid_loss_db_per_s = rounded(lasting->mid_loss_db_per_s - at[PARAM_STRING_MID_LOSS]),
        .mid_frequency_oct = rounded(octaves_from(values, take, PARAM_STRING_MID_FREQUENCY)),
        .stiffness_oct = rounded(octaves_from(values, take, PARAM_STRING_STIFFNESS)),
        .position_oct = rounded(octaves_from(values, take, PARAM_PLUCK_POSITION)),
    };
}

/* A string of a usual set: its stiffness and treble decay against the first one's. */
typedef struct {
    int note;
    double stiffness, treble_decay;
} UsualString;

typedef struct {
    int lowest_key_below;
    size_t count;
    UsualString strings[GUITAR_STRINGS];
} UsualNeck;

/* Notes do not tell their string, so the neck is that of the usual instrument of their range: a
 * bass, a guitar, a ukulele. It only shows when a note is played away from its lowest fret. */
static void add_neck(int lowest_key, ParamValues *values)
{
    static const UsualNeck NECKS[] = {
        {36, 4, {{43, 1, 1}, {38, 1.9, 0.7}, {33, 3.2, 0.6}, {28, 5.8, 0.5}}},
        {58,
         6,
         {{64, 1, 1},
          {59, 3.2, 0.7},
          {55, 1.8, 0.8},
          {50, 3.3, 0.6},
          {45, 5.6, 0.5},
          {40, 9.8, 0.4}}},
        {FITTED_KEYS, 4, {{69, 1, 1}, {64, 3.2, 0.5}, {60, 5.7, 0.4}, {67, 1.7, 0.7}}},
    };
    const UsualNeck *neck = NECKS;
    while (lowest_key >= neck->lowest_key_below) {
        neck++;
    }
    values->at[PARAM_NECK_STRINGS] = (double)neck->count;
    for (size_t s = 0; s < neck->count; s++) {
        values->at[param_of_course(s, COURSE_OPEN_NOTE)] = neck->strings[s].note;
        values->at[param_of_course(s, COURSE_STIFFNESS)] = neck->strings[s].stiffness;
        values->at[param_of_course(s, COURSE_TREBLE_DECAY)] = neck->strings[s].treble_decay;
    }
}

void neck_laws_fit(const Takes *takes, Patch *patch)
{
    static const ParamId FACTORS[] = {PARAM_STRING_TREBLE_DECAY, PARAM_STRING_MID_FREQUENCY,
                                      PARAM_STRING_STIFFNESS, PARAM_PLUCK_POSITION};
    ParamValues *values = &patch->values;
    add_neck(takes->at[0]->report->key, values);
    pool_decay(takes, values);
    for (size_t i = 0; i < sizeof FACTORS / sizeof *FACTORS; i++) {
        set(values, FACTORS[i], mean(takes, FACTORS[i], true));
    }
    set(values, PARAM_STRING_MID_LOSS, mean(takes, PARAM_STRING_MID_LOSS, false));
    set(values, PARAM_STRING_GLIDE, fmin(mean(takes, PARAM_STRING_GLIDE, false), MOST_GLIDE_CENTS));
    patch->fitted = (FittedNotes){
        .kind = FITTED_MODES, .notes = ALLOCATE(FittedNote, takes->count), .count = takes->count};
    for (size_t t = 0; t < takes->count; t++) {
        patch->fitted.notes[t].key = takes->at[t]->report->key;
        patch->fitted.notes[t].pitch = rounded(takes->at[t]->report->pitch);
        patch->fitted.notes[t].position = number_round(takes->at[t]->position, DIGITS);
        patch->fitted.notes[t].law = difference(takes->at[t], values);
    }
}
