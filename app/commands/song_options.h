/* The options that `play` and `render` have for a MIDI file. */
#pragma once

#include "app/cli/options.h"
#include "app/formats/midi/midi_file.h"

typedef struct {
    PartChoice choice;
    Option table[3];
} SongOptions;

/* For an Option's `group`. It borrows `options`. */
const Option *song_options_table(SongOptions *options);

/* What is wrong with them if there is no file, or NULL. */
const char *song_options_conflict(const SongOptions *options, bool has_file);

/* Prints any warning. */
bool song_options_load(const SongOptions *options, const char *path, Song *song, Error *error);
