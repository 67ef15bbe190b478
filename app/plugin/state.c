#include "app/plugin/state.h"

#include <float.h>
#include <glib.h>
#include <lv2/atom/atom.h>
#include <lv2/core/lv2_util.h>

#include "app/formats/common/json_file.h"
#include "app/formats/common/json_writer.h"
#include "app/formats/presets/preset_file.h"
#include "app/plugin/ports.h"

enum {
    KNOBS_FORMAT = 1
};

StateKeys state_keys(const LV2_URID_Map *map)
{
    return (StateKeys){
        .preset = map->map(map->handle, "urn:soundhole:preset"),
        .profile = map->map(map->handle, "urn:soundhole:profile"),
        .knobs = map->map(map->handle, "urn:soundhole:knobs"),
        .source = map->map(map->handle, "urn:soundhole:source"),
        .file = map->map(map->handle, PLUGIN_FILE_URI),
        .string = map->map(map->handle, LV2_ATOM__String),
        .path = map->map(map->handle, LV2_ATOM__Path),
    };
}

/* Each is a position and a value, under its key. */
static char *format_knobs(const KnobList *list, const KnobSetting *settings)
{
    json_t *root = json_pack("{si}", "format", KNOBS_FORMAT);
    for (size_t knob = 0; knob < list->count; knob++) {
        char key[PARAM_KEY_SIZE];
        const double pair[] = {(double)settings[knob].position, settings[knob].value};
        json_object_set_new(root, knob_key(list, knob, key), json_from_numbers(pair, 2));
    }
    char *text = json_format(root);
    json_decref(root);
    return text;
}

LV2_State_Status state_save(Player *player, const StateKeys *keys, LV2_State_Store_Function store,
                            LV2_State_Handle handle)
{
    g_autofree Setup *setup = g_new(Setup, 1);
    const Preset *preset = NULL;
    char *profile = NULL;
    player_store(player, setup, &preset, &profile);
    g_autofree Patch *patch = g_memdup2(preset->patch, sizeof(Patch)); /* Borrows its tables. */
    patch->values = setup->values;
    /* As a path, the file would be copied or linked into the project, which has no need of it. */
    char *const texts[] = {preset_format(patch), format_knobs(player_knobs(player), setup->knobs),
                           profile, g_utf8_make_valid(setup->path, -1)};
    const LV2_URID text_keys[] = {keys->preset, keys->knobs, keys->profile, keys->source};
    preset_release(preset);
    LV2_State_Status status = LV2_STATE_SUCCESS;
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        if (texts[i] && texts[i][0] && status == LV2_STATE_SUCCESS) {
            status = store(handle, text_keys[i], texts[i], strlen(texts[i]) + 1, keys->string,
                           LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE);
        }
        g_free(texts[i]);
    }
    return status;
}

typedef struct {
    const StateKeys *keys;
    LV2_State_Retrieve_Function retrieve;
    LV2_State_Handle handle;
} Source;

/* To free(), or NULL. */
static char *text_of(Source source, LV2_URID key)
{
    size_t size = 0;
    uint32_t type = 0, flags = 0;
    const char *text = source.retrieve(source.handle, key, &size, &type, &flags);
    const bool is_text = type == source.keys->string || type == source.keys->path;
    return text && is_text ? g_strndup(text, size) : NULL;
}

static bool read_knobs(const Player *player, JsonNode root, KnobSetting *settings, Error *error)
{
    const KnobList *list = player_knobs(player);
    bool is_read = node_check_format(root, "project", KNOBS_FORMAT, error);
    for (size_t knob = 0; is_read && knob < list->count; knob++) {
        char key[PARAM_KEY_SIZE];
        const JsonNode pair = node_member(root, knob_key(list, knob, key));
        /* A knob that is newer than the project stands at its default, and must not act. */
        double position = (double)player_default(player, knob);
        is_read =
            node_array(pair, 2, error) &&
            node_number(node_item(pair, 0), (double)-FLT_MAX, (double)FLT_MAX, &position, error) &&
            node_number(node_item(pair, 1), -DBL_MAX, DBL_MAX, &settings[knob].value, error);
        settings[knob].position = (float)position;
    }
    return is_read;
}

static bool read_project(const Player *player, Source source, const char *preset, Setup *setup,
                         Error *error)
{
    Patch *patch = preset_parse((const uint8_t *)preset, strlen(preset), error);
    if (!patch) {
        return error_prefix(error, "the stored preset");
    }
    setup_start(setup, player_knobs(player), goods_prepare(patch, player_rate_hz(player)));
    g_autofree char *path = text_of(source, source.keys->source);
    g_strlcpy(setup->path, path ? path : "", sizeof setup->path);
    g_autofree char *profile = text_of(source, source.keys->profile);
    if (profile) {
        setup->goods.profile =
            goods_parse_profile((const uint8_t *)profile, strlen(profile), error);
        if (!setup->goods.profile) {
            return error_prefix(error, "the stored profile");
        }
    }
    g_autofree char *knobs = text_of(source, source.keys->knobs);
    if (!knobs) {
        return true;
    }
    JsonDocument *document = json_document_parse((const uint8_t *)knobs, strlen(knobs), error);
    const bool is_read =
        document && read_knobs(player, json_document_root(document), setup->knobs, error);
    json_document_free(document);
    return is_read || error_prefix(error, "the stored controls");
}

static bool read_preset_file(const Player *player, const char *stored_path,
                             const LV2_Feature *const *features, Setup *setup, Error *error)
{
    const LV2_State_Map_Path *map = lv2_features_data(features, LV2_STATE__mapPath);
    const LV2_State_Free_Path *release = lv2_features_data(features, LV2_STATE__freePath);
    char *mapped = map ? map->absolute_path(map->handle, stored_path) : NULL;
    g_autofree char *path = g_strdup(mapped ? mapped : stored_path);
    if (mapped && release) {
        release->free_path(release->handle, mapped);
    } else {
        free(mapped);
    }
    Patch *patch = preset_read(path, error);
    if (patch) {
        setup_start(setup, player_knobs(player), goods_prepare(patch, player_rate_hz(player)));
        g_strlcpy(setup->path, path, sizeof setup->path);
    }
    return patch != NULL;
}

bool state_restore(Player *player, const StateKeys *keys, LV2_State_Retrieve_Function retrieve,
                   LV2_State_Handle handle, const LV2_Feature *const *features, Error *error)
{
    const Source source = {keys, retrieve, handle};
    g_autofree char *preset = text_of(source, keys->preset), *file = text_of(source, keys->file);
    if (!preset && !file) {
        return true;
    }
    Setup *setup = g_new0(Setup, 1);
    const bool is_read = preset ? read_project(player, source, preset, setup, error)
                                : read_preset_file(player, file, features, setup, error);
    if (is_read) {
        player_restore(player, setup, !preset);
    } else {
        goods_free(setup->goods);
    }
    g_free(setup);
    return is_read;
}
