/* A key plays one short pulse into each polarization, which starts every partial at its own level
 * and phase, and a knock that goes past the string. */
#include "engine/prepare/note_tables.h"

#include "engine/base/units.h"
#include "engine/dsp/string/loop_response.h"
#include "engine/numeric/complex_math.h"
#include "engine/prepare/knock.h"
#include "engine/prepare/note_prediction.h"
#include "engine/prepare/tables.h"

/* A partial that began at once would click. */
#define RISE_PERIODS 0.75
#define SHORTEST_RISE_S 0.0015

#define PARTIAL_RANGE_DB 72.0
#define HIGHEST_PARTIAL_SHARE 0.45 /* Of the sample rate. */
#define KNOCK_RANGE_DB 52.0
#define TAP_GAIN 3 /* A tap is a knock, made about as loud as a note. */

enum {
    LOWEST_OWN_KEY = 21, /* Those below share its tables: theirs would take long to make. */
    KNOCK_ZONE_KEYS = 6, /* Keys that were not recorded share a knock, to save memory. */
    KNOCK_TAKES = 2,     /* With table.variation. */
    TAP_KEY = 69,
    STRIDE = 8,
};

typedef struct {
    ExcitationBank *bank;
    const Patch *patch;
    double rate_hz;
    NotePredictor *predictor;
    KnockNoise *noise;
    size_t take_count;
} Builder;

/* `sound` is what the engine should give out. */
static const PluckTable *add_sound(const Builder *builder, Signal sound)
{
    for (size_t i = 0; i < sound.length; i++) {
        sound.samples[i] *= TABLE_UNIT_RATE_HZ / builder->rate_hz;
    }
    const PluckTable *table = table_add(builder->bank, &sound, &builder->patch->values);
    signal_free(&sound);
    return table;
}

static double rise_s(const LoopPartial *partial)
{
    return fmax(RISE_PERIODS / partial->frequency_hz, SHORTEST_RISE_S);
}

/* The partial itself for one trip round the loop, which then takes over. Each frame follows from
 * those one and two strides back, so that the frames of a stride need not wait for each other. */
static void add_partial(Signal *pulse, const LoopPartial *partial, double complex amplitude)
{
    const double nepers_per_s = partial->loss_db_per_s * NEPERS_PER_DB;
    const double complex step =
        cexp((J * TWO_PI * partial->frequency_hz - nepers_per_s) / pulse->rate_hz);
    double now[STRIDE];
    double next[STRIDE];
    double complex leap = 1;
    for (size_t i = 0; i < STRIDE; i++) {
        now[i] = creal(amplitude * leap);
        leap *= step;
    }
    amplitude *= leap;
    for (size_t i = 0; i < STRIDE; i++) {
        next[i] = creal(amplitude);
        amplitude *= step;
    }
    const double twice_real = 2 * creal(leap);
    const double shrink = squared_magnitude(leap);
    const double rise = rise_s(partial) * pulse->rate_hz;
    const double trip = partial->trip_s * pulse->rate_hz;
    const size_t length = min_size(pulse->length, (size_t)(trip + rise) + 1);
    for (size_t start = 0; start < length; start += STRIDE) {
        double *samples = pulse->samples + start;
        if ((double)start >= rise && start + STRIDE <= min_size(length, (size_t)trip)) {
            for (size_t i = 0; i < STRIDE; i++) {
                samples[i] += now[i];
            }
        } else {
            for (size_t i = 0; i < min_size(STRIDE, length - start); i++) {
                const double at = (double)(start + i);
                samples[i] +=
                    now[i] * (smooth_step(at * (1 / rise)) - smooth_step((at - trip) * (1 / rise)));
            }
        }
        for (size_t i = 0; i < STRIDE; i++) {
            const double later = twice_real * next[i] - shrink * now[i];
            now[i] = next[i];
            next[i] = later;
        }
    }
}

/* The number that a truly stiff string's partial would have at this ratio to the first. The loop's
 * own high partials lie closer together. */
static double stiff_number(double ratio, double stiffness)
{
    const double square = (1 + stiffness) * ratio * ratio;
    return sqrt(2 * square / (1 + sqrt(1 + 4 * stiffness * square)));
}

/* How many of the loop's partials reach as high as the note's last audible one. */
static size_t partials_needed(const FittedNote *note, const LoopLaw *law, double floor_db)
{
    size_t last = note->partial_count - 1;
    while (last > 0 && note->partials[last].level_db <= floor_db) {
        last--;
    }
    const double number = 1.1 * note->partials[last].number;
    return (size_t)fmin(number * sqrt(1 + law->stiffness * number * number) + 1, MAX_NOTE_PARTIALS);
}

