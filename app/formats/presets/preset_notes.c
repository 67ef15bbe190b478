#include "app/formats/presets/preset_notes.h"

#include "app/formats/common/json_writer.h"
#include "app/formats/presets/preset_signal.h"
#include "engine/base/memory.h"

#define LOUDEST_DB 40.0
#define HIGHEST_NUMBER 1000.0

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
    PARTIAL_COLUMNS = 4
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

static bool read_partials(JsonNode node, FittedNote *note, Error *error)
{
    if (!node_array(node, MAX_FITTED_PARTIALS, error)) {
        return false;
    }
    note->partial_count = json_array_size(node.value);
    for (size_t i = 0; i < note->partial_count; i++) {
        const JsonNode row = node_item(node, i);
        FittedPartial *partial = &note->partials[i];
        const double least_number = i > 0 ? partial[-1].number + 1 : 1;
        if (!check_length(row, PARTIAL_COLUMNS, error) ||
            !node_number(node_item(row, 0), least_number, HIGHEST_NUMBER, &partial->number,
                         error) ||
            !node_number(node_item(row, 1), FITTED_SILENCE_DB, LOUDEST_DB, &partial->level_db,
                         error) ||
            !node_number(node_item(row, 2), FITTED_SILENCE_DB, 0, &partial->lasting_db, error) ||
            !node_number(node_item(row, 3), -360, 360, &partial->phase_degrees, error)) {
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

static bool read_note(JsonNode node, int least_key, FittedNote *note, Error *error)
{
    static const char *const KEYS[] = {"key",      "pitch", "position",       "law",
                                       "partials", "knock", "recorded_knock", NULL};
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
           read_partials(node_member(node, "partials"), note, error) &&
           read_knock(node_member(node, "knock"), &note->knock, error) &&
           preset_signal_read(recorded, &note->recorded_knock, error) &&
           ((double)note->recorded_knock.length <= note->recorded_knock.rate_hz ||
            node_fail(recorded, error, "is longer than 1 s"));
}

bool preset_notes_read(JsonNode node, FittedNotes *notes, Error *error)
{
    static const char *const KEYS[] = {"key_levels", "fitted", NULL};
    const JsonNode levels = node_member(node, "key_levels");
    const JsonNode list = node_member(node, "fitted");
    if (!node_object(node, KEYS, error) || !node_array(list, MAX_FITTED_NOTES, error) ||
        (levels.value && !read_levels(levels, notes->key_level_db, FITTED_KEYS, error))) {
        return false;
    }
    notes->count = json_array_size(list.value);
    notes->notes = notes->count ? ALLOCATE(FittedNote, notes->count) : NULL;
    for (size_t i = 0; i < notes->count; i++) {
        FittedNote *note = &notes->notes[i];
        if (!read_note(node_item(list, i), i > 0 ? note[-1].key + 1 : 0, note, error)) {
            return false;
        }
        if ((note->partial_count == 0) != (notes->notes[0].partial_count == 0)) {
            return node_fail(node_item(list, i), error, "all notes must have partials, or none");
        }
    }
    return true;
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
        const FittedPartial *partial = &note->partials[i];
        const double row[PARTIAL_COLUMNS] = {partial->number, partial->level_db,
                                             partial->lasting_db, partial->phase_degrees};
        json_array_append_new(partials, json_from_numbers(row, PARTIAL_COLUMNS));
    }
    json_object_set_new(object, "partials", partials);
    json_t *knock = json_array();
    for (size_t band = 0; band < KNOCK_BANDS; band++) {
        json_array_append_new(knock, json_from_numbers(note->knock.level_db[band], KNOCK_TIMES));
    }
    json_object_set_new(object, "knock", knock);
    if (note->recorded_knock.length > 0) {
        json_object_set_new(object, "recorded_knock", preset_signal_write(&note->recorded_knock));
    }
    return object;
}

json_t *preset_notes_write(const FittedNotes *notes)
{
    json_t *object = json_object();
    for (size_t key = 0; key < FITTED_KEYS && json_object_size(object) == 0; key++) {
        if (notes->key_level_db[key] != 0) {
            json_object_set_new(object, "key_levels",
                                json_from_numbers(notes->key_level_db, FITTED_KEYS));
        }
    }
    if (notes->count > 0) {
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
