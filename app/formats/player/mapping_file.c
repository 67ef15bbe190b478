#include "app/formats/player/mapping_file.h"

#include <glib.h>

#include "app/formats/presets/preset_values.h"
#include "engine/base/text.h"
#include "engine/patch/param_text.h"

static const char *const action_names[] = {
    [ACTION_PARAM] = "follow",          [ACTION_TOGGLE] = "toggle",
    [ACTION_LATCH] = "latch",           [ACTION_NEXT] = "next",
    [ACTION_PREVIOUS] = "previous",     [ACTION_PANIC] = "panic",
    [ACTION_STRUM_DOWN] = "strum-down", [ACTION_STRUM_UP] = "strum-up",
    [ACTION_RECORD] = "record",         NULL,
};

static const char *const response_names[] = {
    [RESPONSE_LINEAR] = "linear", [RESPONSE_SLOW] = "slow", [RESPONSE_FAST] = "fast", NULL};

enum {
    KEY_TEXT_SIZE = 256
};

const char *control_name(Control control, char name[CONTROL_NAME_SIZE])
{
    if (control.kind == CONTROL_PRESSURE) {
        g_strlcpy(name, "pressure", CONTROL_NAME_SIZE);
    } else {
        g_snprintf(name, CONTROL_NAME_SIZE, "%s%d", control.kind == CONTROL_CC ? "cc" : "key",
                   control.number);
    }
    return name;
}

static bool whole_parse(const char *text, int min, int max, int *value)
{
    gint64 number = 0;
    const bool is_valid = g_ascii_string_to_signed(text, 10, min, max, &number, NULL);
    *value = (int)number;
    return is_valid;
}

bool note_parse(const char *text, int *note)
{
    static const char steps[] = "c d ef g a b";
    const char *step = g_ascii_isalpha(*text) ? strchr(steps, g_ascii_tolower(*text)) : NULL;
    if (!step) {
        return whole_parse(text, 0, MIDI_VALUES - 1, note);
    }
    const int accidental = text[1] == '#' ? 1 : text[1] == 'b' ? -1 : 0;
    int octave = 0;
    const bool has_octave = whole_parse(text + (accidental ? 2 : 1), -1, 9, &octave);
    *note = 12 * (octave + 1) + (int)(step - steps) + accidental;
    return has_octave && *note >= 0 && *note < MIDI_VALUES;
}

/* What follows `prefix` and any blanks, or NULL. */
static const char *after(const char *text, const char *prefix)
{
    const size_t length = strlen(prefix);
    return g_ascii_strncasecmp(text, prefix, length) == 0
               ? text + length + strspn(text + length, " ")
               : NULL;
}

static bool control_parse(const char *text, Control *control, Error *error)
{
    const char *cc = after(text, "cc");
    const char *key = after(text, "key");
    *control = (Control){cc ? CONTROL_CC : key ? CONTROL_KEY : CONTROL_PRESSURE, 0};
    if (g_ascii_strcasecmp(text, "expression") == 0) {
        *control = (Control){CONTROL_CC, 11};
    } else if (cc    ? !whole_parse(cc, 0, MIDI_VALUES - 1, &control->number)
               : key ? !note_parse(key, &control->number)
                     : g_ascii_strcasecmp(text, "pressure") != 0) {
        return error_set(error,
                         "\"%.100s\" is no control; write cc1 to cc119, expression, "
                         "pressure, or a key such as key24 or key C1",
                         text);
    }
    return control_can_be_mapped(*control) ||
           error_set(error,
                     "cc%d cannot be mapped: MIDI itself needs 0, 6, 32, 38, 98 to 101 "
                     "and 120 up",
                     control->number);
}

static bool aim_at(Mapping *mapping, const char *key, Error *error)
{
    if (!param_find(key, &mapping->param, error)) {
        return false;
    }
    mapping->from = param_info(mapping->param)->min;
    mapping->to = mapping->param == PARAM_MASTER_VOLUME ? 0 : param_info(mapping->param)->max;
    return true;
}

static bool read_key(JsonNode node, Mapping *mapping, Error *error)
{
    char key[KEY_TEXT_SIZE];
    return node_require(node, error) && node_text(node, key, sizeof key, error) &&
           (aim_at(mapping, key, error) || node_fail(node, error, "%s", error->message));
}

static bool read_manner(JsonNode node, Mapping *mapping, Error *error)
{
    const JsonNode relative = node_member(node, "relative");
    int response = RESPONSE_LINEAR;
    if (!node_bool(relative, &mapping->is_relative, error) ||
        !node_bool(node_member(node, "takeover"), &mapping->takes_over, error) ||
        !node_choice(node_member(node, "curve"), response_names, &response, error)) {
        return false;
    }
    mapping->response = (Response)response;
    return !mapping->is_relative || param_info(mapping->param)->min < 0 ||
           node_fail(relative, error, "only a parameter that can be negative has a relative range");
}

