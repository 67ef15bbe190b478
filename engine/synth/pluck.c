#include "engine/synth/pluck.h"

#include "engine/base/units.h"

#define MAX_VELOCITY 127.0
#define PICK_RANGE_DB 24.0

/* Standard deviations at full randomness. */
#define RANDOM_LEVEL_DB 1.5
#define RANDOM_TONE_DB 2.5
#define RANDOM_POSITION_OCT 0.15
#define RANDOM_ANGLE_OCT 0.25
#define RANDOM_KNOCK_DB 2.0
#define RANDOM_PLACE 0.014 /* Of the string: a centimetre. */
#define WIDEST_STRAY 1.5

static Pluck vary(Pluck pluck, double randomness, Random *random)
{
    pluck.level_db += randomness * RANDOM_LEVEL_DB * random_bell(random);
    pluck.tone_db += randomness * RANDOM_TONE_DB * random_bell(random);
    pluck.position_oct += randomness * RANDOM_POSITION_OCT * random_bell(random);
    return pluck;
}

/* Any take but the one that this key had last. */
static size_t next_take(Variety *variety, size_t key)
{
    const uint64_t skip = 1 + random_next(&variety->random) % (MAX_TAKES - 1);
    variety->last_take[key] = (uint8_t)((variety->last_take[key] + skip) % MAX_TAKES);
    return variety->last_take[key];
}

static void set_comb(Feed *feed, double delay_frames, double depth)
{
    const double whole = floor(delay_frames);
    const double x = 1 - (delay_frames - whole);
    const double lagrange[COMB_POINTS] = {-x * (x - 1) * (x - 2) / 6,
                                          (x + 1) * (x - 1) * (x - 2) / 2,
                                          -(x + 1) * x * (x - 2) / 2, (x + 1) * x * (x - 1) / 6};
    feed->comb_frames = (ptrdiff_t)whole + COMB_POINTS / 2;
    for (int point = 0; point < COMB_POINTS; point++) {
        feed->comb_weights[point] = (float)(-depth * lagrange[point]);
    }
}

static void add_parts(Feed *feed, const PluckedString *string, const Blow *blow)
{
    const double *at = string->values->at;
    const double morph = at[PARAM_BODY_MORPH];
    const double side_gains[] = {
        [IN_BOTH_BODIES] = 1, [IN_FIRST_BODY] = 1 - morph, [IN_SECOND_BODY] = morph};
    const double gain = blow->gain * string->rate_hz / TABLE_UNIT_RATE_HZ;
    for (size_t i = 0; i < string->excitation->part_count; i++) {
        const ExcitationPart *part = &string->excitation->parts[i];
        const double weight = gain * side_gains[part->side];
        if (weight > 0) {
            feed->parts[feed->part_count++] = (FeedPart){
                .table = part->takes[blow->take % part->take_count],
                .into = {part->to_lasting * (float)(weight * (1 - blow->polarization)),
                         part->to_prompt * (float)(weight * blow->polarization)},
                .past_string =
                    part->to_body * (float)(weight * string->body_gain * blow->knock_gain),
                .is_combed = part->is_combed && at[PARAM_PLUCK_COMB] > 0,
            };
        }
    }
}

/* A finger that comes in at another angle shares the pluck out otherwise between the
 * polarizations, meets the string elsewhere, and lets go of it with more or less of a click. */
static void turn_hand(Blow *blow, Random *random)
{
    const double lasting = 1 - blow->polarization;
    const double prompt =
        blow->polarization * exp2(blow->stray * RANDOM_ANGLE_OCT * random_bell(random));
    blow->polarization = prompt / (prompt + lasting);
    blow->position =
        fmax(blow->position + blow->stray * RANDOM_PLACE * random_bell(random), blow->position / 2);
    blow->plectrum =
        fmin(blow->plectrum * db_to_gain(blow->stray * RANDOM_TONE_DB * random_bell(random)), 1);
    blow->knock_gain = db_to_gain(blow->stray * RANDOM_KNOCK_DB * random_bell(random));
    blow->seed = random_next(random);
}

Blow pluck_to_blow(Pluck pluck, const PluckedString *string, Variety *variety)
{
    const double *at = string->values->at;
    pluck = vary(pluck, at[PARAM_PLUCK_RANDOMNESS], &variety->random);
    const double octaves = log2(clamp(pluck.velocity, 1, MAX_VELOCITY) / PLAIN_VELOCITY);
    const double level_db =
        string->law->level_db + pluck.level_db + at[PARAM_PLUCK_VELOCITY_RANGE] * octaves;
    const double tone_db = string->law->tone_db + pluck.tone_db +
                           at[PARAM_PLUCK_VELOCITY_TONE] * octaves +
                           (at[PARAM_PLUCK_PICK] - 0.5) * PICK_RANGE_DB;
    Blow blow = {.gain = db_to_gain(level_db),
                 .plectrum = fmin(db_to_gain(tone_db) / PLECTRUM_TREBLE_GAIN, 1),
                 .position = string->law->position * exp2(pluck.position_oct),
                 .polarization = at[PARAM_STRING_POLARIZATION],
                 .take = next_take(variety, string->key),
                 .stray =
                     fmin(at[PARAM_PLUCK_RANDOMNESS] * at[PARAM_RANDOMNESS_ANGLE], WIDEST_STRAY)};
    turn_hand(&blow, &variety->angles);
    blow.position = fmin(blow.position, 0.5);
    return blow;
}

Feed blow_to_feed(const Blow *blow, const PluckedString *string)
{
    Feed feed = {.position = -(ptrdiff_t)string->frame, .plectrum = (float)blow->plectrum};
    set_comb(&feed, blow->position * string->period_frames, string->values->at[PARAM_PLUCK_COMB]);
    add_parts(&feed, string, blow);
    return feed;
}

double pluck_glide_semitones(Pluck pluck, const ParamValues *values)
{
    const double force = fmin(pluck.velocity / MAX_VELOCITY * db_to_gain(pluck.level_db), 1);
    return values->at[PARAM_STRING_GLIDE] / 100 * force * force;
}
