/* The options that `play` and `render` share, and the sound that they describe. */
#pragma once

#include "app/cli/options.h"
#include "app/formats/player/player_file.h"
#include "app/formats/player/sound.h"

enum {
    SOUND_OPTION_ROWS = 11
};

typedef struct {
    const char *preset, *profile, *set_list, *scale, *keymap;
    Arguments settings; /* KEY=VALUE, of a parameter or of "controller.SETTING". */
    Arguments mappings;
    const char *cabinet;
    double volume_db; /* Below its range unless it is given. */
    bool ignores_learned;
    Option rows[SOUND_OPTION_ROWS];

    /* Set by sound_load(): what it could not take up, a line each, to g_free(). */
    char *warnings;
} SoundOptions;

/* Clears `options`, and returns the table that fills it: a `.group` for a command's own. */
const Option *sound_options_table(SoundOptions *options);

/* Loads all that the options name, for sound_free(), and for the rest what is remembered, as far as
 * that still loads. Returns 0, or prints what is wrong and returns the exit status. */
int sound_load(SoundOptions *options, const Remembered *remembered, Sound *sound);