static bool read_mapping(JsonNode node, Mapping *mapping, Error *error)
{
    static const char *const keys[] = {"control", "channel",  "action", "parameter", "from",
                                       "to",      "relative", "curve",  "takeover",  NULL};
    const JsonNode control = node_member(node, "control");
    const JsonNode parameter = node_member(node, "parameter");
    char name[KEY_TEXT_SIZE];
    int action = ACTION_PARAM;
    if (!node_object(node, keys, error) || !node_require(control, error) ||
        !node_text(control, name, sizeof name, error) ||
        !node_integer(node_member(node, "channel"), 0, MIDI_CHANNELS, &mapping->channel, error) ||
        !node_choice(node_member(node, "action"), action_names, &action, error)) {
        return false;
    }
    if (!control_parse(g_strstrip(name), &mapping->control, error)) {
        return node_fail(control, error, "%s", error->message);
    }
    mapping->action = (Action)action;
    if (!action_moves_param(mapping->action)) {
        return !parameter.value ||
               node_fail(parameter, error, "\"%s\" moves no parameter", action_names[action]);
    }
    return read_key(parameter, mapping, error) && read_manner(node, mapping, error) &&
           node_param(node_member(node, "from"), mapping->param, &mapping->from, error) &&
           node_param(node_member(node, "to"), mapping->param, &mapping->to, error);
}

static bool add_all(Profile *profile, const Mapping *mappings, size_t count, Error *error)
{
    return (count <= MAX_MAPPINGS && profile_add_mappings(profile, mappings, count)) ||
           error_set(error, "a controller can have at most %d mappings", MAX_MAPPINGS);
}

bool mappings_read(JsonNode array, bool are_learned, Profile *profile, Error *error)
{
    if (!node_array(array, MAX_MAPPINGS, error)) {
        return false;
    }
    Mapping mappings[MAX_MAPPINGS];
    const size_t count = json_array_size(array.value);
    for (size_t index = 0; index < count; index++) {
        mappings[index] = (Mapping){.is_learned = are_learned};
        if (!read_mapping(node_item(array, index), &mappings[index], error)) {
            return false;
        }
    }
    return add_all(profile, mappings, count, error) ||
           node_fail(array, error, "%s", error->message);
}

json_t *mapping_describe(const Mapping *mapping)
{
    char name[CONTROL_NAME_SIZE];
    char key[PARAM_KEY_SIZE];
    json_t *row = json_pack("{ss}", "control", control_name(mapping->control, name));
    if (mapping->channel != 0) {
        json_object_set_new(row, "channel", json_integer(mapping->channel));
    }
    if (mapping->action != ACTION_PARAM) {
        json_object_set_new(row, "action", json_string(action_names[mapping->action]));
    }
    if (action_moves_param(mapping->action)) {
        json_object_set_new(row, "parameter", json_string(param_key(mapping->param, key)));
        json_object_set_new(row, "from", json_from_param(mapping->param, mapping->from));
        json_object_set_new(row, "to", json_from_param(mapping->param, mapping->to));
    }
    if (mapping->is_relative) {
        json_object_set_new(row, "relative", json_true());
    }
    if (mapping->response != RESPONSE_LINEAR) {
        json_object_set_new(row, "curve", json_string(response_names[mapping->response]));
    }
    if (mapping->takes_over) {
        json_object_set_new(row, "takeover", json_true());
    }
    return row;
}

static bool mapping_parse(const char *text, Mapping *mapping, Error *error)
{
    g_auto(GStrv) parts = g_strsplit_set(text, "=:", -1);
    const guint count = g_strv_length(parts);
    if (count != 2 && count != 4) {
        return error_set(error, "write CONTROL=KEY, CONTROL=KEY:FROM:TO or CONTROL=ACTION");
    }
    if (!control_parse(g_strstrip(parts[0]), &mapping->control, error)) {
        return false;
    }
    const int action = word_find(g_strstrip(parts[1]), action_names);
    if (count == 2 && action >= 0 && !action_moves_param((Action)action)) {
        mapping->action = (Action)action;
        return true;
    }
    return aim_at(mapping, parts[1], error) &&
           (count == 2 || (param_parse(mapping->param, parts[2], &mapping->from, error) &&
                           param_parse(mapping->param, parts[3], &mapping->to, error)));
}

bool mappings_assign(Profile *profile, const char *const *texts, size_t count, Error *error)
{
    Mapping mappings[MAX_MAPPINGS] = {0};
    for (size_t index = 0; index < MIN(count, MAX_MAPPINGS); index++) {
        if (!mapping_parse(texts[index], &mappings[index], error)) {
            return error_prefix(error, "%.200s", texts[index]);
        }
    }
    return add_all(profile, mappings, count, error);
}

bool target_read(JsonNode node, TargetId *target, Error *error)
{
    const int action =
        json_is_string(node.value) ? word_find(json_string_value(node.value), action_names) : -1;
    Mapping mapping = {.action = action >= ACTION_NEXT ? (Action)action : ACTION_PARAM};
    const bool is_read = mapping.action != ACTION_PARAM || read_key(node, &mapping, error);
    *target = mapping_target(&mapping);
    return is_read;
}

const char *target_name(TargetId target, char name[PARAM_KEY_SIZE])
{
    return target < NO_TARGET ? param_key(target, name) : action_names[target - NO_TARGET];
}
