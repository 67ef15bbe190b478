#include "app/formats/presets/preset_library.h"

#include <glib.h>

#include "app/formats/common/text_file.h"
#include "app/formats/presets/preset_file.h"

enum {
    FILE_STEM_SIZE = 240 /* With its extension, a name must fit in 255 bytes. */
};

const CatalogKind PRESET_CATALOG = {"preset", "presets", FOLDER_DATA};

const char DEFAULT_PRESET[] = "classical";

Patch *preset_load(const char *name_or_file, Error *error)
{
    g_autofree char *path =
        catalog_find(&PRESET_CATALOG, name_or_file ? name_or_file : DEFAULT_PRESET, error);
    return path ? preset_read(path, error) : NULL;
}

char *preset_user_path(const char *name, Error *error)
{
    char stem[FILE_STEM_SIZE];
    text_copy(stem, sizeof stem, name);
    g_strdelimit(g_strstrip(stem), "/\n\r\t", '-');
    if (path_has_extension(stem, ".json")) {
        *strrchr(stem, '.') = '\0';
    }
    if (stem[0] == '.') {
        stem[0] = '_'; /* Else the file would be hidden. */
    }
    if (!stem[0]) {
        error_set(error, "the preset needs a name");
        return NULL;
    }
    Catalog catalog = catalog_list(&PRESET_CATALOG);
    const CatalogEntry *existing = catalog_entry(&catalog, stem);
    const bool is_factory = existing && existing->is_factory;
    g_autofree char *file = g_strdup_printf("%s/%s.json", PRESET_CATALOG.subfolder, stem);
    g_autofree char *path = existing ? g_strdup(existing->path) : path_in(FOLDER_DATA, file);
    catalog_free(&catalog);
    if (is_factory) {
        error_set(error, "\"%s\" is a factory preset; save under another name", stem);
        return NULL;
    }
    return path_make_parents(path, error) ? g_steal_pointer(&path) : NULL;
}
