#include "app/formats/player/set_list_file.h"

#include <glib.h>

#include "app/formats/common/text_file.h"
#include "app/formats/presets/preset_library.h"
#include "engine/base/memory.h"
#include "engine/prepare/instrument.h"

/* A file beside the list wins over a preset of that name. */
static Patch *load_entry(const char *folder, const char *entry, Error *error)
{
    g_autofree char *beside = g_build_filename(folder, entry, NULL);
    const bool is_path = strchr(entry, '/') || path_has_extension(entry, ".json") ||
                         g_file_test(beside, G_FILE_TEST_IS_REGULAR);
    return preset_load(is_path && !g_path_is_absolute(entry) ? beside : entry, error);
}

static char *without_quotes(char *line)
{
    const size_t length = strlen(line);
    if (length < 2 || line[0] != '"' || line[length - 1] != '"') {
        return line;
    }
    line[length - 1] = '\0';
    return line + 1;
}

static bool read_entries(char *text, const char *folder, SetPatches *set, Error *error)
{
    int number = 0;
    for (char *line; (line = text_next_line(&text));) {
        number++;
        if (!*line || *line == '#') {
            continue;
        }
        if (set->count == MAX_SET_LIST) {
            return error_set(error, "line %d: a set list can have at most %d entries", number,
                             MAX_SET_LIST);
        }
        set->patches[set->count] = load_entry(folder, without_quotes(line), error);
        if (!set->patches[set->count]) {
            return error_prefix(error, "line %d", number);
        }
        set->count++;
    }
    return set->count > 0 || error_set(error, "it names no preset; write one on each line");
}

bool set_list_load(const char *path, SetPatches *set, Error *error)
{
    *set = (SetPatches){0};
    g_autofree char *text = text_file_read(path, MEBIBYTE, error);
    if (!text) {
        return false;
    }
    g_autofree char *folder = g_path_get_dirname(path);
    if (!read_entries(text, folder, set, error)) {
        set_patches_free(set);
        return error_prefix(error, "%s", path);
    }
    return true;
}

SetPatches set_patches_copy(const SetPatches *set)
{
    SetPatches copy = {.count = set->count};
    for (size_t entry = 0; entry < set->count; entry++) {
        copy.patches[entry] = patch_copy(set->patches[entry]);
    }
    return copy;
}

void set_patches_free(SetPatches *set)
{
    for (size_t entry = 0; entry < set->count; entry++) {
        patch_destroy(set->patches[entry]);
    }
    *set = (SetPatches){0};
}

/* The list lends its instruments as constant; here they are kept as their owner needs them. */
typedef struct {
    SetList list;
    Instrument *owned[MAX_SET_LIST];
} PreparedList;

SetList *set_list_prepare(const SetPatches *set, double rate_hz)
{
    PreparedList *prepared = ALLOCATE(PreparedList, 1);
    prepared->list.count = set->count;
    for (size_t entry = 0; entry < set->count; entry++) {
        prepared->owned[entry] = instrument_prepare(set->patches[entry], rate_hz);
        prepared->list.instruments[entry] = prepared->owned[entry];
    }
    return &prepared->list;
}

void set_list_destroy(SetList *list)
{
    PreparedList *prepared = (PreparedList *)list;
    for (size_t entry = 0; list && entry < list->count; entry++) {
        instrument_destroy(prepared->owned[entry]);
    }
    free(prepared);
}
