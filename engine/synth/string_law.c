#include "engine/synth/string_law.h"

#include "engine/base/units.h"
#include "engine/synth/neck.h"

#define HIGHEST_FRET 24.0
#define LONGEST_DECAY_S 120.0

/* What the oldest strings lose beyond new ones. Wound strings' bending loss grows about eightfold.
 */
#define AGE_TREBLE_OCT 3.0
#define AGE_DECAY_OCT 0.7
#define AGE_MID_DB_PER_S 15.0

/* What neck.darkening gives twelve frets above the usual place, at its top. Higher up, the pluck
 * is so near the string's middle that little more changes. */
#define DARKER_TONE_DB 26.0
#define DARKER_TREBLE_DB_PER_S 200.0
#define DARKEST_FRETS 12.0

/* The share of a period by which the flattest bridge holds a wave back. */
#define MOST_BUZZ 0.002

/* A finger that damps is soft: at 4 kHz it takes this many times more than at the fundamental. */
#define RELEASE_TREBLE_RATIO 3.0

/* One string at one fret against the plain parameters, as factors. */
typedef struct {
    double stiffness, decay, treble_decay, position;
} Character;

Stop stop_resolve(const ParamValues *values, double pitch, Stop stop)
{
    if (stop.string != ANY_STRING) {
        return (Stop){(int)clamp(stop.string, 0, MAX_STRINGS - 1), stop.fret};
    }
    const Neck neck = neck_of_instrument(values);
    const int note = (int)lround(pitch);
    const int string = neck_nearest_string(&neck, note);
    return (Stop){string, note - neck.open_notes[string]};
}

static double course_value(const ParamValues *values, Stop stop, CourseField field)
{
    const size_t courses = (size_t)values->at[PARAM_NECK_STRINGS];
    return courses ? values->at[param_of_course(min_size((size_t)stop.string, courses - 1), field)]
                   : param_info(param_of_course(0, field))->initial;
}

static Character character_at(const ParamValues *values, Stop stop)
{
    /* A stopped string is shorter: stiffer for its length, and plucked nearer its middle. */
    const double shortening =
        values->at[PARAM_NECK_STRINGS] > 0 ? exp2(clamp(stop.fret, 0, HIGHEST_FRET) / 12) : 1;
    return (Character){.stiffness =
                           course_value(values, stop, COURSE_STIFFNESS) * shortening * shortening,
                       .decay = course_value(values, stop, COURSE_DECAY),
                       .treble_decay = course_value(values, stop, COURSE_TREBLE_DECAY),
                       .position = shortening};
}

static Character character_against(Character own, Character usual)
{
    return (Character){own.stiffness / usual.stiffness, own.decay / usual.decay,
                       own.treble_decay / usual.treble_decay, own.position / usual.position};
}

static LoopLaw lasting_law(const ParamValues *values, const KeyLaw *key, double pitch,
                           Character character)
{
    const double *at = values->at;
    const double age = at[PARAM_STRING_AGE];
    const double octaves = (pitch - SLOPE_PIVOT_PITCH) / 12;
    const double decay_s =
        at[PARAM_STRING_DECAY] * character.decay *
        exp2(key->decay_oct - at[PARAM_STRING_DECAY_SLOPE] * octaves - AGE_DECAY_OCT * age);
    const double treble_decay_s = at[PARAM_STRING_TREBLE_DECAY] * character.treble_decay *
                                  exp2(key->treble_decay_oct - AGE_TREBLE_OCT * age);
    const double loss = T60_DB / fmin(decay_s, LONGEST_DECAY_S);
    return (LoopLaw){
        .loss_db_per_s = loss,
        .treble_loss_db_per_s = T60_DB / treble_decay_s,
        .mid_loss_db_per_s =
            at[PARAM_STRING_MID_LOSS] + key->mid_loss_db_per_s + AGE_MID_DB_PER_S * age,
        .mid_frequency_hz =
            param_constrain(PARAM_STRING_MID_FREQUENCY,
                            at[PARAM_STRING_MID_FREQUENCY] * exp2(key->mid_frequency_oct)),
        .stiffness = param_constrain(PARAM_STRING_STIFFNESS, at[PARAM_STRING_STIFFNESS] *
                                                                 character.stiffness *
                                                                 exp2(key->stiffness_oct)),
        .coupling_db_per_s = at[PARAM_STRING_COUPLING] * loss,
        .level = 1,
        .buzz = MOST_BUZZ * at[PARAM_STRING_BUZZ] * at[PARAM_STRING_BUZZ],
        .may_take_stages = at[PARAM_STIFFNESS_RANGE] == STIFFNESS_WIDE,
    };
}

