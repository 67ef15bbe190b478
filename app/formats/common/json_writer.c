#include "app/formats/common/json_writer.h"

#include <glib.h>
#include <math.h>
#include <stdlib.h>

#include "app/formats/common/atomic_file.h"
#include "engine/base/text.h"

enum {
    INDENT = 2,
    ONE_LINE = -1, /* In place of a depth. */
};

static void append_value(GString *text, json_t *value, int depth, bool is_row);

static bool is_container(const json_t *value)
{
    return json_is_object(value) || json_is_array(value);
}

static bool is_list_of_scalars(const json_t *value)
{
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (is_container(json_array_get(value, i))) {
            return false;
        }
    }
    return json_is_array(value);
}

static bool is_flat_object(json_t *value)
{
    for (void *member = json_object_iter(value); member;
         member = json_object_iter_next(value, member)) {
        if (is_container(json_object_iter_value(member))) {
            return false;
        }
    }
    return json_is_object(value);
}

static void append_scalar(GString *text, const json_t *value)
{
    if (json_is_real(value)) {
        char number[NUMBER_TEXT_SIZE];
        g_string_append(text, number_format(json_real_value(value), number));
    } else {
        char *dumped = json_dumps(value, JSON_ENCODE_ANY);
        g_string_append(text, dumped ? dumped : "null");
        free(dumped);
    }
}

/* What stands before a container's child, or with `is_first` before its closing bracket too. */
static void append_separator(GString *text, int depth, bool is_first)
{
    g_string_append(text, is_first ? "" : depth == ONE_LINE ? ", " : ",");
    if (depth != ONE_LINE) {
        g_string_append_printf(text, "\n%*s", INDENT * depth, "");
    }
}

static void append_value(GString *text, json_t *value, int depth, bool is_row)
{
    if (!is_container(value)) {
        append_scalar(text, value);
        return;
    }
    const bool is_one_line = is_list_of_scalars(value) ||
                             (is_flat_object(value) && (is_row || json_object_size(value) == 0));
    const int inner = is_one_line ? ONE_LINE : depth + 1;
    g_string_append_c(text, json_is_object(value) ? '{' : '[');
    for (size_t i = 0; i < json_array_size(value); i++) {
        append_separator(text, inner, i == 0);
        append_value(text, json_array_get(value, i), inner, true);
    }
    for (void *member = json_object_iter(value); member;
         member = json_object_iter_next(value, member)) {
        append_separator(text, inner, member == json_object_iter(value));
        json_t *key = json_string(json_object_iter_key(member));
        append_scalar(text, key);
        json_decref(key);
        g_string_append(text, ": ");
        append_value(text, json_object_iter_value(member), inner, false);
    }
    append_separator(text, is_one_line ? ONE_LINE : depth, true);
    g_string_append_c(text, json_is_object(value) ? '}' : ']');
}

char *json_format(json_t *value)
{
    GString *text = g_string_new(NULL);
    append_value(text, value, 0, false);
    g_string_append_c(text, '\n');
    return g_string_free(text, false);
}

bool json_save(json_t *value, const char *path, Error *error)
{
    g_autofree char *text = json_format(value);
    json_decref(value);
    return atomic_file_save(path, text, strlen(text), error);
}

json_t *json_from_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_from_text(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    return json_string(valid);
}

json_t *json_from_numbers(const double *values, size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(array, json_from_number(values[i]));
    }
    return array;
}
