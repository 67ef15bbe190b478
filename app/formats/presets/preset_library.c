#include "app/formats/presets/preset_library.h"

#include <glib.h>

#include "app/formats/presets/preset_file.h"

const CatalogKind PRESET_CATALOG = {"preset", "presets", FOLDER_DATA};

const char DEFAULT_PRESET[] = "classical";

/* A file that was copied in can have another name than the preset in it, which the window shows. */
static char *find_by_content(const char *name)
{
    Catalog catalog = catalog_list(&PRESET_CATALOG);
    char *path = NULL;
    for (size_t index = 0; index < catalog.count && !path; index++) {
        const CatalogEntry *entry = &catalog.entries[index];
        Patch *patch = entry->is_factory ? NULL : preset_read(entry->path, &(Error){""});
        if (patch) {
            path = names_are_alike(patch->name, name) ? g_strdup(entry->path) : NULL;
            patch_destroy(patch);
        }
    }
    catalog_free(&catalog);
    return path;
}

static char *find(const char *name_or_file, Error *error)
{
    const char *wanted = name_or_file ? name_or_file : DEFAULT_PRESET;
    char *path = catalog_find(&PRESET_CATALOG, wanted, error);
    return path ? path : find_by_content(wanted);
}

Patch *preset_load(const char *name_or_file, Error *error)
{
    g_autofree char *path = find(name_or_file, error);
    return path ? preset_read(path, error) : NULL;
}

Preset *preset_open(const char *name_or_file, Error *error)
{
    g_autofree char *path = find(name_or_file, error);
    const uint64_t stamp = path ? path_stamp(path) : 0;
    Patch *patch = path ? preset_read(path, error) : NULL;
    if (!patch) {
        return NULL;
    }
    Preset *preset = preset_create(patch);
    preset->source = g_canonicalize_filename(path, NULL);
    preset->stamp = stamp;
    return preset;
}

char *preset_reference(const Preset *preset)
{
    g_autofree char *stem = path_stem(preset->source);
    g_autofree char *listed = catalog_find(&PRESET_CATALOG, stem, &(Error){""});
    return g_strdup(listed && path_is_same_file(listed, preset->source) ? stem : preset->source);
}

char *preset_user_path(const char *name, Error *error)
{
    g_autofree char *path = catalog_user_path(&PRESET_CATALOG, "preset", name, error);
    return path && path_make_parents(path, error) ? g_steal_pointer(&path) : NULL;
}