static LoopLaw prompt_law(const ParamValues *values, const KeyLaw *key, Stop stop, LoopLaw law)
{
    const double *at = values->at;
    law.loss_db_per_s *= fmax(at[PARAM_STRING_PROMPT_RATIO] * exp2(key->prompt_ratio_oct), 0.25);
    law.treble_loss_db_per_s *= exp2(-key->prompt_treble_oct);
    law.mid_loss_db_per_s += key->prompt_mid_loss_db_per_s;
    law.detune_semitones = course_value(values, stop, COURSE_PAIR) +
                           (at[PARAM_STRING_DETUNE] + key->detune_cents) / 100;
    law.coupling_db_per_s = 0; /* The bridge's passivity counts on one coupled loop a string. */
    return law;
}

StringLaw string_law(const ParamValues *values, const KeyLaw *fitted, double pitch, Stop stop)
{
    static const KeyLaw plain;
    const KeyLaw *key = fitted ? fitted : &plain;
    stop = stop_resolve(values, pitch, stop);
    Character character = character_at(values, stop);
    const Stop usual = stop_resolve(values, pitch, (Stop){.string = ANY_STRING});
    if (fitted) {
        character = character_against(character, character_at(values, usual));
        character.stiffness *= stop.string == usual.string ? 1 : exp2(key->elsewhere_stiffness_oct);
    }
    const double darkness = values->at[PARAM_NECK_DARKENING] *
                            clamp(stop.fret - fmax(usual.fret, 0), 0, DARKEST_FRETS) / 12;
    LoopLaw lasting = lasting_law(values, key, pitch, character);
    lasting.treble_loss_db_per_s += DARKER_TREBLE_DB_PER_S * darkness;
    return (StringLaw){
        .loops = {lasting, prompt_law(values, key, stop, lasting)},
        .position = fmin(
            values->at[PARAM_PLUCK_POSITION] * character.position * exp2(key->position_oct), 0.5),
        .level_db = key->level_db + key->morph_level_db * values->at[PARAM_BODY_MORPH] +
                    values->at[PARAM_PLUCK_KEY_SLOPE] * (pitch - SLOPE_PIVOT_PITCH) / 12,
        .tone_db = -DARKER_TONE_DB * darkness,
    };
}

double usual_stiffness(const ParamValues *values, double pitch)
{
    return character_at(values, stop_resolve(values, pitch, (Stop){.string = ANY_STRING}))
        .stiffness;
}

bool stop_is_paired(const ParamValues *values, Stop stop)
{
    return course_value(values, stop, COURSE_PAIR) > 0;
}

LoopLaw loop_law_touched(LoopLaw law, Touch touch, double release_s)
{
    const double damping = release_s > 0 ? fmax(T60_DB / release_s - law.loss_db_per_s, 0) : 0;
    law.loss_db_per_s += damping + (double)touch.loss_db_per_s;
    law.treble_loss_db_per_s += RELEASE_TREBLE_RATIO * damping + (double)touch.treble_loss_db_per_s;
    law.vibrato_semitones = (double)touch.vibrato_semitones;
    law.level = (double)touch.gain;
    return law;
}
