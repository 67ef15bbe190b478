/* Renders songs into memory, as the `render` command would into a file. */
#pragma once

#include "app/formats/midi/midi_file.h"
#include "app/formats/player/sound.h"
#include "tests/support/playing.h"

/* Fails the test on an error or a warning. */
Song song_of_file(const char *path);

/* The mean of both channels at 48 kHz. Destroys `patch`. */
Signal song_rendered(const Song *song, Patch *patch, const char *profile);
