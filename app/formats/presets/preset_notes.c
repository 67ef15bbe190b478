#include "app/formats/presets/preset_notes.h"

#include "app/formats/common/json_writer.h"
#include "app/formats/presets/preset_signal.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"

#define LOUDEST_DB 40.0
#define HIGHEST_NUMBER 1000.0
#define WIDEST_OFFSET_HZ 200.0
#define LOWEST_THUMP_HZ 10.0
#define HIGHEST_THUMP_HZ 3900.0 /* Under half the lowest rate. */
#define LEAST_LOSS_DB_PER_S 0.5
#define MOST_LOSS_DB_PER_S 10000.0

static const char *const KINDS[] = {[FITTED_LAWS] = "laws",
                                    [FITTED_TWO_LOOPS] = "two-loops",
                                    [FITTED_MODES] = "modes",
                                    [FITTED_PAIRS] = "pairs",
                                    NULL};

typedef struct {
    const char *key;
    size_t offset;
    double limit; /* To either side of 0. */
} LawField;

static const LawField LAW_FIELDS[] = {
    {"level", offsetof(KeyLaw, level_db), 60},
    {"decay", offsetof(KeyLaw, decay_oct), 16},
    {"treble_decay", offsetof(KeyLaw, treble_decay_oct), 16},
    {"mid_loss", offsetof(KeyLaw, mid_loss_db_per_s), 10000},
    {"mid_frequency", offsetof(KeyLaw, mid_frequency_oct), 16},
    {"stiffness", offsetof(KeyLaw, stiffness_oct), 16},
    {"prompt_ratio", offsetof(KeyLaw, prompt_ratio_oct), 16},
    {"prompt_treble_decay", offsetof(KeyLaw, prompt_treble_oct), 16},
    {"prompt_mid_loss", offsetof(KeyLaw, prompt_mid_loss_db_per_s), 10000},
    {"detune", offsetof(KeyLaw, detune_cents), 60},
    {"position", offsetof(KeyLaw, position_oct), 16},
};

enum {
    LAW_FIELD_COUNT = sizeof LAW_FIELDS / sizeof *LAW_FIELDS,
    PARTIAL_COLUMNS = 4,
    SINUSOID_COLUMNS = 4,
};

static double *law_field(KeyLaw *law, size_t field)
{
    return (double *)((char *)law + LAW_FIELDS[field].offset);
}

static bool read_law(JsonNode node, KeyLaw *law, Error *error)
{
    const char *keys[LAW_FIELD_COUNT + 1] = {0};
    for (size_t i = 0; i < LAW_FIELD_COUNT; i++) {
        keys[i] = LAW_FIELDS[i].key;
    }
    bool is_read = node_object(node, keys, error);
    for (size_t i = 0; is_read && i < LAW_FIELD_COUNT; i++) {
        const double limit = LAW_FIELDS[i].limit;
        is_read = node_number(node_member(node, keys[i]), -limit, limit, law_field(law, i), error);
    }
    return is_read;
}

static bool check_length(JsonNode node, size_t length, Error *error)
{
    return node_array(node, length, error) &&
           (json_array_size(node.value) == length ||
            node_fail(node, error, "must be a list of %zu", length));
}

static bool read_levels(JsonNode node, double *levels_db, size_t count, Error *error)
{
    bool is_read = check_length(node, count, error);
    for (size_t i = 0; is_read && i < count; i++) {
        is_read =
            node_number(node_item(node, i), FITTED_SILENCE_DB, LOUDEST_DB, &levels_db[i], error);
    }
    return is_read;
}

/* From column `first` of a row on. */
static bool read_sinusoid(JsonNode row, size_t first, double lowest_hz, double highest_hz,
                          Sinusoid *sinusoid, Error *error)
{
    return node_number(node_item(row, first), lowest_hz, highest_hz, &sinusoid->frequency_hz,
                       error) &&
           node_number(node_item(row, first + 1), FITTED_SILENCE_DB, LOUDEST_DB,
                       &sinusoid->level_db, error) &&
           node_number(node_item(row, first + 2), LEAST_LOSS_DB_PER_S, MOST_LOSS_DB_PER_S,
                       &sinusoid->loss_db_per_s, error) &&
           node_number(node_item(row, first + 3), -360, 360, &sinusoid->phase_degrees, error);
}

/* A partial's modes follow it in its row. */
static bool read_modes(JsonNode row, double number, FittedNote *note, Error *error)
{
    for (size_t first = PARTIAL_COLUMNS; first < json_array_size(row.value);
         first += SINUSOID_COLUMNS) {
        if (number > LIVELY_PARTIALS || number != floor(number) ||
            note->mode_count == MAX_NOTE_MODES) {
            return node_fail(row, error, "only partials 1 to %d can have modes, %d in all",
                             LIVELY_PARTIALS, MAX_NOTE_MODES);
        }
        PartialMode *mode = &note->modes[note->mode_count++];
        mode->number = (size_t)number;
        if (!read_sinusoid(row, first, -WIDEST_OFFSET_HZ, WIDEST_OFFSET_HZ, &mode->sinusoid,
                           error)) {
            return false;
        }
    }
    return true;
}

