/* A key plays a short pulse into its loop, which starts every partial at its own level and phase,
 * starts the loop's companions, and sends a knock into the body. */
#include "engine/prepare/note_tables.h"

#include "engine/base/invariant.h"
#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"
#include "engine/prepare/key_companions.h"
#include "engine/prepare/knock.h"
#include "engine/prepare/note_prediction.h"
#include "engine/prepare/tables.h"

#define PARTIAL_RANGE_DB 72.0
#define KNOCK_RANGE_DB 52.0
#define TAP_GAIN 3 /* A tap is a knock, made about as loud as a note. */

/* The second string of a pair is plucked as hard as the first, which leaves room for both. */
#define PAIRED_GAIN 0.7

enum {
    LOWEST_OWN_KEY = 21, /* Those below share its tables: theirs would take long to make. */
    KNOCK_ZONE_KEYS = 6, /* Keys that were not recorded share a knock, to save memory. */
    KNOCK_TAKES = 2,     /* With table.variation. */
    TAP_KEY = 69,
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

/* Moves one corner of the pluck: (1 + s / from) / (1 + s / to), by the bilinear transform. */
static void move_corner(const Builder *builder, ParamId corner, Signal *sound)
{
    const double from = M_PI * builder->patch->made_with.at[corner] / sound->rate_hz;
    const double to = M_PI * builder->patch->values.at[corner] / sound->rate_hz;
    double state = 0;
    for (size_t n = 0; n < sound->length && from != to; n++) {
        const double low = state + to / (1 + to) * (sound->samples[n] - state);
        state = 2 * low - state;
        sound->samples[n] = low + to / from * (sound->samples[n] - low);
    }
}

static Signal knock_sound(const Builder *builder, double pitch, size_t take)
{
    const FittedNotes *notes = &builder->patch->fitted;
    const FittedNote *own = fitted_notes_own(notes, pitch);
    if (own && own->recorded_knock.length > 0) {
        const Signal sound = table_resample(&own->recorded_knock, builder->rate_hz);
        for (size_t i = 0; i < sound.length; i++) {
            sound.samples[i] *= builder->rate_hz / own->recorded_knock.rate_hz;
        }
        return sound;
    }
    const double floor_db = predictor_loudest_db(builder->predictor) - KNOCK_RANGE_DB;
    const Knock knock = predict_knock(notes, pitch);
    Signal sound =
        knock_synthesize(&knock, builder->noise, (size_t)pitch + take * KEY_COUNT, floor_db);
    const FittedNote *nearest = fitted_notes_nearest(notes, pitch);
    knock_add_thumps(&sound, nearest->thumps, nearest->thump_count, floor_db);
    return sound;
}

static ExcitationPart knock_part(const Builder *builder, double pitch)
{
    const FittedNote *own = fitted_notes_own(&builder->patch->fitted, pitch);
    const size_t take_count = own && own->recorded_knock.length > 0 ? 1 : builder->take_count;
    ExcitationPart part = {.to_body = 1};
    for (; part.take_count < take_count; part.take_count++) {
        Signal sound = knock_sound(builder, pitch, part.take_count);
        move_corner(builder, PARAM_PLUCK_TONE, &sound);
        move_corner(builder, PARAM_PLUCK_EDGE, &sound);
        part.takes[part.take_count] = add_sound(builder, sound);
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

static void find_loop_modes(const Builder *builder, const FittedKey *key, Polarization side,
                            LoopModes *loop)
{
    size_t last = key->note.partial_count - 1;
    while (last > 0 && key->note.partials[last].level_db <= key->floor_db) {
        last--;
    }
    loop_modes_find(&key->string.loops[side], key->note.pitch,
                    1.1 * key->note.partials[last].number, builder->rate_hz, loop);
}

static double share_of(FittedKind kind, Polarization side, FittedPartial partial)
{
    const double lasting = db_to_gain(partial.lasting_db);
    return side == LASTING ? lasting : kind == FITTED_PAIRS ? PAIRED_GAIN : 1 - lasting;
}

/* Leaves out the partials that companions have taken. Returns the RMS that it gives the loop. */
static double add_pulse(const Builder *builder, const FittedKey *key, const LoopModes *loop,
                        Polarization side, const bool *is_taken, KeyExcitation *excitation)
{
    const FittedKind kind = key->patch->fitted.kind;
    double complex amplitudes[MAX_NOTE_PARTIALS];
    double power = 0;
    for (size_t k = 0; k < loop->count; k++) {
        const size_t number = (size_t)fmax(round(loop->numbers[k]), 1);
        const FittedPartial wanted = note_partial_at(&key->note, (double)number);
        const double density = loop->numbers[k] - (k > 0 ? loop->numbers[k - 1] : 0);
        const double amplitude =
            db_to_gain(wanted.level_db) * sqrt(density) * share_of(kind, side, wanted);
        const bool is_played = gain_to_db(amplitude) > key->floor_db &&
                               !(number <= LIVELY_PARTIALS && is_taken[number]);
        amplitudes[k] = is_played
                            ? amplitude * fitted_pluck_gain(key->patch, loop->at[k].frequency_hz) *
                                  cexp(J * wanted.phase_degrees * (M_PI / 180))
                            : 0;
        power += squared_magnitude(amplitudes[k]) / 2;
    }
    /* With the pluck shared equally, each loop has its pulse as it was fitted. A lone loop's pulse
     * also serves a second string, should the neck have one. */
    excitation->parts[excitation->part_count++] =
        (ExcitationPart){.takes = {add_sound(builder, pulse_of(loop, amplitudes))},
                         .take_count = 1,
                         .to_lasting = side == LASTING ? 2 : 0,
                         .to_prompt = side == PROMPT || kind == FITTED_MODES ? 2 : 0,
                         .is_combed = true};
    return sqrt(power);
}

static void add_string(const Builder *builder, size_t number, KeyExcitation *excitation)
{
    static const bool NONE_TAKEN[LIVELY_PARTIALS + 1];
    const FittedKind kind = builder->patch->fitted.kind;
    FittedKey key = {.patch = builder->patch,
                     .string = fitted_string_law(builder->patch, (double)number),
                     .floor_db = predictor_loudest_db(builder->predictor) - PARTIAL_RANGE_DB};
    predict_partials(builder->predictor, (double)number, &key.note);
    LoopModes loop;
    bool is_taken[LIVELY_PARTIALS + 1] = {0};
    find_loop_modes(builder, &key, LASTING, &loop);
    if (fitted_kind_has_modes(kind)) {
        companions_of_modes(builder->bank, &key, &loop, excitation, is_taken);
    } else {
        companions_of_partials(builder->bank, &key, excitation);
    }
    excitation->swing = (float)add_pulse(builder, &key, &loop, LASTING, is_taken, excitation);
    if (kind != FITTED_MODES) {
        find_loop_modes(builder, &key, PROMPT, &loop);
        add_pulse(builder, &key, &loop, PROMPT, NONE_TAKEN, excitation);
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
        add_string(builder, key, &keys[key]);
    }
    for (size_t key = 0; key < LOWEST_OWN_KEY; key++) {
        keys[key] = keys[LOWEST_OWN_KEY];
    }
    builder->bank->tap = (KeyExcitation){.parts = {keys[TAP_KEY].parts[0]}, .part_count = 1};
    builder->bank->tap.parts[0].to_body = TAP_GAIN;
}

void note_tables_build(ExcitationBank *bank, const Patch *patch, double rate_hz)
{
    INVARIANT(patch->fitted.count > 0 && patch->fitted.notes[0].partial_count > 0);
    Builder builder = {bank,
                       patch,
                       rate_hz,
                       note_predictor_create(patch),
                       knock_noise_create(rate_hz),
                       .take_count = patch->values.at[PARAM_TABLE_VARIATION] > 0 ? KNOCK_TAKES : 1};
    build_keys(&builder);
    knock_noise_destroy(builder.noise);
    note_predictor_destroy(builder.predictor);
}
