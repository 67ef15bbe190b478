/* The same envelope can be split between a partial's modes in many ways, so the fitted figures are
 * not averaged. The envelopes are, and the key's own loops are then fitted to those. */
#include "engine/prepare/note_prediction.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/dsp/string/loop_response.h"
#include "engine/numeric/complex_math.h"
#include "engine/prepare/lent_modes.h"

/* A spectrum's outline is partly the body's, which stays where it is, and partly the pluck's, which
 * moves with the pitch. This is the body's share. */
#define FIXED_SHARE 0.85
#define OUTLINE_OCTAVES 0.2

/* The detail under the outline belongs to a partial's number, and fades over this distance. Notes
 * of two loops keep the figure that they were saved with. */
#define DETAIL_SEMITONES 8.0
#define TWO_LOOP_DETAIL_SEMITONES 4.0

#define FALL_BEYOND_DB_PER_OCTAVE 40.0
#define AUDIBLE_RANGE_DB 55.0
#define GONE_DB 12.0      /* A partial that is gone counts as this far below it, and no further. */
#define SHARE_STEP_DB 4.0 /* Between the splits that are tried. */
#define SHARE_PRIOR 0.1   /* Where the envelope says little, the split stays near equal. */
#define MODEL_RATE_HZ 48000.0
#define HIGHEST_HZ 15000.0

/* After the attack, too much noise is heard as hiss and too little is not missed. So a guess errs
 * on the quiet side. */
#define GUESSED_NOISE_DB 3.0

enum {
    ATTACK_TIMES = 3,
    LOUDNESS_MOMENT = 2,
    SHARES = 9,
    EQUAL_SHARE = 3
};

/* A note's partials at each moment, as levels in dB. */
typedef struct {
    double numbers[MAX_FITTED_PARTIALS];
    double level_db[MAX_FITTED_PARTIALS][MOMENTS];
    size_t count;
} Course;

typedef struct {
    Course exact, outline;
    HeardPartial heard[MAX_FITTED_PARTIALS]; /* Where notes have modes. */
} Source;

struct NotePredictor {
    const Patch *patch;
    Source *sources;
    double floor_db;
};

size_t partial_group_size(size_t number)
{
    return number <= LIVELY_PARTIALS ? 1 : number / 10;
}

double predictor_loudest_db(const NotePredictor *predictor)
{
    return predictor->floor_db + AUDIBLE_RANGE_DB;
}

static double note_loudest_db(const FittedNote *note)
{
    double level_db = FITTED_SILENCE_DB;
    for (size_t i = 0; i < note->partial_count; i++) {
        level_db = fmax(level_db, note->partials[i].level_db);
    }
    return level_db;
}

static double fall_db(double number, double last_number)
{
    return number > last_number ? FALL_BEYOND_DB_PER_OCTAVE * log2(number / last_number) : 0;
}

FittedPartial note_partial_at(const FittedNote *note, double number)
{
    const FittedPartial *low = note->partials;
    const FittedPartial *last = low + note->partial_count - 1;
    while (low < last && low[1].number <= number) {
        low++;
    }
    FittedPartial partial = *low;
    partial.number = number;
    partial.level_db -= fall_db(number, last->number);
    if (low < last && number > low->number) {
        const double along = (number - low->number) / (low[1].number - low->number);
        partial.level_db = lerp(low->level_db, low[1].level_db, along);
        partial.lasting_db = lerp(low->lasting_db, low[1].lasting_db, along);
    }
    if (note->mode_count > 0 && number != low->number) {
        partial.lasting_db = 0; /* It has no modes to share with. */
    }
    if (number != low->number) {
        /* Partials in step would add up to a spike in each period. */
        partial.phase_degrees = 180 * random_signed(&(Random){(uint64_t)number});
    }
    return partial;
}

/* A group's partials lie all over the comb. */
static double complex comb_at(double position, double number)
{
    return number <= LIVELY_PARTIALS ? fitted_comb_at(position, number) : 1;
}

/* What is left of each polarization of a partial at each moment. */
typedef struct {
    double at[POLARIZATIONS][MOMENTS];
    double loss_db_per_s; /* In their place, where notes have modes: the one loop's. */
} Remains;