static bool read_thumps(JsonNode node, FittedNote *note, Error *error)
{
    bool is_read = node_array(node, MAX_THUMPS, error);
    for (; is_read && note->thump_count < json_array_size(node.value); note->thump_count++) {
        const JsonNode row = node_item(node, note->thump_count);
        is_read = check_length(row, SINUSOID_COLUMNS, error) &&
                  read_sinusoid(row, 0, LOWEST_THUMP_HZ, HIGHEST_THUMP_HZ,
                                &note->thumps[note->thump_count], error);
    }
    return is_read;
}

static bool read_partials(JsonNode node, bool has_modes, FittedNote *note, Error *error)
{
    if (!node_array(node, MAX_FITTED_PARTIALS, error)) {
        return false;
    }
    note->partial_count = json_array_size(node.value);
    for (size_t i = 0; i < note->partial_count; i++) {
        const JsonNode row = node_item(node, i);
        FittedPartial *partial = &note->partials[i];
        const double least_number = i > 0 ? partial[-1].number + 1 : 1;
        const size_t whole_modes =
            has_modes ? json_array_size(row.value) / SINUSOID_COLUMNS * SINUSOID_COLUMNS : 0;
        if (!check_length(row, max_size(whole_modes, PARTIAL_COLUMNS), error) ||
            !node_number(node_item(row, 0), least_number, HIGHEST_NUMBER, &partial->number,
                         error) ||
            !node_number(node_item(row, 1), FITTED_SILENCE_DB, LOUDEST_DB, &partial->level_db,
                         error) ||
            !node_number(node_item(row, 2), FITTED_SILENCE_DB, has_modes ? MOST_LASTING_DB : 0,
                         &partial->lasting_db, error) ||
            !node_number(node_item(row, 3), -360, 360, &partial->phase_degrees, error) ||
            !read_modes(row, partial->number, note, error)) {
            return false;
        }
    }
    return true;
}

static bool read_knock(JsonNode node, Knock *knock, Error *error)
{
    bool is_read = !node.value || check_length(node, KNOCK_BANDS, error);
    for (size_t band = 0; is_read && band < KNOCK_BANDS; band++) {
        for (size_t time = 0; time < KNOCK_TIMES; time++) {
            knock->level_db[band][time] = FITTED_SILENCE_DB;
        }
        is_read = !node.value ||
                  read_levels(node_item(node, band), knock->level_db[band], KNOCK_TIMES, error);
    }
    return is_read;
}

static bool read_note(JsonNode node, int least_key, bool has_modes, FittedNote *note, Error *error)
{
    static const char *const KEYS[] = {"key",   "pitch",  "position",       "law", "partials",
                                       "knock", "thumps", "recorded_knock", NULL};
    const JsonNode key = node_member(node, "key");
    const JsonNode recorded = node_member(node, "recorded_knock");
    if (!node_object(node, KEYS, error) || !node_require(key, error) ||
        !node_integer(key, least_key, FITTED_KEYS - 1, &note->key, error)) {
        return false;
    }
    note->pitch = note->key;
    return node_number(node_member(node, "pitch"), note->key - 1, note->key + 1, &note->pitch,
                       error) &&
           node_number(node_member(node, "position"), 0, 0.5, &note->position, error) &&
           read_law(node_member(node, "law"), &note->law, error) &&
           read_partials(node_member(node, "partials"), has_modes, note, error) &&
           read_thumps(node_member(node, "thumps"), note, error) &&
           read_knock(node_member(node, "knock"), &note->knock, error) &&
           preset_signal_read(recorded, &note->recorded_knock, error) &&
           ((double)note->recorded_knock.length <= note->recorded_knock.rate_hz ||
            node_fail(recorded, error, "is longer than 1 s"));
}

