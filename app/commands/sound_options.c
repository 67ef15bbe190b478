#include "app/commands/sound_options.h"

#include <glib.h>
#include <math.h>

#include "app/cli/console.h"
#include "app/commands/cabinet_option.h"
#include "app/formats/midi/scala_file.h"
#include "app/formats/player/learned_file.h"
#include "app/formats/player/profile_file.h"
#include "app/formats/player/set_list_file.h"
#include "app/formats/presets/preset_library.h"
#include "engine/patch/param_text.h"

static const char CONTROLLER_PREFIX[] = "controller.";

const Option *sound_options_table(SoundOptions *options)
{
    memset(options, 0, sizeof *options);
    const ParamInfo *volume = param_info(PARAM_MASTER_VOLUME);
    options->volume_db = volume->min - 1;
    const Option rows[SOUND_OPTION_ROWS] = {
        {"--preset", "NAME|FILE", "The instrument; see 'soundhole list presets'.",
         .text = &options->preset},
        {"--volume", "DB", "The master volume, over every preset.", .number = &options->volume_db,
         .min = volume->min, .max = volume->max},
        {"--controller", "NAME|FILE",
         "What the MIDI channels mean: keyboard unless told otherwise; see 'soundhole list "
         "controllers'.",
         .text = &options->profile},
        {"--set", "KEY=VALUE",
         "Change a parameter (see 'soundhole list params'), or a setting of the controller such as "
         "controller.bend_range.",
         .repeated = &options->settings},
        {"--map", "CONTROL=KEY",
         "Put a parameter on a control: cc11=phaser.depth, or pressure=body.size:1:1.2 for part of "
         "its range. In place of a key: next, previous, panic, record, strum-down or strum-up.",
         .repeated = &options->mappings},
        {"--ignore-learned", NULL, "Leave out the mappings that were learned in the window.",
         .flag = &options->ignores_learned},
        {"--set-list", "NAME|FILE",
         "Presets for program changes to choose from: a list that the window saved, or a file with "
         "one on each line.",
         .text = &options->set_list},
        {"--scl", "FILE", "A Scala scale.", .text = &options->scale},
        {"--kbm", "FILE", "A Scala keyboard mapping.", .text = &options->keymap},
        {"--cabinet", "FILE", "An impulse response, as the amplifier's own cabinet.",
         .text = &options->cabinet},
        {0},
    };
    memcpy(options->rows, rows, sizeof rows);
    return options->rows;
}

/* Nothing that is only remembered may keep the program from starting. */
static void warn(SoundOptions *options, const Error *warning)
{
    console_warn("%s", warning->message);
    g_autofree char *before = options->warnings;
    options->warnings =
        g_strconcat(before ? before : "", before ? "\n" : "", warning->message, NULL);
}

static bool load_profile(SoundOptions *options, const Remembered *remembered, Profile *profile,
                         Error *error)
{
    bool is_loaded = false;
    if (!options->profile && remembered->profile) {
        is_loaded = profile_load(remembered->profile, profile, error);
        if (!is_loaded) {
            warn(options, error);
        }
    }
    if (!is_loaded &&
        !profile_load(options->profile ? options->profile : DEFAULT_PROFILE, profile, error)) {
        return false;
    }
    if (!options->ignores_learned && !profile_load_learned(profile, error)) {
        warn(options, error);
    }
    if (!remembered_adjust(remembered, profile, error)) {
        warn(options, error);
    }
    return true;
}

static bool load_scale(SoundOptions *options, const Remembered *remembered, Tuning *tuning,
                       Error *error)
{
    if (!options->scale && !options->keymap) {
        if (scala_load(remembered->scale, remembered->keymap, tuning, error)) {
            options->scale = remembered->scale;
            options->keymap = remembered->keymap;
            return true;
        }
        warn(options, error);
    }
    return scala_load(options->scale, options->keymap, tuning, error);
}

/* Leaves the preset NULL if there is none to go back to. */
static void recall_presets(SoundOptions *options, const Remembered *remembered, Sound *sound)
{
    Error warning = {""};
    if (remembered->set_list) {
        set_list_salvage(remembered->set_list, &sound->set, &warning);
    }
    if (warning.message[0]) {
        warn(options, &warning);
    }
    if (options->preset) {
        return;
    }
    if (remembered->preset) {
        sound->preset = preset_open(remembered->preset, &warning);
        if (!sound->preset) {
            warn(options, &warning);
        }
    }
    if (remembered->entry > 0 && sound->set.count > 0) {
        sound->entry = MIN((size_t)remembered->entry, sound->set.count) - 1;
    }
}

