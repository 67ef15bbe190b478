#include "engine/patch/param_text.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/text.h"
#include "engine/base/units.h"

enum {
    DISPLAY_DIGITS = 4,
    TYPED_SIZE = 128,
};

/* Other ways to write a parameter's unit. */
static const struct {
    const char *unit, *typed;
    double scale;
} SPELLINGS[] = {
    {"Hz", "kHz", 1e3},
    {"Hz", "k", 1e3},
    {"s", "ms", 1e-3},
    {"s", "sec", 1},
    {"ms", "s", 1e3},
    {"x", "\u00d7", 1},
    {"x", "%", 0.01},
    {"cent", "cents", 1},
    {"cent", "ct", 1},
    {"degree", "degrees", 1},
    {"degree", "deg", 1},
    {"degree", "\u00b0", 1},
    {"semitone", "semitones", 1},
    {"semitone", "st", 1},
    {"oct", "octave", 1},
    {"oct", "octaves", 1},
};

static bool is_in_range(const ParamInfo *info, double value)
{
    return value >= info->min && value <= info->max;
}

/* Copies the first `length` bytes, or as many as fit, without the blanks around them. */
static const char *trim(const char *text, size_t length, char trimmed[TYPED_SIZE])
{
    for (; length > 0 && strchr(" \t", *text); length--) {
        text++;
    }
    while (length > 0 && strchr(" \t", text[length - 1])) {
        length--;
    }
    snprintf(trimmed, TYPED_SIZE, "%.*s", (int)min_size(length, TYPED_SIZE - 1), text);
    return trimmed;
}

/* The list whose prefix and an item's number start `key`, or NULL. */
static const ParamList *split_item_key(const char *key, unsigned long *number, char **rest)
{
    for (ParamListId id = 0; id < PARAM_LISTS; id++) {
        const ParamList *list = param_list(id);
        const size_t length = strlen(list->prefix);
        if (strncasecmp(key, list->prefix, length) == 0 && key[length] == '.' &&
            key[length + 1] >= '0' && key[length + 1] <= '9') {
            *number = strtoul(key + length + 1, rest, 10);
            return list;
        }
    }
    return NULL;
}

static bool fail_with_nearest(const char *key, ParamId first, ParamId end, Error *error)
{
    char known[PARAM_KEY_SIZE];
    ParamId nearest = first;
    size_t least = SIZE_MAX;
    for (ParamId id = first; id < end; id++) {
        const size_t distance = word_distance(key, param_key(id, known));
        if (distance < least) {
            least = distance;
            nearest = id;
        }
    }
    return error_set(error, "there is no parameter \"%.100s\"; the nearest is %s", key,
                     param_key(nearest, known));
}

bool param_find(const char *key, ParamId *id, Error *error)
{
    unsigned long number = 0;
    char *rest = NULL;
    const ParamList *list = split_item_key(key, &number, &rest);
    if (!list) {
        for (ParamId single = 0; single < PARAM_SINGLES; single++) {
            if (strcasecmp(key, param_info(single)->key) == 0) {
                *id = single;
                return true;
            }
        }
        return fail_with_nearest(key, 0, PARAM_COUNT, error);
    }
    if (number < 1 || number > list->capacity) {
        return error_set(error, "there is no parameter \"%.100s\"; %s is numbered from 1 to %zu",
                         key, list->prefix, list->capacity);
    }
    const ParamId first = list->first + (number - 1) * list->field_count;
    for (size_t field = 0; *rest == '.' && field < list->field_count; field++) {
        if (strcasecmp(rest + 1, list->fields[field].key) == 0) {
            *id = first + field;
            return true;
        }
    }
    return fail_with_nearest(key, first, first + list->field_count, error);
}

static bool fail_with_range(ParamId id, const char *given, Error *error)
{
    const ParamInfo *info = param_info(id);
    const char *kind = info->taper == TAPER_CHOICE    ? ""
                       : info->taper == TAPER_INTEGER ? "a whole number from "
                                                      : "a number from ";
    char key[PARAM_KEY_SIZE];
    char range[PARAM_RANGE_SIZE];
    return error_set(error, "%s must be %s%s, not \"%.100s\"", param_key(id, key), kind,
                     param_format_range(id, range), given);
}

