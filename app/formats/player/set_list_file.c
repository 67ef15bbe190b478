#include "app/formats/player/set_list_file.h"

#include <glib.h>

#include "app/formats/common/text_file.h"
#include "app/formats/presets/preset_library.h"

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

static bool read_entries(char *text, const char *folder, SetList *set, Error *error)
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
        Patch *patch = load_entry(folder, without_quotes(line), error);
        if (!patch) {
            return error_prefix(error, "line %d", number);
        }
        set->presets[set->count++] = preset_create(patch);
    }
    return set->count > 0 || error_set(error, "it names no preset; write one on each line");
}

bool set_list_load(const char *path, SetList *set, Error *error)
{
    *set = (SetList){0};
    g_autofree char *text = text_file_read(path, MEBIBYTE, error);
    if (!text) {
        return false;
    }
    g_autofree char *folder = g_path_get_dirname(path);
    if (!read_entries(text, folder, set, error)) {
        set_list_release(set);
        *set = (SetList){0};
        return error_prefix(error, "%s", path);
    }
    return true;
}
