#include "app/formats/player/set_list_file.h"

#include <glib.h>

#include "app/formats/common/json_writer.h"
#include "app/formats/common/text_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/formats/presets/preset_values.h"

enum {
    LINES_TO_RECOGNIZE = 8
};

const CatalogKind SET_LIST_CATALOG = {"set list", "set-lists", FOLDER_DATA};

typedef struct {
    SetList *set;
    char *folder;
    Error *warning; /* NULL if every preset must load. */
} Reading;

SetEntry set_entry_create(void)
{
    return (SetEntry){.identity = g_random_int() | 1};
}

/* A file beside the list wins over a preset of that name. */
static char *locate(const char *folder, const char *entry)
{
    g_autofree char *beside = g_build_filename(folder, entry, NULL);
    const bool is_path = strchr(entry, '/') || path_has_extension(entry, ".json") ||
                         g_file_test(beside, G_FILE_TEST_IS_REGULAR);
    return g_strdup(is_path && !g_path_is_absolute(entry) ? beside : entry);
}

/* Its source is where the missing one belongs. */
static Preset *stand_in_for(const char *name_or_path)
{
    Patch *patch = preset_load(NULL, &(Error){""});
    Preset *preset = preset_create(patch ? patch : patch_create());
    const bool is_path = strchr(name_or_path, '/');
    g_autofree char *name = is_path ? path_stem(name_or_path) : g_strdup(name_or_path);
    g_autofree char *label = g_strconcat(name, " (missing)", NULL);
    text_copy(preset->patch->name, sizeof preset->patch->name, label);
    preset->source =
        is_path ? g_strdup(name_or_path) : catalog_find(&PRESET_CATALOG, name, &(Error){""});
    if (!preset->source) {
        preset->source = path_for_name(FOLDER_DATA, PRESET_CATALOG.subfolder, name);
    }
    return preset;
}

static bool add_entry(const Reading *reading, const char *name, SetEntry entry, Error *error)
{
    SetList *set = reading->set;
    g_autofree char *wanted = locate(reading->folder, name);
    const Preset *preset = preset_open(wanted, error);
    if (!preset && reading->warning && name[strspn(name, " ")]) {
        if (!reading->warning->message[0]) {
            error_set(reading->warning, "entry %zu: %s", set->count + 1, error->message);
        }
        preset = stand_in_for(wanted);
    }
    if (preset) {
        set->entries[set->count] = entry;
        set->presets[set->count++] = preset;
    }
    return preset;
}

/* Format 1 */

/* NULL after the last. `number` counts the lines. */
static char *next_entry(char **text, int *number)
{
    for (char *line; (line = text_next_line(text));) {
        ++*number;
        const size_t length = strlen(line);
        if (length >= 2 && line[0] == '"' && line[length - 1] == '"') {
            line[length - 1] = '\0';
            return line + 1;
        }
        if (*line && *line != '#') {
            return line;
        }
    }
    return NULL;
}

static bool read_lines(const Reading *reading, char *text, Error *error)
{
    int number = 0;
    for (char *line; (line = next_entry(&text, &number));) {
        if (reading->set->count == MAX_SET_LIST) {
            return error_set(error, "line %d: a set list can have at most %d entries", number,
                             MAX_SET_LIST);
        }
        if (!add_entry(reading, line, set_entry_create(), error)) {
            return error_prefix(error, "line %d", number);
        }
    }
    return reading->set->count > 0 ||
           error_set(error, "it names no preset; write one on each line");
}

/* Format 2 */

static bool read_entry(const Reading *reading, JsonNode node, Error *error)
{
    static const char *const keys[] = {"preset", "level", "capo", "tuning", NULL};
    const JsonNode preset = node_member(node, "preset");
    const JsonNode capo = node_member(node, "capo");
    const JsonNode tuning = node_member(node, "tuning");
    SetEntry entry = set_entry_create();
    entry.has_capo = capo.value;
    entry.has_tuning = tuning.value;
    char name[SET_LIST_SOURCE_SIZE];
    return node_object(node, keys, error) && node_require(preset, error) &&
           node_text(preset, name, sizeof name, error) &&
           node_number(node_member(node, "level"), MIN_ENTRY_LEVEL_DB, MAX_ENTRY_LEVEL_DB,
                       &entry.level_db, error) &&
           node_param(capo, PARAM_TUNING_CAPO, &entry.capo, error) &&
           node_param(tuning, PARAM_TUNING_STRINGS, &entry.tuning, error) &&
           (add_entry(reading, name, entry, error) ||
            node_fail(preset, error, "%s", error->message));
}

static bool read_document(const Reading *reading, JsonNode root, Error *error)
{
    static const char *const keys[] = {"format", "entries", NULL};
    const JsonNode entries = node_member(root, "entries");
    bool is_read = node_check_format(root, "set list", SET_LIST_FORMAT, error) &&
                   node_object(root, keys, error) && node_require(entries, error) &&
                   node_array(entries, MAX_SET_LIST, error);
    for (size_t index = 0; is_read && index < json_array_size(entries.value); index++) {
        is_read = read_entry(reading, node_item(entries, index), error);
    }
    return is_read;
}

static JsonDocument *parse(const char *text, Error *error)
{
    return json_document_parse((const uint8_t *)text, strlen(text), error);
}

/* A plain list can start with a brace, but not with a key after it. */
static bool is_json(const char *text)
{
    return g_regex_match_simple("\\A(\\s|(#|//).*\\n)*+\\{\\s*[\"}/#]", text, 0, 0);
}