StringLaw fitted_string_law(const Patch *patch, double pitch)
{
    const KeyLaw law = fitted_notes_law_at(&patch->fitted, pitch);
    return string_law(&patch->values, &law, pitch, (Stop){.string = ANY_STRING});
}

typedef struct {
    LoopResponse loops[POLARIZATIONS];
    double first_hz, stiffness;
    bool has_modes;
} KeyLoops;

static KeyLoops loops_of(const Patch *patch, double pitch)
{
    const StringLaw string = fitted_string_law(patch, pitch);
    KeyLoops key = {.first_hz = pitch_to_hz(pitch),
                    .stiffness = string.loops[LASTING].stiffness,
                    .has_modes = fitted_kind_has_modes(patch->fitted.kind)};
    for (Polarization side = 0; side < POLARIZATIONS; side++) {
        key.loops[side] = loop_response_of(&string.loops[side], key.first_hz, MODEL_RATE_HZ);
    }
    return key;
}

static Remains remains_of(const KeyLoops *key, double number)
{
    if (key->has_modes) {
        const double hz = key->first_hz * stiff_partial_ratio(number, key->stiffness);
        return (Remains){.loss_db_per_s = loop_response_loss_db_per_s(&key->loops[LASTING],
                                                                      fmin(hz, HIGHEST_HZ))};
    }
    Remains remains = {0};
    const double first_hz = key->first_hz;
    for (Polarization side = 0; side < POLARIZATIONS; side++) {
        const double trip =
            cabs(loop_response_at(&key->loops[side], fmin(number * first_hz, HIGHEST_HZ)));
        const double nepers_per_s = log(fmax(trip, 1e-9)) * first_hz;
        for (size_t m = 0; m < MOMENTS; m++) {
            remains.at[side][m] = exp(nepers_per_s * MOMENTS_S[m]);
        }
    }
    return remains;
}

static double left_db(const Remains *remains, double lasting, size_t moment)
{
    return gain_to_db(lerp(remains->at[PROMPT][moment], remains->at[LASTING][moment], lasting));
}

static void trace(const NotePredictor *predictor, const FittedNote *note, Source *source)
{
    Course *course = &source->exact;
    const KeyLoops key = loops_of(predictor->patch, note->key);
    course->count = note->partial_count;
    for (size_t p = 0; p < course->count; p++) {
        const FittedPartial *partial = &note->partials[p];
        const Remains remains = remains_of(&key, partial->number);
        const double comb_db = gain_to_db(cabs(comb_at(note->position, partial->number)));
        course->numbers[p] = partial->number;
        source->heard[p] = heard_partial(note, *partial, remains.loss_db_per_s);
        for (size_t m = 0; m < MOMENTS; m++) {
            const double level_db =
                key.has_modes
                    ? source->heard[p].level_db[m]
                    : partial->level_db + left_db(&remains, db_to_gain(partial->lasting_db), m);
            course->level_db[p][m] = fmax(comb_db + level_db, predictor->floor_db - GONE_DB);
        }
    }
}

static void smooth(const Course *exact, Course *outline)
{
    *outline = *exact;
    for (size_t p = 0; p < exact->count; p++) {
        double sums[MOMENTS] = {0};
        double weights = 0;
        for (size_t other = 0; other < exact->count; other++) {
            const double distance =
                log2(exact->numbers[other] / exact->numbers[p]) / OUTLINE_OCTAVES;
            const double weight = exp(-distance * distance / 2);
            for (size_t m = 0; m < MOMENTS; m++) {
                sums[m] += weight * exact->level_db[other][m];
            }
            weights += weight;
        }
        for (size_t m = 0; m < MOMENTS; m++) {
            outline->level_db[p][m] = sums[m] / weights;
        }
    }
}

