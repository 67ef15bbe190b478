#include "app/formats/presets/preset_file.h"

#include <glib.h>

#include "app/formats/common/atomic_file.h"
#include "app/formats/common/json_writer.h"
#include "app/formats/common/paths.h"
#include "app/formats/common/text_file.h"
#include "app/formats/presets/preset_notes.h"
#include "app/formats/presets/preset_signal.h"
#include "app/formats/presets/preset_table.h"
#include "app/formats/presets/preset_tone.h"
#include "app/formats/presets/preset_values.h"

static bool check_sections(JsonNode root, Error *error)
{
    static const char *const fixed[] = {"format",     "name",      "description", "credit",
                                        "parameters", "table",     "morph_table", "tone",
                                        "notes",      "made_with", "cabinet"};
    const char *keys[G_N_ELEMENTS(fixed) + PARAM_LISTS + 1] = {NULL};
    memcpy(keys, fixed, sizeof fixed);
    for (ParamListId id = 0; id < PARAM_LISTS; id++) {
        keys[G_N_ELEMENTS(fixed) + id] = param_list(id)->prefix;
    }
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        const JsonNode stray = node_member(root, param_info(id)->key);
        if (stray.value) {
            return node_fail(stray, error, "it belongs inside \"parameters\": { }");
        }
    }
    return node_object(root, keys, error);
}

static bool read_patch(JsonNode root, Patch *patch, Error *error)
{
    return node_check_format(root, "preset", PRESET_FORMAT, error) && check_sections(root, error) &&
           node_text(node_member(root, "name"), patch->name, sizeof patch->name, error) &&
           node_text(node_member(root, "description"), patch->description,
                     sizeof patch->description, error) &&
           node_text(node_member(root, "credit"), patch->credit, sizeof patch->credit, error) &&
           preset_values_read(root, &patch->values, error) &&
           preset_notes_read(node_member(root, "notes"), &patch->fitted, error) &&
           preset_tone_read(node_member(root, "tone"), &patch->tone, error) &&
           preset_signal_read(node_member(root, "cabinet"), &patch->cabinet, error) &&
           preset_table_read(node_member(root, "table"), &patch->table, error) &&
           preset_table_read(node_member(root, "morph_table"), &patch->morph_table, error) &&
           preset_made_with_read(node_member(root, "made_with"), patch, error);
}

Patch *preset_parse(const uint8_t *bytes, size_t size, Error *error)
{
    JsonDocument *document = json_document_parse(bytes, size, error);
    if (!document) {
        return NULL;
    }
    Patch *patch = patch_create();
    patch->name[0] = '\0';
    if (!read_patch(json_document_root(document), patch, error)) {
        g_clear_pointer(&patch, patch_destroy);
    }
    json_document_free(document);
    return patch;
}

Patch *preset_read(const char *path, Error *error)
{
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(path, MAX_PRESET_BYTES, &size, error);
    Patch *patch = bytes ? preset_parse(bytes, size, error) : NULL;
    if (bytes && !patch) {
        error_prefix(error, "%s", path);
    }
    if (patch && !patch->name[0]) {
        g_autofree char *stem = path_stem(path);
        text_copy(patch->name, sizeof patch->name, stem);
    }
    return patch;
}

static void add_section(json_t *root, const char *key, json_t *section)
{
    if (section) {
        json_object_set_new(root, key, section);
    }
}

static void add_text(json_t *root, const char *key, const char *text, size_t size)
{
    g_autofree char *valid = g_malloc(size);
    text_copy(valid, size, text);
    add_section(root, key, *valid ? json_string(valid) : NULL);
}

char *preset_format(const Patch *patch)
{
    json_t *root = json_pack("{si}", "format", PRESET_FORMAT);
    add_text(root, "name", patch->name, sizeof patch->name);
    add_text(root, "description", patch->description, sizeof patch->description);
    add_text(root, "credit", patch->credit, sizeof patch->credit);
    preset_values_write(&patch->values, root);
    add_section(root, "made_with", preset_made_with_write(patch));
    add_section(root, "tone", preset_tone_write(&patch->tone));
    add_section(root, "cabinet", preset_signal_write(&patch->cabinet));
    add_section(root, "table", preset_table_write(&patch->table));
    add_section(root, "morph_table", preset_table_write(&patch->morph_table));
    add_section(root, "notes", preset_notes_write(&patch->fitted));
    char *text = json_format(root);
    json_decref(root);
    return text;
}

bool preset_check_target(const char *path, Error *error)
{
    g_autofree char *target = path_resolve(path);
    g_autofree char *folder = g_path_get_dirname(target);
    g_autofree char *factory = path_in(FOLDER_FACTORY, "presets");
    if (!g_file_test(target, G_FILE_TEST_IS_REGULAR) || g_str_has_prefix(target, "/proc/")) {
        return true;
    }
    if (path_is_same_file(folder, factory)) {
        return error_set(error, "%s: it is a factory preset; save under another name", path);
    }
    if (path_is_foreign(path)) {
        return error_set(error, "%s: it is outside this session; save under another name", path);
    }
    return json_check_replaceable(path, PRESET_FORMAT, error);
}

bool preset_write(const Patch *patch, const char *path, Error *error)
{
    if (!preset_check_target(path, error)) {
        return false;
    }
    g_autofree char *text = preset_format(patch);
    Patch *again = preset_parse((const uint8_t *)text, strlen(text), error);
    if (!again) {
        return error_prefix(error, "%s: not saved, since it could not be read again", path);
    }
    patch_destroy(again);
    return atomic_file_save(path, text, strlen(text), error);
}
