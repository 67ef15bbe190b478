#include "app/window/memory.h"

#include <math.h>

#include "app/cli/console.h"
#include "app/formats/common/text_file.h"
#include "app/formats/player/learned_file.h"
#include "app/formats/player/player_file.h"
#include "app/formats/player/profile_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/realtime/clock.h"

static const double INTERVAL_S = 0.2;

struct Memory {
    json_t *last; /* What was in force at the last save. */
    double due_s;
    bool has_complained;

    char profile_source[PROFILE_SOURCE_SIZE];
    json_t *usual_settings; /* As that profile's file has them. */
    char *preset_source, *preset_reference;
};

static const Controller *controller_of(const Desk *desk)
{
    return editor_controller(ui_editor(desk->ui));
}

/* Only what differs from its file, so that a later change of that file is not hidden. */
static json_t *changed_settings(const Memory *memory, const Profile *profile)
{
    json_t *settings = profile_describe_settings(profile);
    const char *key = NULL;
    json_t *usual = NULL;
    json_object_foreach(memory->usual_settings, key, usual)
    {
        if (json_equal(usual, json_object_get(settings, key))) {
            json_object_del(settings, key);
        }
    }
    return json_pack("{so}", profile->name, settings);
}

/* What it has at this moment is not news. */
static void meet_profile(Memory *memory, const Profile *profile)
{
    Profile usual = *profile;
    profile_load(profile->source, &usual, &(Error){""});
    g_strlcpy(memory->profile_source, profile->source, sizeof memory->profile_source);
    json_decref(memory->usual_settings);
    memory->usual_settings = profile_describe_settings(&usual);
    json_object_set_new(memory->last, "controllers", changed_settings(memory, profile));
}

static char *reference_of(Memory *memory, const Preset *preset)
{
    if (!preset->source || path_stamp(preset->source) == 0) {
        return NULL;
    }
    if (g_strcmp0(preset->source, memory->preset_source) != 0) {
        g_free(memory->preset_source);
        g_free(memory->preset_reference);
        memory->preset_source = g_strdup(preset->source);
        memory->preset_reference = preset_reference(preset);
    }
    return g_strdup(memory->preset_reference);
}

static char *text_or_none(const char *text)
{
    return text[0] ? g_strdup(text) : NULL;
}

static char *whole_path(const char *path)
{
    return path ? g_canonicalize_filename(path, NULL) : NULL;
}

static json_t *describe(const Desk *desk)
{
    const Controller *controller = controller_of(desk);
    const Settings *settings = &controller->settings;
    Remembered now = {
        .profile = text_or_none(controller->profile.source),
        .scale = whole_path(desk->scale_path),
        .keymap = whole_path(desk->keymap_path),
        .preset = controller_entry(controller) == NO_ENTRY
                      ? reference_of(desk->memory, controller->preset)
                      : NULL,
        .set_list = text_or_none(controller->set_list.source),
        .entry = controller->place + 1,
        .profile_settings = changed_settings(desk->memory, &controller->profile),
        .audio_driver = (int)desk->audio.choice,
        .rate_hz = desk->audio.rate_hz,
        .period_frames = desk->audio.period_frames,
        .audio_device = g_strdup(desk->audio.device),
        .midi_driver = (int)desk->midi_choice,
        .midi_devices = g_strdupv(desk->midi_names),
    };
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        const ParamInfo *info = param_info(id);
        const bool is_kept =
            id == PARAM_MASTER_VOLUME ||
            (info->is_the_players && !info->is_technique && settings->owners.at[id] == BY_KNOB);
        now.values[id] = is_kept ? settings->values.at[id] : (double)NAN;
    }
    json_t *described = remembered_describe(&now);
    remembered_free(&now);
    return described;
}

