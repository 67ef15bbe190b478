#include "app/window/preferences_file.h"

#include <stdlib.h>

#include "app/formats/common/json_writer.h"
#include "app/formats/common/paths.h"
#include "app/formats/common/settings_file.h"

enum {
    PREFERENCES_FORMAT = 1,
    MAX_SCALE = 8,
};

static const char FILE_NAME[] = "window.json";
static const char *const VIEW_NAMES[] = {"strings", "body", "phaser", "playing", "stage",
                                         "set-up",  "amp",  "play",   NULL};
static const char *const LEADER_NAMES[] = {"any", "own", "midi-clock", "jack-transport", NULL};

static bool read_chords(JsonNode root, Preferences *preferences, Error *error)
{
    int pattern = (int)preferences->pattern;
    int leader = (int)preferences->leader;
    const bool is_read =
        node_integer(node_member(root, "key"), 0, OCTAVE_SEMITONES - 1, &preferences->key.tonic,
                     error) &&
        node_bool(node_member(root, "minor"), &preferences->key.is_minor, error) &&
        node_choice(node_member(root, "pattern"), PATTERN_NAMES, &pattern, error) &&
        node_number(node_member(root, "tempo"), 0, FASTEST_TEMPO, &preferences->tempo, error) &&
        node_choice(node_member(root, "clock"), LEADER_NAMES, &leader, error);
    preferences->pattern = (Pattern)pattern;
    preferences->leader = (Leader)leader;
    return is_read;
}

static bool read_members(void *context, JsonNode root, Error *error)
{
    Preferences read = *(Preferences *)context;
    Preferences *preferences = &read;
    int view = (int)preferences->view;
    const bool is_read =
        node_number(node_member(root, "scale"), 0, MAX_SCALE, &preferences->scale, error) &&
        node_integer(node_member(root, "width"), 0, MAX_WINDOW_SIDE, &preferences->width, error) &&
        node_integer(node_member(root, "height"), 0, MAX_WINDOW_SIDE, &preferences->height,
                     error) &&
        node_choice(node_member(root, "view"), VIEW_NAMES, &view, error) &&
        node_bool(node_member(root, "bark_axis"), &preferences->has_bark_axis, error) &&
        node_bool(node_member(root, "peak_hold"), &preferences->holds_peaks, error) &&
        node_bool(node_member(root, "spectrogram"), &preferences->shows_spectrogram, error) &&
        node_text(node_member(root, "folder"), preferences->folder, sizeof preferences->folder,
                  error) &&
        read_chords(root, preferences, error);
    preferences->view = (View)view;
    if (is_read) {
        *(Preferences *)context = read;
    }
    return is_read;
}

bool preferences_load(Preferences *preferences, Error *error)
{
    *preferences = (Preferences){.view = VIEW_PLAY};
    g_autofree char *here = g_get_current_dir();
    g_strlcpy(preferences->folder, here, sizeof preferences->folder);
    g_autofree char *path = path_in(FOLDER_CONFIG, FILE_NAME);
    return settings_file_read(
        &(SettingsFile){path, "window settings", PREFERENCES_FORMAT, read_members, preferences},
        error);
}

bool preferences_save(const Preferences *preferences, Error *error)
{
    json_t *root = json_pack(
        "{s:i, s:f, s:i, s:i, s:s, s:b, s:b, s:b, s:o, s:i, s:b, s:s, s:f, s:s}", "format",
        PREFERENCES_FORMAT, "scale", preferences->scale, "width", preferences->width, "height",
        preferences->height, "view", VIEW_NAMES[preferences->view], "bark_axis",
        preferences->has_bark_axis, "peak_hold", preferences->holds_peaks, "spectrogram",
        preferences->shows_spectrogram, "folder", json_from_text(preferences->folder), "key",
        preferences->key.tonic, "minor", preferences->key.is_minor, "pattern",
        PATTERN_NAMES[preferences->pattern], "tempo", preferences->tempo, "clock",
        LEADER_NAMES[preferences->leader]);
    char *path = path_in(FOLDER_CONFIG, FILE_NAME);
    const bool is_saved = path_make_parents(path, error) &&
                          json_check_replaceable(path, PREFERENCES_FORMAT, error) &&
                          json_save(json_incref(root), path, error);
    json_decref(root);
    free(path);
    return is_saved;
}
