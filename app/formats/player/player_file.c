#include "app/formats/player/player_file.h"

#include <glib.h>
#include <math.h>

#include "app/formats/common/json_writer.h"
#include "app/formats/common/settings_file.h"
#include "app/formats/player/profile_file.h"
#include "app/formats/presets/preset_values.h"
#include "engine/play/engine.h"

enum {
    PLAYER_FORMAT = 1,
    MAX_TEXT_SIZE = 4096,
    MAX_NAMED_DEVICES = 256,
};

const char *const AUDIO_DRIVER_NAMES[] = {"auto", "jack", "alsa", NULL};
const char *const MIDI_DRIVER_NAMES[] = {"auto", "jack", "alsa", "portmidi", NULL};

static const char FILE_NAME[] = "player.json";
static const char KIND[] = "settings file";

Remembered remembered_nothing(void)
{
    Remembered remembered = {0};
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        remembered.values[id] = (double)NAN;
    }
    return remembered;
}

void remembered_free(Remembered *remembered)
{
    char *const texts[] = {remembered->profile, remembered->scale,    remembered->keymap,
                           remembered->preset,  remembered->set_list, remembered->audio_device};
    for (size_t index = 0; index < G_N_ELEMENTS(texts); index++) {
        g_free(texts[index]);
    }
    json_decref(remembered->profile_settings);
    g_strfreev(remembered->midi_devices);
    *remembered = remembered_nothing();
}

/* Reading */

static bool read_text(JsonNode node, char **text, Error *error)
{
    char read[MAX_TEXT_SIZE] = "";
    const bool is_read = node_text(node, read, sizeof read, error);
    *text = read[0] ? path_from_store(read) : NULL;
    return is_read;
}

static bool read_sound(JsonNode node, Remembered *remembered, Error *error)
{
    return node_object(node, NULL, error) &&
           read_text(node_member(node, "preset"), &remembered->preset, error) &&
           read_text(node_member(node, "set_list"), &remembered->set_list, error) &&
           node_integer(node_member(node, "entry"), 0, MAX_SET_LIST, &remembered->entry, error);
}

static bool read_audio(JsonNode node, Remembered *remembered, Error *error)
{
    return node_object(node, NULL, error) &&
           node_choice(node_member(node, "driver"), AUDIO_DRIVER_NAMES, &remembered->audio_driver,
                       error) &&
           read_text(node_member(node, "device"), &remembered->audio_device, error) &&
           node_integer(node_member(node, "rate"), MIN_RATE_HZ, MAX_RATE_HZ, &remembered->rate_hz,
                        error) &&
           node_integer(node_member(node, "period"), MIN_PERIOD_FRAMES, MAX_PERIOD_FRAMES,
                        &remembered->period_frames, error);
}

static bool read_midi(JsonNode node, Remembered *remembered, Error *error)
{
    const JsonNode devices = node_member(node, "devices");
    bool is_read = node_object(node, NULL, error) &&
                   node_choice(node_member(node, "driver"), MIDI_DRIVER_NAMES,
                               &remembered->midi_driver, error) &&
                   node_array(devices, MAX_NAMED_DEVICES, error);
    const size_t count = is_read ? json_array_size(devices.value) : 0;
    remembered->midi_devices = devices.value ? g_new0(char *, count + 1) : NULL;
    for (size_t index = 0, kept = 0; devices.value && is_read && index < count; index++) {
        is_read = read_text(node_item(devices, index), &remembered->midi_devices[kept], error);
        kept += remembered->midi_devices[kept] != NULL;
    }
    return is_read;
}

static bool read_values(JsonNode node, Remembered *remembered, Error *error)
{
    bool is_read = node_object(node, NULL, error);
    for (ParamId id = 0; is_read && id < PARAM_SINGLES; id++) {
        is_read =
            !param_info(id)->is_the_players ||
            node_param(node_member(node, param_info(id)->key), id, &remembered->values[id], error);
    }
    return is_read;
}

static bool read_profile_settings(JsonNode node, Remembered *remembered, Error *error)
{
    bool is_read = node_object(node, NULL, error);
    for (void *member = json_object_iter(node.value); is_read && member;
         member = json_object_iter_next(node.value, member)) {
        const JsonNode settings = node_member(node, json_object_iter_key(member));
        Profile trial = profile_plain(PROFILE_KEYBOARD);
        is_read =
            node_object(settings, NULL, error) && profile_read_settings(settings, &trial, error);
    }
    remembered->profile_settings = json_deep_copy(node.value);
    return is_read;
}

static bool read_all(void *context, JsonNode root, Error *error)
{
    Remembered *remembered = context;
    const bool is_read = read_text(node_member(root, "controller"), &remembered->profile, error) &&
                         read_text(node_member(root, "scale"), &remembered->scale, error) &&
                         read_text(node_member(root, "keymap"), &remembered->keymap, error) &&
                         read_sound(node_member(root, "sound"), remembered, error) &&
                         read_audio(node_member(root, "audio"), remembered, error) &&
                         read_midi(node_member(root, "midi"), remembered, error) &&
                         read_values(node_member(root, "parameters"), remembered, error) &&
                         read_profile_settings(node_member(root, "controllers"), remembered, error);
    if (!is_read) {
        remembered_free(remembered);
    }
    return is_read;
}

