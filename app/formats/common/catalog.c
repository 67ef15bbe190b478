#include "app/formats/common/catalog.h"

#include <glib.h>
#include <stdlib.h>

#include "app/formats/common/atomic_file.h"
#include "engine/base/text.h"

/* The same for names that differ only in case, or in how their accents are encoded. */
static char *fold(const char *name)
{
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    g_autofree char *folded = g_utf8_casefold(valid, -1);
    return g_utf8_normalize(folded, -1, G_NORMALIZE_DEFAULT);
}

static int compare_folded(const char *a, const char *b)
{
    g_autofree char *folded_a = fold(a);
    g_autofree char *folded_b = fold(b);
    return strcmp(folded_a, folded_b);
}

static int compare_entries(const void *first, const void *second)
{
    const CatalogEntry *a = first;
    const CatalogEntry *b = second;
    if (a->is_factory != b->is_factory) {
        return a->is_factory ? -1 : 1;
    }
    const int order = compare_folded(a->name, b->name);
    return order != 0 ? order : strcmp(a->path, b->path);
}

static void add_folder(GArray *entries, GHashTable *names, const char *path, bool is_factory)
{
    g_autoptr(GDir) listing = path ? g_dir_open(path, 0, NULL) : NULL;
    for (const char *file; listing && (file = g_dir_read_name(listing));) {
        g_autofree char *name = path_stem(file);
        if (*file != '.' && path_has_extension(file, ".json") &&
            !g_hash_table_contains(names, name)) {
            const CatalogEntry entry = {g_steal_pointer(&name), g_build_filename(path, file, NULL),
                                        is_factory};
            g_hash_table_add(names, entry.name);
            g_array_append_vals(entries, &entry, 1);
        }
    }
}

static char *borrowed_folder(const CatalogKind *kind)
{
    g_autofree char *relative = g_build_filename("borrowed", kind->subfolder, NULL);
    return path_in(kind->user_folder, relative);
}

bool catalog_borrow(const CatalogKind *kind, const char *name, Error *error)
{
    g_autofree char *file = g_strconcat(name, ".json", NULL);
    g_autofree char *home = path_at_home(kind->user_folder, kind->subfolder);
    g_autofree char *from = home ? g_build_filename(home, file, NULL) : NULL;
    g_autofree char *folder = borrowed_folder(kind), *to = g_build_filename(folder, file, NULL);
    g_autofree char *bytes = NULL;
    size_t size = 0;
    if (!from || strchr(name, '/') || !g_file_get_contents(from, &bytes, &size, NULL)) {
        return true;
    }
    return path_make_parents(to, error) && atomic_file_save(to, bytes, size, error);
}

Catalog catalog_list(const CatalogKind *kind)
{
    GArray *entries = g_array_new(false, false, sizeof(CatalogEntry));
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    g_autofree char *own = path_in(kind->user_folder, kind->subfolder);
    g_autofree char *home = path_at_home(kind->user_folder, kind->subfolder);
    g_autofree char *borrowed = home ? borrowed_folder(kind) : NULL;
    g_autofree char *factory = path_in(FOLDER_FACTORY, kind->subfolder);
    add_folder(entries, names, own, false);
    add_folder(entries, names, home, true);
    add_folder(entries, names, borrowed, true);
    add_folder(entries, names, factory, true);
    g_array_sort(entries, compare_entries);
    const size_t count = entries->len;
    return (Catalog){(CatalogEntry *)g_array_free(entries, false), count};
}

void catalog_free(Catalog *catalog)
{
    for (size_t i = 0; i < catalog->count; i++) {
        free(catalog->entries[i].name);
        free(catalog->entries[i].path);
    }
    free(catalog->entries);
    *catalog = (Catalog){0};
}

const CatalogEntry *catalog_entry(const Catalog *catalog, const char *name)
{
    const CatalogEntry *found = NULL;
    for (size_t i = 0; i < catalog->count; i++) {
        const CatalogEntry *entry = &catalog->entries[i];
        if (strcmp(entry->name, name) == 0) {
            return entry;
        }
        found = compare_folded(entry->name, name) == 0 ? entry : found;
    }
    return found;
}

bool names_are_alike(const char *a, const char *b)
{
    g_autofree char *spaced_a = g_strdelimit(g_strdup(a), "-_", ' ');
    g_autofree char *spaced_b = g_strdelimit(g_strdup(b), "-_", ' ');
    return compare_folded(spaced_a, spaced_b) == 0;
}

static void explain_absence(const CatalogKind *kind, const Catalog *catalog, const char *name,
                            Error *error)
{
    if (catalog->count == 0) {
        g_autofree char *folder = path_in(FOLDER_FACTORY, kind->subfolder);
        error_set(error, "there is no %s \"%s\", and the factory's are missing from %s", kind->noun,
                  name, folder);
        return;
    }
    g_autofree const char **names = g_new0(const char *, catalog->count + 1);
    for (size_t i = 0; i < catalog->count; i++) {
        names[i] = catalog->entries[i].name;
    }
    error_set(error, "there is no %s \"%.200s\"; the nearest is \"%s\" (see 'soundhole list %s')",
              kind->noun, name, word_nearest(name, names), kind->subfolder);
}

char *catalog_find(const CatalogKind *kind, const char *name_or_file, Error *error)
{
    if (strchr(name_or_file, '/') || path_has_extension(name_or_file, ".json")) {
        return g_strdup(name_or_file);
    }
    Catalog catalog = catalog_list(kind);
    const CatalogEntry *entry = catalog_entry(&catalog, name_or_file);
    for (size_t i = 0;
         !entry && i < catalog.count && !g_file_test(name_or_file, G_FILE_TEST_IS_REGULAR); i++) {
        entry = names_are_alike(catalog.entries[i].name, name_or_file) ? &catalog.entries[i] : NULL;
    }
    char *path = NULL;
    if (entry || g_file_test(name_or_file, G_FILE_TEST_IS_REGULAR)) {
        path = g_strdup(entry ? entry->path : name_or_file);
    } else {
        explain_absence(kind, &catalog, name_or_file, error);
    }
    catalog_free(&catalog);
    return path;
}

char *catalog_user_path(const CatalogKind *kind, const char *noun, const char *name, Error *error)
{
    g_autofree char *fresh = path_for_name(kind->user_folder, kind->subfolder, name);
    if (!fresh) {
        error_set(error, "the %s needs a name", noun);
        return NULL;
    }
    g_autofree char *stem = path_stem(fresh);
    Catalog catalog = catalog_list(kind);
    const CatalogEntry *existing = catalog_entry(&catalog, stem);
    char *path =
        existing && existing->is_factory ? NULL : g_strdup(existing ? existing->path : fresh);
    catalog_free(&catalog);
    if (!path) {
        error_set(error, "\"%s\" is a factory %s; save under another name", stem, noun);
    }
    return path;
}
