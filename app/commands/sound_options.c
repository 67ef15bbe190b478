#include "app/commands/sound_options.h"

#include <glib.h>

#include "app/cli/console.h"
#include "app/formats/midi/scala_file.h"
#include "app/formats/player/profile_file.h"
#include "app/formats/player/set_list_file.h"
#include "app/formats/presets/preset_library.h"
#include "engine/patch/param_text.h"

static const char CONTROLLER_PREFIX[] = "controller.";

const Option *sound_options_table(SoundOptions *options)
{
    memset(options, 0, sizeof *options);
    const Option rows[SOUND_OPTION_ROWS] = {
        {"--preset", "NAME|FILE", "The instrument; see 'soundhole list presets'.",
         .text = &options->preset},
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
         "its range. In place of a key: next, previous, panic, strum-down or strum-up.",
         .repeated = &options->mappings},
        {"--set-list", "FILE", "Presets for program changes to choose from, one on each line.",
         .text = &options->set_list},
        {"--scl", "FILE", "A Scala scale.", .text = &options->scale},
        {"--kbm", "FILE", "A Scala keyboard mapping.", .text = &options->keymap},
        {0},
    };
    memcpy(options->rows, rows, sizeof rows);
    return options->rows;
}

static bool load_files(const SoundOptions *options, Sound *sound, Error *error)
{
    if (!profile_load(options->profile ? options->profile : DEFAULT_PROFILE, &sound->profile,
                      error) ||
        !scala_load(options->scale, options->keymap, &sound->tuning, error) ||
        (options->set_list && !set_list_load(options->set_list, &sound->set, error))) {
        return false;
    }
    if (sound->set.count > 0 && !options->preset) {
        sound->preset = preset_share(sound->set.presets[0]);
        return true;
    }
    Patch *patch = preset_load(options->preset, error);
    sound->preset = patch ? preset_create(patch) : NULL;
    return patch != NULL;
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
    const bool starts_in_set = sound->preset == entries[0];
    if (!profile_check(&sound->profile, error) ||
        !flag(&sound->preset, assignments, count, error)) {
        return false;
    }
    for (size_t entry = 0; entry < sound->set.count; entry++) {
        if (entry == 0 && starts_in_set) {
            preset_release(entries[0]);
            entries[0] = preset_share(sound->preset);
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

int sound_load(const SoundOptions *options, Sound *sound)
{
    memset(sound, 0, sizeof *sound);
    Error error;
    const int status = !load_files(options, sound, &error)      ? EXIT_FAILURE
                       : !apply_options(options, sound, &error) ? EXIT_USAGE
                                                                : EXIT_SUCCESS;
    if (status != EXIT_SUCCESS) {
        console_fail(&error);
        sound_free(sound);
    }
    return status;
}
