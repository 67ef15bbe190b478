#include "app/window/preferences_file.h"

#include <stdlib.h>
#include <unistd.h>

#include "app/formats/common/json_file.h"
#include "app/formats/common/json_writer.h"
#include "app/formats/common/paths.h"
#include "app/formats/common/text_file.h"

enum {
    PREFERENCES_FORMAT = 1,
    MAX_SCALE = 8,
};

static const char FILE_NAME[] = "window.json";
static const char *const VIEW_NAMES[] = {"strings", "body", "phaser", "playing", "stage", NULL};

static bool read_members(JsonNode root, Preferences *preferences, Error *error)
{
    int view = (int)preferences->view;
    const bool is_read =
        node_check_format(root, "window settings", PREFERENCES_FORMAT, error) &&
        node_number(node_member(root, "scale"), 0, MAX_SCALE, &preferences->scale, error) &&
        node_integer(node_member(root, "width"), 1, MAX_WINDOW_SIDE, &preferences->width, error) &&
        node_integer(node_member(root, "height"), 1, MAX_WINDOW_SIDE, &preferences->height,
                     error) &&
        node_choice(node_member(root, "view"), VIEW_NAMES, &view, error) &&
        node_bool(node_member(root, "bark_axis"), &preferences->has_bark_axis, error) &&
        node_bool(node_member(root, "peak_hold"), &preferences->holds_peaks, error) &&
        node_bool(node_member(root, "spectrogram"), &preferences->shows_spectrogram, error) &&
        node_text(node_member(root, "folder"), preferences->folder, sizeof preferences->folder,
                  error);
    preferences->view = (View)view;
    return is_read;
}

bool preferences_load(Preferences *preferences, Error *error)
{
    *preferences = (Preferences){.view = VIEW_BODY};
    g_autofree char *here = g_get_current_dir();
    g_strlcpy(preferences->folder, here, sizeof preferences->folder);
    char *path = path_in(FOLDER_CONFIG, FILE_NAME);
    bool is_read = access(path, F_OK) != 0;
    size_t size = 0;
    uint8_t *bytes = is_read ? NULL : file_read(path, MEBIBYTE, &size, error);
    if (bytes) {
        JsonDocument *document = json_document_parse(bytes, size, error);
        is_read = (document && read_members(json_document_root(document), preferences, error)) ||
                  error_prefix(error, "%s", path);
        json_document_free(document);
    }
    free(bytes);
    free(path);
    return is_read;
}

bool preferences_save(const Preferences *preferences, Error *error)
{
    json_t *root =
        json_pack("{s:i, s:f, s:i, s:i, s:s, s:b, s:b, s:b, s:o}", "format", PREFERENCES_FORMAT,
                  "scale", preferences->scale, "width", preferences->width, "height",
                  preferences->height, "view", VIEW_NAMES[preferences->view], "bark_axis",
                  preferences->has_bark_axis, "peak_hold", preferences->holds_peaks, "spectrogram",
                  preferences->shows_spectrogram, "folder", json_from_text(preferences->folder));
    char *path = path_in(FOLDER_CONFIG, FILE_NAME);
    path_make_parents(path, error);
    const bool is_saved = json_save(root, path, error);
    free(path);
    return is_saved;
}