NotePredictor *note_predictor_create(const Patch *patch)
{
    const FittedNotes *notes = &patch->fitted;
    NotePredictor *predictor = ALLOCATE(NotePredictor, 1);
    *predictor =
        (NotePredictor){patch, ALLOCATE(Source, notes->count), .floor_db = -AUDIBLE_RANGE_DB};
    for (size_t i = 0; i < notes->count; i++) {
        predictor->floor_db += note_loudest_db(&notes->notes[i]) / (double)notes->count;
    }
    for (size_t i = 0; i < notes->count; i++) {
        trace(predictor, &notes->notes[i], &predictor->sources[i]);
        smooth(&predictor->sources[i].exact, &predictor->sources[i].outline);
    }
    return predictor;
}

void note_predictor_destroy(NotePredictor *predictor)
{
    free(predictor->sources);
    free(predictor);
}

/* sum += weight * source, which is read at `stretch` times each number. Below its own
 * fundamental, decay grows longer by `slope`, as string.decay_slope says. */
static void add_course(const Course *source, double stretch, double slope, double weight,
                       Course *sum)
{
    size_t low = 0;
    for (size_t p = 0; p < sum->count; p++) {
        const double number = stretch * sum->numbers[p];
        while (low + 1 < source->count && source->numbers[low + 1] <= number) {
            low++;
        }
        const size_t high = min_size(low + 1, source->count - 1);
        const double gap = fmax(source->numbers[high] - source->numbers[low], 1);
        const double along = clamp((number - source->numbers[low]) / gap, 0, 1);
        const double fall = fall_db(number, source->numbers[high]);
        const double slowing = number < 1 ? 1 - pow(number, slope) : 0;
        for (size_t m = 0; m < MOMENTS; m++) {
            const double level_db =
                lerp(source->level_db[low][m], source->level_db[high][m], along);
            sum->level_db[p][m] +=
                weight * (lerp(level_db, source->level_db[low][0], slowing) - fall);
        }
    }
}

static double power_of(const Course *course, size_t partial)
{
    return db_to_gain(2 * course->level_db[partial][LOUDNESS_MOMENT]);
}

static double loudness_db(const Course *course)
{
    double power = 0;
    for (size_t p = 0; p < min_size(course->count, LIVELY_PARTIALS); p++) {
        power += power_of(course, p);
    }
    return power_to_db(power);
}

/* A mean in dB flattens the peaks that carry a note's power, which would leave the rest too loud
 * against them. Notes of two loops give it back to their strongest partials. */
static void restore_loudness(Course *course, double wanted_db)
{
    for (int pass = 0; pass < 3; pass++) {
        const double now_db = loudness_db(course);
        const double lack_db = clamp(wanted_db - now_db, -3, 3);
        for (size_t p = 0; p < min_size(course->count, LIVELY_PARTIALS); p++) {
            const double share = sqrt(power_of(course, p)) / db_to_gain(now_db);
            for (size_t m = 0; m < MOMENTS; m++) {
                course->level_db[p][m] += share * lack_db;
            }
        }
    }
}

static void blend(const NotePredictor *predictor, double pitch, const double *weights,
                  Course *course)
{
    const double highest = clamp(HIGHEST_HZ / pitch_to_hz(pitch), 1, MAX_NOTE_PARTIALS);
    for (size_t number = 1; (double)number <= highest; number += partial_group_size(number)) {
        course->numbers[course->count++] = (double)number;
    }
    const bool has_modes = fitted_kind_has_modes(predictor->patch->fitted.kind);
    const double detail_semitones = has_modes ? DETAIL_SEMITONES : TWO_LOOP_DETAIL_SEMITONES;
    double wanted_db = 0;
    for (size_t i = 0; i < predictor->patch->fitted.count; i++) {
        const Source *source = &predictor->sources[i];
        const double semitones = pitch - predictor->patch->fitted.notes[i].pitch;
        const double detail = weights[i] * exp(-fabs(semitones) / detail_semitones);
        add_course(&source->outline, exp2(FIXED_SHARE * semitones / 12),
                   predictor->patch->values.at[PARAM_STRING_DECAY_SLOPE], weights[i], course);
        add_course(&source->exact, 1, 0, detail, course);
        add_course(&source->outline, 1, 0, -detail, course);
        wanted_db += weights[i] * loudness_db(&source->exact);
    }
    if (!has_modes) {
        restore_loudness(course, wanted_db);
    }
}

