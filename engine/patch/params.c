#include "engine/patch/params.h"

#include <stdio.h>
#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/units.h"

#define CHOICES(...)                                                                               \
    .taper = TAPER_CHOICE, .choices = (const char *const[])                                        \
    {                                                                                              \
        __VA_ARGS__, NULL                                                                          \
    }
#define PARAM(id, ...) [id] = {__VA_ARGS__},
#define FIELD PARAM

static const ParamInfo singles[PARAM_SINGLES] = {
#include "engine/patch/params_string.def"

#include "engine/patch/params_chain.def"

#include "engine/patch/params_playing.def"
};
static const ParamInfo mode_fields[MODE_FIELDS] = {
#include "engine/patch/params_mode.def"
};
static const ParamInfo notch_fields[NOTCH_FIELDS] = {
#include "engine/patch/params_notch.def"
};
static const ParamInfo pipe_fields[PIPE_FIELDS] = {
#include "engine/patch/params_pipe.def"
};
static const ParamInfo course_fields[COURSE_FIELDS] = {
#include "engine/patch/params_course.def"
};

static const ParamList lists[PARAM_LISTS] = {
    [LIST_MODES] = {"body.mode", PARAM_FIRST_MODE, MAX_MODES, PARAM_BODY_MODES, mode_fields,
                    MODE_FIELDS},
    [LIST_MORPH_MODES] = {"morph.mode", PARAM_FIRST_MORPH_MODE, MAX_MODES, PARAM_MORPH_MODES,
                          mode_fields, MODE_FIELDS},
    [LIST_NOTCHES] = {"phaser.notch", PARAM_FIRST_NOTCH, MAX_NOTCHES, PARAM_PHASER_STAGES,
                      notch_fields, NOTCH_FIELDS},
    [LIST_PIPES] = {"body.loop", PARAM_FIRST_PIPE, MAX_PIPES, PARAM_BODY_PIPES, pipe_fields,
                    PIPE_FIELDS},
    [LIST_COURSES] = {"neck.string", PARAM_FIRST_COURSE, MAX_STRINGS, PARAM_NECK_STRINGS,
                      course_fields, COURSE_FIELDS},
};

const ParamList *param_list(ParamListId list)
{
    return &lists[list];
}

const ParamList *param_list_of(ParamId id)
{
    for (const ParamList *list = lists; id >= PARAM_SINGLES && list < lists + PARAM_LISTS; list++) {
        if (id >= list->first && id < list->first + list->capacity * list->field_count) {
            return list;
        }
    }
    return NULL;
}

const ParamInfo *param_info(ParamId id)
{
    INVARIANT(id < PARAM_COUNT);
    const ParamList *list = param_list_of(id);
    return list ? &list->fields[(id - list->first) % list->field_count] : &singles[id];
}

ParamId param_of_string_tuning(size_t string)
{
    static const ParamId ids[MAX_STRINGS] = {
        PARAM_TUNING_STRING_1, PARAM_TUNING_STRING_2, PARAM_TUNING_STRING_3, PARAM_TUNING_STRING_4,
        PARAM_TUNING_STRING_5, PARAM_TUNING_STRING_6, PARAM_TUNING_STRING_7, PARAM_TUNING_STRING_8};
    return ids[string];
}

bool param_has_unit(const ParamInfo *info, const char *unit)
{
    return info->unit && strcmp(info->unit, unit) == 0;
}

bool param_is_level(ParamId id)
{
    return param_has_unit(param_info(id), "dB") && param_info(id)->min < 0;
}

void params_reset(ParamValues *values)
{
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        values->at[id] = param_info(id)->initial;
    }
}

double param_constrain(ParamId id, double value)
{
    const ParamInfo *info = param_info(id);
    value = isnan(value) ? info->initial : clamp(value, info->min, info->max);
    return info->taper == TAPER_INTEGER || info->taper == TAPER_CHOICE ? round(value) : value;
}

/* The scale on which a control moves evenly. */
static double to_scale(Taper taper, double value)
{
    return taper == TAPER_LOG ? log(value) : taper == TAPER_CUBIC ? cbrt(value) : value;
}

static double from_scale(Taper taper, double scaled)
{
    return taper == TAPER_LOG     ? exp(scaled)
           : taper == TAPER_CUBIC ? scaled * scaled * scaled
                                  : scaled;
}

double param_to_position(ParamId id, double value)
{
    const ParamInfo *info = param_info(id);
    const double low = to_scale(info->taper, info->min);
    const double high = to_scale(info->taper, info->max);
    return (to_scale(info->taper, param_constrain(id, value)) - low) / (high - low);
}

double param_from_position(ParamId id, double position)
{
    const ParamInfo *info = param_info(id);
    const double low = to_scale(info->taper, info->min);
    const double high = to_scale(info->taper, info->max);
    return param_constrain(id, from_scale(info->taper, lerp(low, high, position)));
}

const char *param_key(ParamId id, char key[PARAM_KEY_SIZE])
{
    const ParamList *list = param_list_of(id);
    if (list) {
        snprintf(key, PARAM_KEY_SIZE, "%s.%zu.%s", list->prefix,
                 (id - list->first) / list->field_count + 1, param_info(id)->key);
    } else {
        snprintf(key, PARAM_KEY_SIZE, "%s", singles[id].key);
    }
    return key;
}
