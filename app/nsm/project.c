#include "app/nsm/project.h"

#include <math.h>

#include "app/formats/common/json_writer.h"
#include "app/formats/common/text_file.h"
#include "app/formats/player/profile_file.h"
#include "app/formats/presets/preset_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/formats/presets/preset_values.h"

enum {
    PROJECT_FORMAT = 1
};

static const char SOUND_FILE[] = "sound.json", REST_FILE[] = "session.json";

static bool read_rest(JsonNode root, Project *project, Error *error)
{
    const JsonNode values = node_member(root, "parameters");
    bool is_read =
        node_check_format(root, "session", PROJECT_FORMAT, error) &&
        node_bool(node_member(root, "window"), &project->is_shown, error) &&
        node_integer(node_member(root, "entry"), 0, MAX_SET_LIST, &project->entry, error) &&
        node_object(values, NULL, error);
    for (ParamId id = 0; is_read && id < PARAM_SINGLES; id++) {
        is_read =
            node_param(node_member(values, param_info(id)->key), id, &project->values[id], error);
    }
    return is_read;
}

static bool load_rest(const char *path, Project *project, Error *error)
{
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(path, MEBIBYTE, &size, error);
    JsonDocument *document = bytes ? json_document_parse(bytes, size, error) : NULL;
    const bool is_read = document && read_rest(json_document_root(document), project, error);
    json_document_free(document);
    return is_read || (bytes && error_prefix(error, "%s", path));
}

bool project_load(Project *project, Error *error)
{
    *project = (Project){0};
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        project->values[id] = (double)NAN;
    }
    g_autofree char *sound = path_in(FOLDER_STATE, SOUND_FILE),
                    *rest = path_in(FOLDER_STATE, REST_FILE);
    if (g_file_test(rest, G_FILE_TEST_EXISTS) && !load_rest(rest, project, error)) {
        return false;
    }
    if (!g_file_test(sound, G_FILE_TEST_EXISTS)) {
        return true;
    }
    Patch *patch = preset_read(sound, error);
    project->preset = patch ? preset_create(patch) : NULL;
    return patch != NULL;
}

static bool sound_alike(const Preset *a, const Preset *b)
{
    g_autofree char *first = preset_format(a->patch), *second = preset_format(b->patch);
    return g_str_equal(first, second);
}

void project_resume(const Project *project, Session *session)
{
    if (!project->preset) {
        return;
    }
    if (project->entry > 0) {
        session_send(session,
                     (Event){.type = EVENT_SET_ENTRY, .number = (size_t)project->entry - 1});
    }
    g_autofree Controller *now = g_new(Controller, 1);
    session_look(session, now);
    /* One from the library knows its file, and so stays the window's to save over. */
    const Preset *preset =
        sound_alike(now->preset, project->preset) ? now->preset : project->preset;
    session_send(session, (Event){.type = EVENT_PRESET, .preset = preset});
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        Event event = {.type = EVENT_PARAM, .param = {id, project->values[id], BY_KNOB}};
        if (isnan(project->values[id])) {
            event.param.value = preset->patch->values.at[id];
            event.param.owner = preset->owners.at[id];
        }
        if (param_info(id)->is_the_players) {
            session_send(session, event);
        }
    }
    controller_release_copy(now);
}

bool project_save(const Controller *controller, bool is_shown, Error *error)
{
    const Settings *settings = &controller->settings;
    g_autofree Patch *patch =
        g_memdup2(controller->preset->patch, sizeof(Patch)); /* Borrows its tables. */
    json_t *values = json_object();
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        const double value = settings_lasting_value(settings, id);
        if (settings_are_the_players(settings, id)) {
            json_object_set_new(values, param_info(id)->key, json_from_param(id, value));
        } else {
            patch->values.at[id] = value;
        }
    }
    json_t *root = json_pack("{si sb si so}", "format", PROJECT_FORMAT, "window", is_shown, "entry",
                             controller->place + 1, "parameters", values);
    g_autofree char *sound = path_in(FOLDER_STATE, SOUND_FILE),
                    *rest = path_in(FOLDER_STATE, REST_FILE);
    bool is_saved = preset_write(patch, sound, error) &&
                    catalog_borrow(&PROFILE_CATALOG, controller->profile.name, error);
    const SetList *set = &controller->set_list;
    for (size_t entry = 0; is_saved && entry < set->count; entry++) {
        g_autofree char *name =
            set->presets[entry]->source ? preset_reference(set->presets[entry]) : NULL;
        is_saved = !name || catalog_borrow(&PRESET_CATALOG, name, error);
    }
    if (!is_saved) {
        json_decref(root);
        return false;
    }
    return json_save(root, rest, error);
}

bool project_differs(const Controller *a, const Controller *b)
{
    bool differs = a->preset != b->preset || a->place != b->place;
    for (ParamId id = 0; !differs && id < PARAM_COUNT; id++) {
        differs =
            settings_lasting_value(&a->settings, id) != settings_lasting_value(&b->settings, id);
    }
    return differs;
}