static Signal pulse_for(const Builder *builder, const FittedNote *note, const LoopLaw *law,
                        Polarization side)
{
    const double rate_hz = builder->rate_hz;
    const double first_hz = pitch_to_hz(note->pitch + law->detune_semitones);
    const LoopResponse loop = loop_response_of(law, pitch_to_hz(note->pitch), rate_hz);
    const double floor_db = predictor_loudest_db(builder->predictor) - PARTIAL_RANGE_DB;
    LoopPartial partials[MAX_NOTE_PARTIALS];
    const size_t count =
        loop_response_partials(&loop, partials, partials_needed(note, law, floor_db));
    const double length_s = count ? 1.2 / first_hz + rise_s(&partials[0]) : 0;
    Signal pulse = signal_silent((size_t)(length_s * rate_hz) + 2, rate_hz);
    double last_number = 0;
    for (size_t k = 0; k < count && partials[k].frequency_hz < HIGHEST_PARTIAL_SHARE * rate_hz;
         k++) {
        const double number = stiff_number(partials[k].frequency_hz / first_hz, law->stiffness);
        const FittedPartial wanted = note_partial_at(note, fmax(round(number), 1));
        const double lasting = db_to_gain(wanted.lasting_db);
        const double amplitude = db_to_gain(wanted.level_db) * sqrt(number - last_number) *
                                 (side == LASTING ? lasting : 1 - lasting);
        last_number = number;
        if (gain_to_db(amplitude) > floor_db) {
            add_partial(&pulse, &partials[k],
                        amplitude * cexp(J * wanted.phase_degrees * (M_PI / 180)));
        }
    }
    return pulse;
}

static ExcitationPart knock_part(const Builder *builder, double pitch)
{
    const FittedNote *own = fitted_notes_own(&builder->patch->fitted, pitch);
    ExcitationPart part = {.to_body = 1};
    if (own && own->recorded_knock.length > 0) {
        Signal sound = table_resample(&own->recorded_knock, builder->rate_hz);
        for (size_t i = 0; i < sound.length; i++) {
            sound.samples[i] *= builder->rate_hz / own->recorded_knock.rate_hz;
        }
        part.takes[part.take_count++] = add_sound(builder, sound);
        return part;
    }
    const Knock knock = predict_knock(&builder->patch->fitted, pitch);
    for (; part.take_count < builder->take_count; part.take_count++) {
        part.takes[part.take_count] = add_sound(
            builder,
            knock_synthesize(&knock, builder->noise, (size_t)pitch + part.take_count * KEY_COUNT,
                             predictor_loudest_db(builder->predictor) - KNOCK_RANGE_DB));
    }
    return part;
}

/* The pitch whose knock a key plays. */
static double knock_pitch(const FittedNotes *notes, size_t key)
{
    const FittedNote *own = fitted_notes_own(notes, (double)key);
    if (own) {
        return own->key;
    }
    const double inside =
        clamp((double)key, notes->notes[0].pitch - 1, notes->notes[notes->count - 1].pitch + 1);
    double pitch = (floor(inside / KNOCK_ZONE_KEYS) + 0.5) * KNOCK_ZONE_KEYS;
    while (fitted_notes_own(notes, pitch)) {
        pitch += pitch < inside ? 0.25 : -0.25;
    }
    return pitch;
}

static void add_pulses(const Builder *builder, size_t key, KeyExcitation *excitation)
{
    const StringLaw string = fitted_string_law(builder->patch, (double)key);
    FittedNote note;
    predict_partials(builder->predictor, (double)key, &note);
    for (Polarization side = 0; side < POLARIZATIONS; side++) {
        /* With the pluck shared equally, each polarization has its pulse as it was fitted. */
        const Signal pulse = pulse_for(builder, &note, &string.loops[side], side);
        excitation->parts[excitation->part_count++] =
            (ExcitationPart){.takes = {add_sound(builder, pulse)},
                             .take_count = 1,
                             .to_lasting = side == LASTING ? 2 : 0,
                             .to_prompt = side == PROMPT ? 2 : 0,
                             .is_combed = true};
    }
}

static void build_keys(const Builder *builder)
{
    KeyExcitation *keys = builder->bank->keys;
    double knock_pitches[KEY_COUNT] = {0};
    for (size_t key = LOWEST_OWN_KEY; key < KEY_COUNT; key++) {
        knock_pitches[key] = knock_pitch(&builder->patch->fitted, key);
        size_t same = LOWEST_OWN_KEY;
        while (knock_pitches[same] != knock_pitches[key]) {
            same++;
        }
        keys[key].parts[0] =
            same < key ? keys[same].parts[0] : knock_part(builder, knock_pitches[key]);
        keys[key].part_count = 1;
        add_pulses(builder, key, &keys[key]);
    }
    for (size_t key = 0; key < LOWEST_OWN_KEY; key++) {
        keys[key] = keys[LOWEST_OWN_KEY];
    }
    builder->bank->tap = (KeyExcitation){{keys[TAP_KEY].parts[0]}, 1};
    builder->bank->tap.parts[0].to_body = TAP_GAIN;
}

bool note_tables_build(ExcitationBank *bank, const Patch *patch, double rate_hz)
{
    const FittedNotes *notes = &patch->fitted;
    if (notes->count == 0 || notes->notes[0].partial_count == 0) {
        return false;
    }
    Builder builder = {bank,
                       patch,
                       rate_hz,
                       note_predictor_create(patch),
                       knock_noise_create(rate_hz),
                       .take_count = patch->values.at[PARAM_TABLE_VARIATION] > 0 ? KNOCK_TAKES : 1};
    build_keys(&builder);
    knock_noise_destroy(builder.noise);
    note_predictor_destroy(builder.predictor);
    return true;
}