bool param_check(ParamId id, double value, Error *error)
{
    const ParamInfo *info = param_info(id);
    char given[NUMBER_TEXT_SIZE];
    return (is_in_range(info, value) && (!param_is_stepped(info) || value == round(value))) ||
           fail_with_range(id, number_format(value, given), error);
}

static int find_choice(const ParamInfo *info, const char *word)
{
    /* In pairs, for a switch. */
    static const char *const synonyms[] = {"false", "true", "no", "yes", "0", "1", NULL};
    const int index = word_find(word, info->choices);
    if (index < 0 && word_find("off", info->choices) == 0 && word_find("on", info->choices) == 1) {
        return word_find(word, synonyms) % 2;
    }
    return index;
}

/* What a number that is followed by `suffix` must be multiplied by, or 0. */
static double unit_scale(const ParamInfo *info, const char *suffix)
{
    if (!*suffix || (info->unit && strcasecmp(suffix, info->unit) == 0)) {
        return 1;
    }
    if (!info->unit) {
        return strcmp(suffix, "%") == 0 && !param_is_stepped(info) ? 0.01 : 0;
    }
    for (size_t i = 0; i < sizeof SPELLINGS / sizeof *SPELLINGS; i++) {
        if (param_has_unit(info, SPELLINGS[i].unit) &&
            strcasecmp(suffix, SPELLINGS[i].typed) == 0) {
            return SPELLINGS[i].scale;
        }
    }
    return 0;
}

/* Whether the comma could as well set off thousands, as in "1,200". */
static bool comma_is_ambiguous(const char *text)
{
    const size_t before = strspn(text, "0123456789");
    return before >= 1 && before <= 3 && text[0] != '0' && text[before] == ',' &&
           strspn(text + before + 1, "0123456789") == 3;
}

bool param_parse(ParamId id, const char *text, double *value, Error *error)
{
    const ParamInfo *info = param_info(id);
    char typed[TYPED_SIZE];
    char suffix[TYPED_SIZE];
    trim(text, strlen(text), typed);
    if (info->taper == TAPER_CHOICE) {
        const int index = find_choice(info, typed);
        if (index < 0) {
            return fail_with_range(id, typed, error);
        }
        *value = index;
        return true;
    }
    double number = 0;
    const char *rest = number_scan(text, &number);
    const double scale = rest ? unit_scale(info, trim(rest, strlen(rest), suffix)) : 0;
    if (scale != 1) {
        number = number_round(number * scale, 15); /* So that 50 ms is the same double as 0.05. */
    }
    if (scale != 0 && comma_is_ambiguous(typed) && is_in_range(info, number * 1000)) {
        char key[PARAM_KEY_SIZE];
        return error_set(error,
                         "%s: \"%s\" is ambiguous; leave the comma out, or use a decimal point",
                         param_key(id, key), typed);
    }
    if (scale == 0 || !param_check(id, number, error)) {
        return fail_with_range(id, typed, error);
    }
    *value = number;
    return true;
}

const char *param_format(ParamId id, double value, char text[PARAM_TEXT_SIZE])
{
    const ParamInfo *info = param_info(id);
    value = param_constrain(id, value);
    if (info->taper == TAPER_CHOICE) {
        snprintf(text, PARAM_TEXT_SIZE, "%s", info->choices[(size_t)value]);
        return text;
    }
    const char *unit = info->unit;
    if (param_has_unit(info, "Hz") && value >= 1000) {
        value /= 1000;
        unit = "kHz";
    } else if (param_has_unit(info, "s") && value > 0 && value < 1) {
        value *= 1000;
        unit = "ms";
    } else if (info->taper == TAPER_LINEAR) {
        /* Digits count from the range's end, so that a control near 0 doesn't show noise. */
        const double step = pow(10, ceil(log10(info->max - info->min)) - DISPLAY_DIGITS);
        value = step * round(value / step);
    }
    char number[NUMBER_TEXT_SIZE];
    snprintf(text, PARAM_TEXT_SIZE, "%s%s%s",
             number_format(number_round(value, DISPLAY_DIGITS), number), unit ? " " : "",
             unit ? unit : "");
    return text;
}