/* The level and the lasting share that follow `level_db` best, where it can be heard. */
static FittedPartial split(const Remains *remains, const double level_db[MOMENTS], double floor_db)
{
    FittedPartial best = {.level_db = FITTED_SILENCE_DB};
    double least_error = HUGE_VAL;
    for (int step = 0; step < SHARES; step++) {
        const double lasting = 1 / (1 + db_to_gain(SHARE_STEP_DB * (step - EQUAL_SHARE)));
        double sum = 0;
        double squares = 0;
        double count = 0;
        for (size_t m = 0; m < MOMENTS && (m == 0 || level_db[m] > floor_db); m++) {
            const double start_db = level_db[m] - left_db(remains, lasting, m);
            sum += start_db;
            squares += start_db * start_db;
            count++;
        }
        const double error = squares - sum * sum / count + SHARE_PRIOR * pow(step - EQUAL_SHARE, 2);
        if (error < least_error) {
            least_error = error;
            best = (FittedPartial){.level_db = fmin(sum / count, level_db[0] + MOST_OVERSHOOT_DB),
                                   .lasting_db = gain_to_db(lasting)};
        }
    }
    return best;
}

void predict_partials(const NotePredictor *predictor, double pitch, FittedNote *note)
{
    const FittedNotes *notes = &predictor->patch->fitted;
    const FittedNote *nearest = fitted_notes_nearest(notes, pitch);
    *note = *nearest;
    note->pitch = pitch;
    note->recorded_knock = (Signal){0};
    if (fitted_notes_own(notes, pitch)) {
        return;
    }
    double weights[MAX_FITTED_NOTES];
    fitted_notes_weigh(notes, pitch, weights);
    double position = 1;
    for (size_t i = 0; i < notes->count; i++) {
        position *= pow(notes->notes[i].position, weights[i]);
    }
    Course course = {0};
    blend(predictor, pitch, weights, &course);
    const KeyLoops key = loops_of(predictor->patch, pitch);
    const Source *lender = &predictor->sources[nearest - notes->notes];
    Random random = {(uint64_t)pitch};
    note->partial_count = note->mode_count = 0;
    for (size_t p = 0; p < course.count; p++) {
        const double number = course.numbers[p];
        const Remains remains = remains_of(&key, number);
        const WantedPartial wanted = {course.level_db[p], predictor->floor_db,
                                      remains.loss_db_per_s};
        const bool is_gone = wanted.level_db[0] <= predictor->floor_db - GONE_DB + 1;
        const size_t first_mode = note->mode_count;
        FittedPartial *partial = &note->partials[note->partial_count++];
        *partial = is_gone         ? (FittedPartial){.level_db = FITTED_SILENCE_DB}
                   : key.has_modes ? (FittedPartial){.level_db = lone_level_db(&wanted)}
                                   : split(&remains, wanted.level_db, wanted.floor_db);
        partial->number = number;
        partial->phase_degrees =
            note_partial_at(nearest, number).phase_degrees; /* It has no mean. */
        if (!is_gone && p < nearest->partial_count && nearest->partials[p].number == number) {
            lend_modes(&lender->heard[p], &wanted, &random, note);
        }
        const double comb_db = gain_to_db(cabs(comb_at(position, number)));
        partial->level_db -= comb_db;
        for (size_t m = first_mode; m < note->mode_count; m++) {
            note->modes[m].sinusoid.level_db -= comb_db;
        }
    }
}

Knock predict_knock(const FittedNotes *notes, double pitch)
{
    double weights[MAX_FITTED_NOTES];
    fitted_notes_weigh(notes, pitch, weights);
    const bool is_a_guess = fitted_kind_has_modes(notes->kind) && !fitted_notes_own(notes, pitch);
    Knock knock = {0};
    for (size_t band = 0; band < KNOCK_BANDS; band++) {
        for (size_t time = 0; time < KNOCK_TIMES; time++) {
            double *level_db = &knock.level_db[band][time];
            for (size_t i = 0; i < notes->count; i++) {
                *level_db += weights[i] * notes->notes[i].knock.level_db[band][time];
            }
            *level_db -= is_a_guess && time >= ATTACK_TIMES ? GUESSED_NOISE_DB : 0;
        }
    }
    return knock;
}
