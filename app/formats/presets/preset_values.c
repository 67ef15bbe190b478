#include "app/formats/presets/preset_values.h"

#include "app/formats/common/json_writer.h"
#include "engine/base/text.h"
#include "engine/base/units.h"
#include "engine/patch/param_text.h"

enum {
    MOST_FIELDS = MODE_FIELDS + NOTCH_FIELDS + PIPE_FIELDS + COURSE_FIELDS
};

bool node_param(JsonNode node, ParamId id, double *value, Error *error)
{
    if (!node.value) {
        return true;
    }
    char number[NUMBER_TEXT_SIZE];
    const char *text = json_is_string(node.value) ? json_string_value(node.value)
                       : json_is_number(node.value)
                           ? number_format(json_number_value(node.value), number)
                       : json_is_true(node.value)  ? "true"
                       : json_is_false(node.value) ? "false"
                       : json_is_null(node.value)  ? "null"
                       : json_is_array(node.value) ? "[...]"
                                                   : "{...}";
    return param_parse(id, text, value, error) || node_fail(node, error, "%s", error->message);
}

json_t *json_from_param(ParamId id, double value)
{
    const ParamInfo *info = param_info(id);
    value = param_constrain(id, value);
    return info->taper == TAPER_CHOICE ? json_string(info->choices[(size_t)value])
                                       : json_from_number(value);
}

static bool read_list(JsonNode node, const ParamList *list, ParamValues *values, Error *error)
{
    if (!node_array(node, list->capacity, error)) {
        return false;
    }
    const char *keys[MOST_FIELDS + 1] = {NULL};
    for (size_t field = 0; field < list->field_count; field++) {
        keys[field] = list->fields[field].key;
    }
    for (size_t item = 0; item < json_array_size(node.value); item++) {
        const JsonNode row = node_item(node, item);
        if (!node_object(row, keys, error)) {
            return false;
        }
        for (size_t field = 0; field < list->field_count; field++) {
            const ParamId id = list->first + item * list->field_count + field;
            if (!node_param(node_member(row, keys[field]), id, &values->at[id], error)) {
                return false;
            }
        }
        values->at[list->count_param] = (double)(item + 1);
    }
    return true;
}

/* `keys` gets the key of each that is given. */
static bool read_by_key(JsonNode object, ParamValues *values, const char **keys, Error *error)
{
    if (!node_object(object, NULL, error)) {
        return false;
    }
    for (void *member = json_object_iter(object.value); member;
         member = json_object_iter_next(object.value, member)) {
        const JsonNode node = node_member(object, json_object_iter_key(member));
        ParamId id = 0;
        if (!param_find(node.key, &id, error)) {
            return node_fail(node, error, "%s", error->message);
        }
        if (id == PARAM_MASTER_VOLUME) {
            return node_fail(node, error, "it is the player's; a preset's level is output.gain");
        }
        if (keys[id]) {
            return node_fail(node, error, "it is given twice");
        }
        if (!node_param(node, id, &values->at[id], error)) {
            return false;
        }
        keys[id] = node.key;
    }
    return true;
}

static bool read_parameters(JsonNode object, ParamValues *values, Error *error)
{
    const char *keys[PARAM_COUNT] = {NULL};
    if (!read_by_key(object, values, keys, error)) {
        return false;
    }
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (keys[id] && !params_use_item(values, id, error)) {
            return node_fail(node_member(object, keys[id]), error, "%s", error->message);
        }
    }
    return true;
}

bool preset_values_read(JsonNode root, ParamValues *values, Error *error)
{
    for (ParamListId id = 0; id < PARAM_LISTS; id++) {
        const ParamList *list = param_list(id);
        if (!read_list(node_member(root, list->prefix), list, values, error)) {
            return false;
        }
    }
    return read_parameters(node_member(root, "parameters"), values, error);
}

/* The items in use, and any beyond them that have been changed. A list that `init` already uses,
 * as the phaser's stages, is written only as far as it has been changed. */
static size_t count_rows(const ParamValues *values, const ParamList *list)
{
    const ParamId count = list->count_param;
    size_t rows =
        param_info(count)->initial == 0 ? (size_t)param_constrain(count, values->at[count]) : 0;
    for (size_t i = 0; i < list->capacity * list->field_count; i++) {
        if (values->at[list->first + i] != param_info(list->first + i)->initial) {
            rows = max_size(rows, i / list->field_count + 1);
        }
    }
    return rows;
}

static json_t *write_list(const ParamValues *values, const ParamList *list, size_t row_count)
{
    json_t *rows = json_array();
    for (size_t item = 0; item < row_count; item++) {
        json_t *row = json_object();
        for (size_t field = 0; field < list->field_count; field++) {
            const ParamId id = list->first + item * list->field_count + field;
            if (field == 0 || values->at[id] != list->fields[field].initial) {
                json_object_set_new(row, list->fields[field].key,
                                    json_from_param(id, values->at[id]));
            }
        }
        json_array_append_new(rows, row);
    }
    return rows;
}

void preset_values_write(const ParamValues *values, json_t *root)
{
    json_t *parameters = json_object();
    json_object_set_new(root, "parameters", parameters);
    ParamValues implied; /* What a reader has before it comes to "parameters". */
    params_reset(&implied);
    for (ParamListId id = 0; id < PARAM_LISTS; id++) {
        const ParamList *list = param_list(id);
        const size_t row_count = count_rows(values, list);
        if (row_count > 0) {
            json_object_set_new(root, list->prefix, write_list(values, list, row_count));
            implied.at[list->count_param] = (double)row_count;
        }
    }
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        if (values->at[id] != implied.at[id] && id != PARAM_MASTER_VOLUME) {
            json_object_set_new(parameters, param_info(id)->key,
                                json_from_param(id, values->at[id]));
        }
    }
}

bool preset_made_with_read(JsonNode node, Patch *patch, Error *error)
{
    const char *keys[PARAM_COUNT] = {NULL};
    patch->made_with = patch->values;
    return read_by_key(node, &patch->made_with, keys, error);
}

/* Fitted modes have absolute losses, so their strings are always named: a value that is then edited
 * in the file moves them too. */
json_t *preset_made_with_write(const Patch *patch)
{
    json_t *object = NULL;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        const bool is_named = id < PARAM_SINGLES && fitted_kind_has_modes(patch->fitted.kind);
        if ((is_named || patch->made_with.at[id] != patch->values.at[id]) &&
            patch_is_made_with(patch, id)) {
            char key[PARAM_KEY_SIZE];
            object = object ? object : json_object();
            json_object_set_new(object, param_key(id, key),
                                json_from_param(id, patch->made_with.at[id]));
        }
    }
    return object;
}