const char *param_format_range(ParamId id, char text[PARAM_RANGE_SIZE])
{
    const ParamInfo *info = param_info(id);
    if (info->taper == TAPER_CHOICE) {
        return words_join(info->choices, text, PARAM_RANGE_SIZE);
    }
    char low[NUMBER_TEXT_SIZE];
    char high[NUMBER_TEXT_SIZE];
    snprintf(text, PARAM_RANGE_SIZE, "%s to %s%s%s", number_format(info->min, low),
             number_format(info->max, high), info->unit ? " " : "", info->unit ? info->unit : "");
    return text;
}

bool params_use_item(ParamValues *values, ParamId id, Error *error)
{
    const ParamList *list = param_list_of(id);
    if (!list) {
        return true;
    }
    const size_t number = (id - list->first) / list->field_count + 1;
    const size_t count = (size_t)values->at[list->count_param];
    if (number > count + 1) {
        char key[PARAM_KEY_SIZE];
        const char *count_key = param_info(list->count_param)->key;
        return error_set(error, "%s would have no effect, since %s is %zu; set %s=%zu too",
                         param_key(id, key), count_key, count, count_key, number);
    }
    values->at[list->count_param] = (double)max_size(count, number);
    return true;
}

/* Each kind of phaser takes a part of the parameter's range. */
static bool check_stages(const ParamValues *values, Error *error)
{
    const double stages = values->at[PARAM_PHASER_STAGES];
    const PhaserType type = (PhaserType)values->at[PARAM_PHASER_TYPE];
    if ((type == PHASER_CLASSIC && stages < MIN_CLASSIC_STAGES) ||
        (type == PHASER_NOTCH && stages > MAX_NOTCHES)) {
        return error_set(error,
                         "phaser.stages must be from %d to %.0f for classic, and from 1 to %d for "
                         "notch, not %.0f",
                         MIN_CLASSIC_STAGES, param_info(PARAM_PHASER_STAGES)->max, MAX_NOTCHES,
                         stages);
    }
    return true;
}

static bool assign(ParamValues *values, const char *const *assignments, size_t count,
                   bool is_assigned[PARAM_COUNT], Error *error)
{
    ParamValues changed = *values;
    for (size_t i = 0; i < count; i++) {
        const char *equals = strchr(assignments[i], '=');
        if (!equals) {
            return error_set(error, "\"%.100s\" is not KEY=VALUE, as string.decay=2.5 is",
                             assignments[i]);
        }
        char key[TYPED_SIZE];
        ParamId id = 0;
        if (!param_find(trim(assignments[i], (size_t)(equals - assignments[i]), key), &id, error) ||
            !param_parse(id, equals + 1, &changed.at[id], error)) {
            return false;
        }
        is_assigned[id] = true;
    }
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (is_assigned[id] && !params_use_item(&changed, id, error)) {
            return false;
        }
    }
    if (is_assigned[PARAM_PHASER_STAGES] && !check_stages(&changed, error)) {
        return false;
    }
    *values = changed;
    return true;
}

bool params_assign(ParamValues *values, const char *const *assignments, size_t count, Error *error)
{
    return assign(values, assignments, count, (bool[PARAM_COUNT]){false}, error);
}

bool preset_assign(Preset *preset, const char *const *assignments, size_t count, Owner owner,
                   Error *error)
{
    ParamValues values = preset->patch->values;
    bool is_assigned[PARAM_COUNT] = {false};
    if (!assign(&values, assignments, count, is_assigned, error)) {
        return false;
    }
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        const ParamList *list = param_list_of(id);
        if (is_assigned[id]) {
            preset_override(preset, id, values.at[id], owner);
        }
        if (is_assigned[id] && list) {
            preset_override(preset, list->count_param, values.at[list->count_param], owner);
        }
    }
    return true;
}
