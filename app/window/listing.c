#include "app/window/listing.h"

#include <string.h>

#include "app/formats/player/profile_file.h"
#include "app/formats/presets/preset_library.h"

FileKind file_kind(const char *path)
{
    static const char *const extensions[] = {
        [FILE_AUDIO] =
            " .wav .wave .flac .aif .aiff .aifc .ogg .oga .opus .mp3 .w64 .rf64 .caf .au .snd "
            ".m4a .aac .mp4 .m4v .mov .qta .3gp .3ga .amr .webm .weba .mkv .mka .avi .mts .wma "
            ".wv ",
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

static bool suits(FileKind kind, Purpose purpose)
{
    switch (purpose) {
    case OPEN_TAP:
        return kind == FILE_AUDIO || kind == FILE_TEXT;
    case OPEN_SECOND_BODY:
        return kind == FILE_AUDIO || kind == FILE_TEXT || kind == FILE_JSON;
    case OPEN_NOTES:
        return kind == FILE_AUDIO;
    case OPEN_CURVE:
        return kind == FILE_TEXT;
    case OPEN_SCALE:
        return kind == FILE_SCALE || kind == FILE_KEYMAP;
    case OPEN_SET_LIST:
        return kind == FILE_TEXT || kind == FILE_UNKNOWN;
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
        if (name[0] != '.' && (is_folder || suits(file_kind(name), purpose))) {
            const Item item = {g_strdup(name), .is_folder = is_folder};
            g_array_append_val(items, item);
            g_hash_table_insert(keys, item.name, g_ascii_strdown(name, -1));
        }
    }
    g_array_sort_with_data(items, compare_items, keys);
    return true;
}

static void list_presets(GArray *items)
{
    Catalog catalog = catalog_list(&PRESET_CATALOG);
    for (size_t index = 0; index < catalog.count; index++) {
        const Item item = {g_strdup(catalog.entries[index].name),
                           .is_factory = catalog.entries[index].is_factory};
        g_array_append_val(items, item);
    }
    catalog_free(&catalog);
}

static void list_profiles(GArray *items)
{
    g_auto(GStrv) names = profile_names();
    for (size_t index = 0; names[index]; index++) {
        const Item item = {.name = g_strdup(names[index])};
        g_array_append_val(items, item);
    }
}

bool listing_make(G_GNUC_UNUSED void *context, Listing listing, const char *folder, Purpose purpose,
                  GArray *items, Error *error)
{
    if (listing == LISTING_FOLDER) {
        return list_folder(folder, purpose, items, error);
    }
    (listing == LISTING_PRESETS ? list_presets : list_profiles)(items);
    return true;
}