/* False, with `error`, if there is something to tell. */
static bool save(Desk *desk, Error *error)
{
    Memory *memory = desk->memory;
    *error = (Error){""};
    if (!g_str_equal(controller_of(desk)->profile.source, memory->profile_source)) {
        meet_profile(memory, &controller_of(desk)->profile);
    }
    json_t *now = describe(desk);
    if (!json_equal(now, memory->last)) {
        const bool is_saved = player_file_change(memory->last, now, error);
        if (!is_saved) {
            error_prefix(error, "Your set-up will be forgotten on exit");
        }
        if (!is_saved && memory->has_complained) {
            *error = (Error){""};
        }
        memory->has_complained = !is_saved;
    }
    json_decref(memory->last);
    memory->last = now;
    return !error->message[0];
}

static void save_or_complain(Desk *desk)
{
    Error error;
    if (desk->memory && !save(desk, &error)) {
        desk_complain(desk, &error);
    }
}

void memory_open(Desk *desk, bool adopts_start)
{
    static const char *const adopted[] = {"controller", "sound", "scale", "keymap"};
    Memory *memory = desk->memory = g_new0(Memory, 1);
    memory->last = describe(desk);
    meet_profile(memory, &controller_of(desk)->profile);
    for (size_t index = 0; adopts_start && index < G_N_ELEMENTS(adopted); index++) {
        json_object_set_new(memory->last, adopted[index], json_null());
    }
    if (adopts_start) {
        json_object_del(json_object_get(memory->last, "parameters"),
                        param_info(PARAM_MASTER_VOLUME)->key);
    }
}

void memory_tend(Desk *desk)
{
    if (desk->memory && clock_now_s() >= desk->memory->due_s) {
        save_or_complain(desk);
        desk->memory->due_s = clock_now_s() + INTERVAL_S;
    }
}

void memory_close(Desk *desk)
{
    Memory *memory = desk->memory;
    Error error;
    if (memory) {
        if (!save(desk, &error)) {
            console_warn("%s", error.message);
        }
        json_decref(memory->last);
        json_decref(memory->usual_settings);
        g_free(memory->preset_source);
        g_free(memory->preset_reference);
        g_clear_pointer(&desk->memory, g_free);
    }
}

static bool load_profile(Desk *desk, const char *name_or_path, Error *error)
{
    Profile profile;
    if (!profile_load(name_or_path, &profile, error)) {
        return false;
    }
    if (!desk->ignores_learned && !profile_load_learned(&profile, error)) {
        desk_complain(desk, error);
    }
    Remembered remembered;
    if (!player_file_load(&remembered, error) || !remembered_adjust(&remembered, &profile, error)) {
        desk_complain(desk, error);
    }
    remembered_free(&remembered);
    editor_set_profile(ui_editor(desk->ui), EVENT_PROFILE, &profile);
    if (desk->memory) {
        meet_profile(desk->memory, &profile);
    }
    return true;
}

bool memory_open_profile(Desk *desk, const char *name_or_path, Error *error)
{
    save_or_complain(desk);
    return load_profile(desk, name_or_path, error);
}

bool memory_save_profile(Desk *desk, const char *name, bool may_replace, Error *error)
{
    g_autofree char *path = profile_user_path(name, error);
    if (!path) {
        return false;
    }
    g_autofree char *stem = path_stem(path);
    if (!may_replace && g_file_test(path, G_FILE_TEST_EXISTS)) {
        return error_set(
            error, "It would replace your profile “%s”. Type that very name, or choose another.",
            stem);
    }
    Profile profile = controller_of(desk)->profile;
    text_copy(profile.name, sizeof profile.name, stem);
    Profile before = {.mode = PROFILE_KEYBOARD};
    text_copy(before.name, sizeof before.name, stem);
    if (!desk->ignores_learned) {
        profile_load_learned(&before, error);
    }
    if (!profile_save(&profile, path, error) || !profile_save_learned(&before, &profile, error)) {
        return false;
    }
    player_file_forget_profile(profile.name, error);
    ui_notify(desk->ui, NOTICE_NEWS, "Saved the profile “%s”.", profile.name);
    return load_profile(desk, path, error);
}