bool preset_notes_read(JsonNode node, FittedNotes *notes, Error *error)
{
    static const char *const KEYS[] = {"kind", "key_levels", "morph_levels", "fitted", NULL};
    const JsonNode kind = node_member(node, "kind");
    int kind_number = FITTED_LAWS;
    const JsonNode levels = node_member(node, "key_levels");
    const JsonNode morph_levels = node_member(node, "morph_levels");
    const JsonNode list = node_member(node, "fitted");
    if (!node_object(node, KEYS, error) || !node_array(list, MAX_FITTED_NOTES, error) ||
        !node_choice(kind, KINDS, &kind_number, error) ||
        (levels.value && !read_levels(levels, notes->key_level_db, FITTED_KEYS, error)) ||
        (morph_levels.value &&
         !read_levels(morph_levels, notes->morph_level_db, FITTED_KEYS, error))) {
        return false;
    }
    notes->kind = (FittedKind)kind_number;
    notes->count = json_array_size(list.value);
    notes->notes = notes->count ? ALLOCATE(FittedNote, notes->count) : NULL;
    for (size_t i = 0; i < notes->count; i++) {
        FittedNote *note = &notes->notes[i];
        if (!read_note(node_item(list, i), i > 0 ? note[-1].key + 1 : 0,
                       fitted_kind_has_modes(notes->kind), note, error)) {
            return false;
        }
        if ((note->partial_count == 0) != (notes->notes[0].partial_count == 0)) {
            return node_fail(node_item(list, i), error, "all notes must have partials, or none");
        }
    }
    const bool has_partials = notes->count > 0 && notes->notes[0].partial_count > 0;
    if (!kind.value && has_partials) { /* Format 1 knew no other. */
        notes->kind = FITTED_TWO_LOOPS;
    }
    return has_partials == (notes->kind != FITTED_LAWS) ||
           node_fail(kind, error, "notes have partials with every kind but \"laws\"");
}

static json_t *write_law(KeyLaw law)
{
    json_t *object = json_object();
    for (size_t i = 0; i < LAW_FIELD_COUNT; i++) {
        if (*law_field(&law, i) != 0) {
            json_object_set_new(object, LAW_FIELDS[i].key, json_from_number(*law_field(&law, i)));
        }
    }
    return object;
}

static json_t *write_sinusoid(Sinusoid sinusoid)
{
    return json_from_numbers((double[]){sinusoid.frequency_hz, sinusoid.level_db,
                                        sinusoid.loss_db_per_s, sinusoid.phase_degrees},
                             SINUSOID_COLUMNS);
}

static json_t *write_partial(const FittedNote *note, FittedPartial partial)
{
    json_t *row = json_from_numbers(
        (double[]){partial.number, partial.level_db, partial.lasting_db, partial.phase_degrees},
        PARTIAL_COLUMNS);
    for (size_t m = 0; m < note->mode_count; m++) {
        if ((double)note->modes[m].number == partial.number) {
            json_t *sinusoid = write_sinusoid(note->modes[m].sinusoid);
            json_array_extend(row, sinusoid);
            json_decref(sinusoid);
        }
    }
    return row;
}

static json_t *write_note(const FittedNote *note)
{
    json_t *object = json_pack("{si so so}", "key", note->key, "pitch",
                               json_from_number(note->pitch), "law", write_law(note->law));
    if (note->partial_count == 0) {
        return object;
    }
    json_object_set_new(object, "position", json_from_number(note->position));
    json_t *partials = json_array();
    for (size_t i = 0; i < note->partial_count; i++) {
        json_array_append_new(partials, write_partial(note, note->partials[i]));
    }
    json_object_set_new(object, "partials", partials);
    json_t *knock = json_array();
    for (size_t band = 0; band < KNOCK_BANDS; band++) {
        json_array_append_new(knock, json_from_numbers(note->knock.level_db[band], KNOCK_TIMES));
    }
    json_object_set_new(object, "knock", knock);
    if (note->thump_count > 0) {
        json_t *thumps = json_array();
        for (size_t i = 0; i < note->thump_count; i++) {
            json_array_append_new(thumps, write_sinusoid(note->thumps[i]));
        }
        json_object_set_new(object, "thumps", thumps);
    }
    if (note->recorded_knock.length > 0) {
        json_object_set_new(object, "recorded_knock", preset_signal_write(&note->recorded_knock));
    }
    return object;
}

static void write_key_levels(json_t *object, const char *name, const double levels_db[FITTED_KEYS])
{
    for (size_t key = 0; key < FITTED_KEYS; key++) {
        if (levels_db[key] != 0) {
            json_object_set_new(object, name, json_from_numbers(levels_db, FITTED_KEYS));
            return;
        }
    }
}

json_t *preset_notes_write(const FittedNotes *notes)
{
    json_t *object = json_object();
    write_key_levels(object, "key_levels", notes->key_level_db);
    write_key_levels(object, "morph_levels", notes->morph_level_db);
    if (notes->count > 0) {
        json_object_set_new(object, "kind", json_string(KINDS[notes->kind]));
        json_t *list = json_array();
        for (size_t i = 0; i < notes->count; i++) {
            json_array_append_new(list, write_note(&notes->notes[i]));
        }
        json_object_set_new(object, "fitted", list);
    }
    if (json_object_size(object) == 0) {
        json_decref(object);
        return NULL;
    }
    return object;
}
