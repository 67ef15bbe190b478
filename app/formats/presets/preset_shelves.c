#include "app/formats/presets/preset_shelves.h"

#include <errno.h>
#include <glib.h>
#include <unistd.h>

#include "app/formats/common/atomic_file.h"
#include "app/formats/common/text_file.h"
#include "app/formats/presets/preset_file.h"
#include "app/formats/presets/preset_library.h"

const CatalogKind UNSAVED_CATALOG = {"unsaved preset", "unsaved", FOLDER_STATE};
const CatalogKind DELETED_CATALOG = {"deleted preset", "deleted", FOLDER_DATA};

/* Named for what it holds. */
static char *unsaved_path(const Patch *patch)
{
    Patch *nameless = patch_copy(patch);
    nameless->name[0] = '\0';
    g_autofree char *text = preset_format(nameless);
    patch_destroy(nameless);
    g_autofree char *sum = g_compute_checksum_for_string(G_CHECKSUM_SHA1, text, -1);
    return path_for_name(FOLDER_STATE, UNSAVED_CATALOG.subfolder, sum);
}

char *unsaved_keep(const Patch *patch, Error *error)
{
    g_autofree char *path = unsaved_path(patch);
    return path_make_parents(path, error) && preset_write(patch, path, error)
               ? g_steal_pointer(&path)
               : NULL;
}

void unsaved_drop(const Patch *patch)
{
    g_autofree char *path = unsaved_path(patch);
    unlink(path);
}

/* The two may be on different file systems. */
static bool move(const char *from, const char *to, Error *error)
{
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(from, MAX_PRESET_BYTES, &size, error);
    if (!bytes || !path_make_parents(to, error) || !atomic_file_save(to, bytes, size, error)) {
        return false;
    }
    if (unlink(from) != 0) {
        error_set(error, "%s: cannot remove it: %s", from, g_strerror(errno));
        unlink(to);
        return false;
    }
    return true;
}

bool preset_delete(const char *path, Error *error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *unsaved = path_in(FOLDER_STATE, UNSAVED_CATALOG.subfolder);
    Patch *work = path_is_same_file(folder, unsaved) ? preset_read(path, error) : NULL;
    g_autofree char *name = work ? g_strconcat(work->name, " edited", NULL) : path_stem(path);
    if (work) {
        patch_destroy(work);
    }
    g_autofree char *wanted = path_for_name(FOLDER_DATA, DELETED_CATALOG.subfolder, name);
    g_autofree char *target = wanted ? path_unused(wanted) : path_in(FOLDER_DATA, "deleted/_.json");
    return preset_check_target(path, error) && move(path, target, error);
}

char *preset_restore(const char *path, Error *error)
{
    g_autofree char *stem = path_stem(path);
    g_autofree char *name = g_strdup(stem);
    Catalog catalog = catalog_list(&PRESET_CATALOG);
    for (int number = 2; catalog_entry(&catalog, name); number++) {
        g_free(name);
        name = g_strdup_printf("%.200s %d", stem, number);
    }
    catalog_free(&catalog);
    g_autofree char *target = preset_user_path(name, error);
    if (!target || !move(path, target, error)) {
        return NULL;
    }
    Patch *patch = preset_read(target, error);
    if (patch) {
        if (!g_str_equal(patch->name, name)) { /* Else two could pass for one. */
            text_copy(patch->name, sizeof patch->name, name);
            preset_write(patch, target, error);
        }
        patch_destroy(patch);
    }
    return g_steal_pointer(&target);
}