bool player_file_load(Remembered *remembered, Error *warning)
{
    *remembered = remembered_nothing();
    g_autofree char *path = path_in(FOLDER_CONFIG, FILE_NAME);
    return settings_file_read(&(SettingsFile){path, KIND, PLAYER_FORMAT, read_all, remembered},
                              warning);
}

bool remembered_adjust(const Remembered *remembered, Profile *profile, Error *warning)
{
    const json_t *settings = json_object_get(remembered->profile_settings, profile->name);
    if (!settings) {
        return true;
    }
    g_autofree char *text = json_dumps(settings, JSON_COMPACT);
    JsonDocument *document = json_document_parse((const uint8_t *)text, strlen(text), warning);
    Profile changed = *profile;
    const bool suits = document &&
                       profile_read_settings(json_document_root(document), &changed, warning) &&
                       profile_check(&changed, warning);
    json_document_free(document);
    if (suits) {
        changed.is_bend_range_edited = changed.bend_range != profile->bend_range;
        changed.unedited_bend_range = profile->bend_range;
        *profile = changed;
    }
    return suits || error_prefix(warning, "your settings for the controller \"%s\" are ignored",
                                 profile->name);
}

/* Writing */

static json_t *text_or_none(const char *text)
{
    g_autofree char *stored = text ? path_to_store(text) : NULL;
    return stored ? json_from_text(stored) : NULL;
}

static json_t *number_or_none(int number)
{
    return number > 0 ? json_integer(number) : NULL;
}

json_t *remembered_describe(const Remembered *remembered)
{
    json_t *values = json_object();
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        if (!isnan(remembered->values[id])) {
            json_object_set_new(values, param_info(id)->key,
                                json_from_param(id, remembered->values[id]));
        }
    }
    json_t *devices = remembered->midi_devices ? json_array() : NULL;
    for (size_t index = 0; devices && remembered->midi_devices[index]; index++) {
        json_array_append_new(devices, json_from_text(remembered->midi_devices[index]));
    }
    return json_pack(
        "{so* s{so* so* so*} so* so* so s{ss so* so* so*} s{ss so*} so*}", "controller",
        text_or_none(remembered->profile), "sound", "preset", text_or_none(remembered->preset),
        "set_list", text_or_none(remembered->set_list), "entry", number_or_none(remembered->entry),
        "scale", text_or_none(remembered->scale), "keymap", text_or_none(remembered->keymap),
        "parameters", values, "audio", "driver", AUDIO_DRIVER_NAMES[remembered->audio_driver],
        "device", text_or_none(remembered->audio_device), "rate",
        number_or_none(remembered->rate_hz), "period", number_or_none(remembered->period_frames),
        "midi", "driver", MIDI_DRIVER_NAMES[remembered->midi_driver], "devices", devices,
        "controllers", json_deep_copy(remembered->profile_settings));
}

typedef struct {
    json_t *saved, *before, *after;
    const char *forgotten;
} Merge;

static bool read_for_merge(void *context, JsonNode root, Error *error)
{
    Remembered trial = remembered_nothing();
    const bool is_read = read_all(&trial, root, error);
    remembered_free(&trial);
    ((Merge *)context)->saved = is_read ? json_deep_copy(root.value) : NULL;
    return is_read;
}

/* An entry makes sense only with its list, and a device with its driver. */
static bool holds_together(const char *key)
{
    return g_str_equal(key, "sound") || g_str_equal(key, "audio") || g_str_equal(key, "midi");
}

static void merge_into(json_t *saved, json_t *before, json_t *after, bool is_root)
{
    json_t *keys = json_object();
    json_object_update(keys, after);
    json_object_update(keys, before);
    const char *key = NULL;
    json_t *either = NULL;
    json_object_foreach(keys, key, either)
    {
        json_t *now = json_object_get(after, key);
        if (json_equal(now, json_object_get(before, key))) {
            continue;
        }
        if (json_is_object(either) && !(is_root && holds_together(key))) {
            if (!json_is_object(json_object_get(saved, key))) {
                json_object_set_new(saved, key, json_object());
            }
            merge_into(json_object_get(saved, key), json_object_get(before, key), now, false);
        } else if (now) {
            json_object_set(saved, key, now);
        } else {
            json_object_del(saved, key);
        }
    }
    json_decref(keys);
}

static json_t *compose(void *context)
{
    Merge *merge = context;
    json_t *root =
        merge->saved ? g_steal_pointer(&merge->saved) : json_pack("{si}", "format", PLAYER_FORMAT);
    merge_into(root, merge->before, merge->after, true);
    if (merge->forgotten) {
        json_object_del(json_object_get(root, "controllers"), merge->forgotten);
    }
    return root;
}

static bool update(Merge merge, Error *error)
{
    g_autofree char *path = path_in(FOLDER_CONFIG, FILE_NAME);
    return settings_file_update(&(SettingsFile){path, KIND, PLAYER_FORMAT, read_for_merge, &merge},
                                compose, error);
}

bool player_file_change(json_t *before, json_t *after, Error *error)
{
    return update((Merge){.before = before, .after = after}, error);
}

bool player_file_forget_profile(const char *name, Error *error)
{
    return update((Merge){.forgotten = name}, error);
}