static bool read_text(const Reading *reading, char *text, Error *error)
{
    if (!is_json(text)) {
        return read_lines(reading, text, error);
    }
    JsonDocument *document = parse(text, error);
    const bool is_read = document && read_document(reading, json_document_root(document), error);
    json_document_free(document);
    return is_read;
}

static bool load(const char *name_or_path, SetList *set, Error *warning, Error *error)
{
    *set = (SetList){0};
    g_autofree char *listed = g_file_test(name_or_path, G_FILE_TEST_EXISTS)
                                  ? NULL
                                  : catalog_find(&SET_LIST_CATALOG, name_or_path, error);
    const char *path = listed ? listed : name_or_path;
    g_autofree char *text = text_file_read(path, MEBIBYTE, error);
    if (!text) {
        return false;
    }
    g_autofree char *folder = g_path_get_dirname(path);
    if (!read_text(&(Reading){set, folder, warning}, text, error)) {
        set_list_release(set);
        *set = (SetList){0};
        return error_prefix(error, "%s", path);
    }
    g_autofree char *source = g_canonicalize_filename(path, NULL);
    g_strlcpy(set->source, source, sizeof set->source);
    return true;
}

bool set_list_load(const char *name_or_path, SetList *set, Error *error)
{
    return load(name_or_path, set, NULL, error);
}

bool set_list_salvage(const char *name_or_path, SetList *set, Error *error)
{
    Error warning = {""};
    if (!load(name_or_path, set, &warning, error)) {
        return false;
    }
    *error = warning;
    if (warning.message[0]) {
        error_prefix(error, "%s", name_or_path);
    }
    return true;
}

/* NULL for a pipe too, which would keep a browser waiting. */
static char *read_quietly(const char *path)
{
    return g_file_test(path, G_FILE_TEST_IS_REGULAR) ? text_file_read(path, MEBIBYTE, &(Error){""})
                                                     : NULL;
}

static bool has_entries(const char *text)
{
    JsonDocument *document = parse(text, &(Error){""});
    const bool has = document && node_member(json_document_root(document), "entries").value;
    json_document_free(document);
    return has;
}

bool set_list_recognize(const char *path)
{
    g_autofree char *text = read_quietly(path);
    if (!text || is_json(text)) {
        return text && has_entries(text);
    }
    g_autofree char *folder = g_path_get_dirname(path);
    char *rest = text;
    int number = 0;
    int known = 0;
    int count = 0;
    for (char *line; count < LINES_TO_RECOGNIZE && (line = next_entry(&rest, &number)); count++) {
        g_autofree char *wanted = locate(folder, line);
        g_autofree char *found = catalog_find(&PRESET_CATALOG, wanted, &(Error){""});
        known += found && path_has_extension(found, ".json") && path_stamp(found) != 0;
    }
    return known > 0 && 2 * known >= count;
}

bool set_list_can_replace(const char *path)
{
    json_t *plain = json_load_file(path, 0, NULL);
    const bool is_plain = json_object_get(plain, "entries");
    json_decref(plain);
    return is_plain || (path_stamp(path) == 0 && path_has_extension(path, ".json"));
}

static json_t *describe_entry(const Preset *preset, const SetEntry *entry, const char *folder)
{
    g_autofree char *reference = preset_reference(preset);
    g_autofree char *inside = g_strconcat(folder, "/", NULL);
    const bool is_inside = g_str_has_prefix(reference, inside);
    json_t *row =
        json_pack("{so}", "preset", json_from_text(reference + (is_inside ? strlen(inside) : 0)));
    if (entry->level_db != 0) {
        json_object_set_new(row, "level", json_from_number(entry->level_db));
    }
    if (entry->has_capo) {
        json_object_set_new(row, "capo", json_from_param(PARAM_TUNING_CAPO, entry->capo));
    }
    if (entry->has_tuning) {
        json_object_set_new(row, "tuning", json_from_param(PARAM_TUNING_STRINGS, entry->tuning));
    }
    return row;
}

bool set_list_save(const SetList *set, const char *path, Error *error)
{
    if (!path_make_parents(path, error) || !json_check_replaceable(path, SET_LIST_FORMAT, error)) {
        return false;
    }
    g_autofree char *folder = g_path_get_dirname(path);
    json_t *entries = json_array();
    for (size_t index = 0; index < set->count; index++) {
        json_array_append_new(entries,
                              describe_entry(set->presets[index], &set->entries[index], folder));
    }
    return json_save(json_pack("{si so}", "format", SET_LIST_FORMAT, "entries", entries), path,
                     error);
}

void set_lists_follow_rename(const char *old_name, const char *new_name)
{
    Catalog catalog = catalog_list(&SET_LIST_CATALOG);
    for (size_t number = 0; number < catalog.count; number++) {
        const CatalogEntry *list = &catalog.entries[number];
        json_t *root = json_load_file(list->path, 0, NULL);
        json_t *entries = json_object_get(root, "entries");
        bool has_changed = false;
        for (size_t index = 0; index < json_array_size(entries); index++) {
            json_t *entry = json_array_get(entries, index);
            if (g_strcmp0(json_string_value(json_object_get(entry, "preset")), old_name) == 0) {
                json_object_set_new(entry, "preset", json_from_text(new_name));
                has_changed = true;
            }
        }
        Error error; /* A list that cannot be changed will say what it misses when it is opened. */
        if (has_changed && json_check_replaceable(list->path, SET_LIST_FORMAT, &error)) {
            json_save(json_incref(root), list->path, &error);
        }
        json_decref(root);
    }
    catalog_free(&catalog);
}
