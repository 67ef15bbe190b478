#include <glib.h>
#include <stdlib.h>

#include "app/cli/console.h"
#include "app/cli/options.h"
#include "app/commands/commands.h"
#include "app/formats/common/json_writer.h"
#include "app/formats/presets/preset_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/formats/presets/preset_values.h"
#include "engine/base/text.h"
#include "engine/patch/param_text.h"

enum {
    NAME_COLUMNS = 22
};

static void print_preset(const CatalogEntry *entry, const Patch *patch)
{
    const bool is_default = strcmp(entry->name, DEFAULT_PRESET) == 0;
    g_autofree char *name = g_utf8_make_valid(entry->name, -1);
    g_autofree char *description = g_strdelimit(g_strdup(patch->description), "\n", ' ');
    console_print("%s%*s %s%s%s\n", name, (int)MAX(NAME_COLUMNS - g_utf8_strlen(name, -1), 0), "",
                  entry->is_factory ? "" : "(yours) ", is_default ? "(default) " : "", description);
}

static json_t *describe_preset(const CatalogEntry *entry, const Patch *patch)
{
    return json_pack("{so so so so sb sb}", "name", json_from_text(entry->name), "description",
                     json_from_text(patch->description), "credit", json_from_text(patch->credit),
                     "file", json_from_text(entry->path), "factory", entry->is_factory, "default",
                     strcmp(entry->name, DEFAULT_PRESET) == 0);
}

static int list_presets(bool as_json)
{
    Catalog catalog = catalog_list(&PRESET_CATALOG);
    json_t *rows = as_json ? json_array() : NULL;
    for (size_t i = 0; i < catalog.count; i++) {
        Error error;
        Patch *patch = preset_read(catalog.entries[i].path, &error);
        if (!patch) {
            console_warn("%s", error.message);
        } else if (as_json) {
            json_array_append_new(rows, describe_preset(&catalog.entries[i], patch));
        } else {
            print_preset(&catalog.entries[i], patch);
        }
        patch_destroy(patch);
    }
    if (as_json) {
        console_print_json(rows);
    }
    catalog_free(&catalog);
    return EXIT_SUCCESS;
}

static void print_param(ParamId id)
{
    const ParamInfo *info = param_info(id);
    const ParamList *list = param_list_of(id);
    char range[PARAM_RANGE_SIZE];
    char initial[PARAM_TEXT_SIZE];
    if (list) {
        console_print("%s.N.%s (N from 1 to %zu)", list->prefix, info->key, list->capacity);
    } else {
        console_print("%s", info->key);
    }
    console_print(": %s; %s in init\n    %s\n", param_format_range(id, range),
                  param_format(id, info->initial, initial), info->help);
}

static json_t *describe_param(ParamId id)
{
    const ParamInfo *info = param_info(id);
    const ParamList *list = param_list_of(id);
    char key[PARAM_KEY_SIZE];
    json_t *row = json_pack("{ss ss ss? sf sf so ss}", "key", param_key(id, key), "label",
                            info->label, "unit", info->unit, "min", info->min, "max", info->max,
                            "default", json_from_param(id, info->initial), "help", info->help);
    if (info->taper == TAPER_CHOICE) {
        json_t *choices = json_array();
        for (const char *const *choice = info->choices; *choice; choice++) {
            json_array_append_new(choices, json_string(*choice));
        }
        json_object_set_new(row, "choices", choices);
        json_object_del(row, "min");
        json_object_del(row, "max");
    }
    if (list) {
        json_object_set_new(row, "items", json_integer((json_int_t)list->capacity));
    }
    return row;
}

static int list_params(bool as_json)
{
    json_t *rows = as_json ? json_array() : NULL;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        const ParamList *list = param_list_of(id);
        if (list && id >= list->first + list->field_count) {
            continue; /* A list's first item stands for all. */
        }
        if (as_json) {
            json_array_append_new(rows, describe_param(id));
        } else {
            print_param(id);
        }
    }
    if (as_json) {
        console_print_json(rows);
    }
    return EXIT_SUCCESS;
}

int command_list(int argc, char **argv)
{
    static const char *const subjects[] = {"presets", "params", "controllers",
                                           "devices", "tracks", NULL};
    static int (*const listers[])(bool) = {list_presets, list_params, list_controllers,
                                           list_devices};
    bool as_json = false;
    const Option options[] = {{"--json", NULL, "Print the list as JSON.", .flag = &as_json}, {0}};
    const Usage usage = {"list",
                         "presets|params|controllers|devices|tracks [FILE.mid]",
                         "Shows the names that --preset and --controller take, the keys that --set "
                         "takes, the audio and MIDI devices that are there, or what --tracks and "
                         "--channels can choose from in a MIDI file.",
                         options,
                         1,
                         2};
    Arguments operands;
    int status = 0;
    if (!options_parse(&usage, argc, argv, &operands, &status)) {
        return status;
    }
    const int subject = word_find(operands.items[0], subjects);
    if (subject < 0) {
        return usage_error(&usage, "there is no list \"%s\"; the nearest is %s", operands.items[0],
                           word_nearest(operands.items[0], subjects));
    }
    const bool is_of_file = (size_t)subject == G_N_ELEMENTS(listers);
    if (is_of_file != (operands.count == 2)) {
        return is_of_file
                   ? usage_error(&usage, "name the MIDI file whose tracks to list")
                   : usage_error(&usage, "\"%s\" is one argument too many", operands.items[1]);
    }
    return is_of_file ? list_tracks(operands.items[1], as_json) : listers[subject](as_json);
}
