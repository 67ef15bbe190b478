/* The options with which `play` and `render` say what to play: a MIDI file, the demo or chords. */
#pragma once

#include "app/cli/options.h"
#include "app/formats/midi/midi_file.h"
#include "app/formats/player/sound.h"

typedef struct {
    const char *path; /* Of the MIDI file, or NULL. For the command to fill in. */
    PartChoice choice;
    bool plays_demo;
    const char *chords;
    double tempo;
    int pattern;
    Option table[7];
} SongOptions;

/* For an Option's `group`. It borrows `options`. */
const Option *song_options_table(SongOptions *options);

bool song_options_name_a_song(const SongOptions *options);

/* False if they do not go together, or a chord cannot be read. */
bool song_options_check(const SongOptions *options, Error *error);

/* Gives the empty song if they name none. Chords are fingered for `sound`. Prints any warning. */
bool song_options_load(const SongOptions *options, const Sound *sound, Song *song, Error *error);
