/* Parameters as people type and read them: for --set, files, mappings and the window. Not for the
 * audio thread. */
#pragma once

#include "engine/patch/preset.h"

enum {
    PARAM_TEXT_SIZE = 48,
    PARAM_RANGE_SIZE = 256
};

/* Whether it takes only whole numbers. */
static inline bool param_is_stepped(const ParamInfo *info)
{
    return info->taper == TAPER_INTEGER || info->taper == TAPER_CHOICE;
}

/* The error names the nearest key. */
bool param_find(const char *key, ParamId *id, Error *error);

/* The error names the key and its range. */
bool param_check(ParamId id, double value, Error *error);

/* Reads and checks a choice's name, or a number with or without a unit: "2,5", "250 ms", "1.2k",
 * "-3 dB", "30 %". */
bool param_parse(ParamId id, const char *text, double *value, Error *error);

/* For display, to about four digits: "1.25 kHz", "250 ms", "classic". param_parse() reads it back.
 * Returns `text`. */
const char *param_format(ParamId id, double value, char text[PARAM_TEXT_SIZE]);

/* "0.05 to 60 s", or "off, classic or notch". Returns `text`. */
const char *param_format_range(ParamId id, char text[PARAM_RANGE_SIZE]);

/* Makes sure that the item which `id` is a field of is in use. The item just past a list's end is
 * added to it; one further on is an error. */
bool params_use_item(ParamValues *values, ParamId id, Error *error);

/* Applies each "KEY=VALUE" in turn, and then params_use_item() to each key, so that their order
 * does not matter. On failure nothing has changed. */
bool params_assign(ParamValues *values, const char *const *assignments, size_t count, Error *error);

/* The same as overrides, for a preset that is not shared yet. */
bool preset_assign(Preset *preset, const char *const *assignments, size_t count, Owner owner,
                   Error *error);
