/* The options that `play` and `render` share, and the sound that they describe. */
#pragma once

#include "app/cli/options.h"
#include "app/formats/player/sound.h"

enum {
    SOUND_OPTION_ROWS = 8
};

typedef struct {
    const char *preset, *profile, *set_list, *scale, *keymap;
    Arguments settings; /* KEY=VALUE, of a parameter or of "controller.SETTING". */
    Arguments mappings;
    Option rows[SOUND_OPTION_ROWS];
} SoundOptions;

/* Clears `options`, and returns the table that fills it: a `.group` for a command's own. */
const Option *sound_options_table(SoundOptions *options);

/* Loads all that the options name, for sound_free(). Returns 0, or prints what is wrong and returns
 * the exit status. */
int sound_load(const SoundOptions *options, Sound *sound);
