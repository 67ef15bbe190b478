#include "app/window/listing.h"

#include <string.h>
#include <sys/stat.h>

#include "app/formats/player/profile_file.h"
#include "app/formats/player/set_list_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/formats/presets/preset_shelves.h"
#include "app/window/device_listing.h"

FileKind file_kind(const char *path)
{
    static const char *const extensions[] = {
        [FILE_AUDIO] =
            (" .wav .wave .flac .aif .aiff .aifc .ogg .oga .opus .mp3 .w64 .rf64 .caf .au .snd "
             ".m4a .aac .mp4 .m4v .mov .qta .3gp .3ga .amr .webm .weba .mkv .mka .avi .mts .wma "
             ".wv "),
        [FILE_JSON] = " .json ",
        [FILE_MIDI] = " .mid .midi .smf .rmi .kar ",
        [FILE_TEXT] = " .csv .tsv .txt .frd .zma .dat ",
        [FILE_SCALE] = " .scl ",
        [FILE_KEYMAP] = " .kbm ",
    };
    const char *dot = strrchr(path, '.');
    g_autofree char *extension = g_ascii_strdown(dot ? dot : "none", -1);
    g_autofree char *word = g_strconcat(" ", extension, " ", NULL);
    for (FileKind kind = FILE_AUDIO; kind < G_N_ELEMENTS(extensions); kind++) {
        if (strstr(extensions[kind], word)) {
            return kind;
        }
    }
    return FILE_UNKNOWN;
}

static bool suits(const char *path, Purpose purpose)
{
    const FileKind kind = file_kind(path);
    switch (purpose) {
    case OPEN_TAP:
        return kind == FILE_AUDIO || kind == FILE_TEXT;
    case OPEN_SECOND_BODY:
        return kind == FILE_AUDIO || kind == FILE_TEXT || kind == FILE_JSON;
    case OPEN_NOTES:
    case OPEN_CABINET:
        return kind == FILE_AUDIO;
    case OPEN_CURVE:
        return kind == FILE_TEXT;
    case OPEN_SCALE:
        return kind == FILE_SCALE || kind == FILE_KEYMAP;
    case OPEN_SET_LIST:
        return kind != FILE_AUDIO && kind != FILE_MIDI && set_list_recognize(path);
    default:
        return kind != FILE_UNKNOWN;
    }
}

/* Folders first, then by name as a file manager has them: note2 before note10. */
static int compare_items(gconstpointer first, gconstpointer second, gpointer keys)
{
    const Item *a = first;
    const Item *b = second;
    return a->is_folder != b->is_folder
               ? b->is_folder - a->is_folder
               : strverscmp(g_hash_table_lookup(keys, a->name), g_hash_table_lookup(keys, b->name));
}

static bool list_folder(const char *folder, Purpose purpose, GArray *items, Error *error)
{
    g_autoptr(GError) failure = NULL;
    g_autoptr(GDir) directory = g_dir_open(folder, 0, &failure);
    if (!directory) {
        return error_set(error, "%s", failure->message);
    }
    g_autoptr(GHashTable) keys = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    for (const char *name; (name = g_dir_read_name(directory));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        const bool is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);
        if (name[0] != '.' && (is_folder || suits(path, purpose))) {
            const Item item = {g_strdup(name), .is_folder = is_folder};
            g_array_append_val(items, item);
            g_hash_table_insert(keys, item.name, g_ascii_strdown(name, -1));
        }
    }
    g_array_sort_with_data(items, compare_items, keys);
    return true;
}

static void list_catalog(const CatalogKind *kind, Shelf shelf, GArray *items)
{
    Catalog catalog = catalog_list(kind);
    for (size_t index = 0; index < catalog.count; index++) {
        const CatalogEntry *entry = &catalog.entries[index];
        const Item item = {g_strdup(entry->name), .is_factory = entry->is_factory,
                           .path = g_canonicalize_filename(entry->path, NULL), .shelf = shelf};
        g_array_append_val(items, item);
    }
    catalog_free(&catalog);
}

/* A text near the top of a preset, without the time that its tables would take to read. */
static char *text_in(const char *path, const char *key)
{
    char head[2 * (PATCH_NAME_SIZE + PATCH_TEXT_SIZE)] = "";
    FILE *file = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? fopen(path, "re") : NULL;
    if (file) {
        head[fread(head, 1, sizeof head - 1, file)] = '\0';
        fclose(file);
    }
    g_autofree char *quoted = g_strdup_printf("\"%s\"", key);
    const char *found = strstr(head, quoted);
    const char *colon = found ? strchr(found, ':') : NULL;
    json_t *value =
        colon ? json_loads(colon + 1, JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, NULL) : NULL;
    char *text = g_strdup(json_is_string(value) ? json_string_value(value) : "");
    json_decref(value);
    return text;
}

static char *dated(const char *event, const char *path)
{
    struct stat status = {0};
    stat(path, &status);
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(status.st_mtime);
    g_autofree char *text = time ? g_date_time_format(time, "%Y-%m-%d at %H:%M") : NULL;
    return g_strconcat(event, " on ", text, NULL);
}

static int own_first(gconstpointer a, gconstpointer b)
{
    return ((const Item *)a)->is_factory - ((const Item *)b)->is_factory;
}

static void list_library(GArray *items)
{
    list_catalog(&UNSAVED_CATALOG, SHELF_UNSAVED, items);
    list_catalog(&PRESET_CATALOG, SHELF_SAVED, items);
    g_array_sort(items, own_first);
    list_catalog(&DELETED_CATALOG, SHELF_DELETED, items);
    for (guint index = 0; index < items->len; index++) {
        Item *item = &g_array_index(items, Item, index);
        item->detail =
            item->shelf == SHELF_SAVED
                ? text_in(item->path, "description")
                : dated(item->shelf == SHELF_UNSAVED ? "Left unsaved" : "Deleted", item->path);
        if (item->shelf == SHELF_UNSAVED) {
            g_free(item->name);
            item->name = text_in(item->path, "name");
        }
    }
}

static void list_profiles(GArray *items)
{
    list_catalog(&PROFILE_CATALOG, SHELF_SAVED, items);
    g_array_sort(items, own_first);
    for (guint index = 0; index < items->len; index++) {
        Item *item = &g_array_index(items, Item, index);
        Profile profile;
        Error error;
        item->detail = g_strdup(profile_load(item->path, &profile, &error) ? profile.description
                                                                           : error.message);
    }
}

bool listing_make(void *context, Listing listing, const char *folder, Purpose purpose,
                  GArray *items, Error *error)
{
    switch (listing) {
    case LISTING_FOLDER:
        return list_folder(folder, purpose, items, error);
    case LISTING_PRESETS:
        list_catalog(&PRESET_CATALOG, SHELF_SAVED, items);
        break;
    case LISTING_LIBRARY:
        list_library(items);
        break;
    case LISTING_PROFILES:
        list_profiles(items);
        break;
    case LISTING_SET_LISTS:
        list_catalog(&SET_LIST_CATALOG, SHELF_SAVED, items);
        break;
    case LISTING_OUTPUTS:
        list_outputs(context, items);
        break;
    case LISTING_INPUTS:
        list_inputs(context, items);
        break;
    case LISTING_MIDI_INPUTS:
        list_midi_inputs(context, items);
        break;
    }
    return true;
}