static bool load_files(SoundOptions *options, const Remembered *remembered, Sound *sound,
                       Error *error)
{
    if (!load_profile(options, remembered, &sound->profile, error) ||
        !load_scale(options, remembered, &sound->tuning, error) ||
        (options->set_list && !set_list_load(options->set_list, &sound->set, error))) {
        return false;
    }
    if (!options->set_list) {
        recall_presets(options, remembered, sound);
    }
    if (!sound->preset) {
        sound->preset = sound->set.count > 0 && !options->preset
                            ? preset_share(sound->set.presets[sound->entry])
                            : preset_open(options->preset, error);
    }
    return sound->preset;
}

/* A preset or a set list that was asked for by name brings its own tuning. */
static void recall_values(const SoundOptions *options, const Remembered *remembered, Sound *sound)
{
    const SetEntry *entry = &sound->set.entries[sound->entry];
    const bool is_named = options->preset || options->set_list;
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        const Owner owner = sound->preset->owners.at[id];
        const bool is_entrys =
            options->set_list && !options->preset &&
            (id == PARAM_TUNING_CAPO ? entry->has_capo
                                     : id == PARAM_TUNING_STRINGS && entry->has_tuning);
        sound->recalled[id] = remembered->values[id];
        sound->is_recalled[id] = !isnan(remembered->values[id]) && owner != BY_FLAG && !is_entrys &&
                                 !(is_named && owner == BY_PRESET);
    }
    if (options->volume_db >= param_info(PARAM_MASTER_VOLUME)->min) {
        sound->recalled[PARAM_MASTER_VOLUME] = options->volume_db;
        sound->is_recalled[PARAM_MASTER_VOLUME] = true;
    }
}

static bool set_profile(Profile *profile, const char *assignment, Error *error)
{
    g_auto(GStrv) parts = g_strsplit(assignment + strlen(CONTROLLER_PREFIX), "=", 2);
    if (g_strv_length(parts) != 2) {
        return error_set(error, "\"%.200s\" is not KEY=VALUE", assignment);
    }
    return profile_set(profile, g_strstrip(parts[0]), g_strstrip(parts[1]), error);
}

/* Puts a copy with the flags' overrides in the place of `*preset`. */
static bool flag(const Preset **preset, const char *const *assignments, size_t count, Error *error)
{
    Preset *copy = preset_copy(*preset);
    preset_release(*preset);
    *preset = copy;
    return preset_assign(copy, assignments, count, BY_FLAG, error);
}

static bool apply_settings(const Arguments *settings, Sound *sound, Error *error)
{
    const char *assignments[MAX_ARGUMENTS];
    size_t count = 0;
    for (size_t index = 0; index < settings->count; index++) {
        if (!g_str_has_prefix(settings->items[index], CONTROLLER_PREFIX)) {
            assignments[count++] = settings->items[index];
        } else if (!set_profile(&sound->profile, settings->items[index], error)) {
            return false;
        }
    }
    const Preset **entries = sound->set.presets;
    const bool starts_in_set = sound->preset == entries[sound->entry];
    if (!profile_check(&sound->profile, error) ||
        !flag(&sound->preset, assignments, count, error)) {
        return false;
    }
    for (size_t entry = 0; entry < sound->set.count; entry++) {
        if (entry == sound->entry && starts_in_set) {
            preset_release(entries[entry]);
            entries[entry] = preset_share(sound->preset);
        } else if (!flag(&entries[entry], assignments, count, error)) {
            return error_prefix(error, "in %s of the set list", entries[entry]->patch->name);
        }
    }
    return true;
}

static bool apply_options(const SoundOptions *options, Sound *sound, Error *error)
{
    if (!apply_settings(&options->settings, sound, error)) {
        return error_prefix(error, "--set");
    }
    return mappings_assign(&sound->profile, options->mappings.items, options->mappings.count,
                           error) ||
           error_prefix(error, "--map");
}

int sound_load(SoundOptions *options, const Remembered *remembered, Sound *sound)
{
    memset(sound, 0, sizeof *sound);
    Error error;
    int status = !load_files(options, remembered, sound, &error) ? EXIT_FAILURE
                 : !apply_options(options, sound, &error)        ? EXIT_USAGE
                                                                 : EXIT_SUCCESS;
    if (status == EXIT_SUCCESS && options->cabinet &&
        !cabinet_option_apply(options->cabinet, sound, &error)) {
        status = EXIT_FAILURE;
    }
    if (status != EXIT_SUCCESS) {
        console_fail(&error);
        sound_free(sound);
    } else {
        recall_values(options, remembered, sound);
    }
    return status;
}
