/* Who plays what in a MIDI file, and the choice of some of them. */
#pragma once

#include <glib.h>

#include "app/formats/midi/song_builder.h"
#include "engine/base/error.h"

enum {
    TRACK_NAME_SIZE = 96
};

/* The notes of one track on one channel. */
typedef struct {
    size_t track; /* From 0. */
    int channel;  /* From 0. */
    int program;  /* At its first note; -1 if the file gives none. */
    size_t notes;
    size_t drum_notes; /* Those of them that are skipped as drums. */
} Part;

typedef struct {
    char name[TRACK_NAME_SIZE], instrument[TRACK_NAME_SIZE]; /* UTF-8; either may be empty. */
} TrackNames;

typedef struct {
    GArray *tracks; /* Of TrackNames. */
    GArray *parts;  /* Of Part, by track and then by channel. */
} SongParts;

/* Numbers from 1, ranges and names, with commas between them: "2,4-6,bass". NULL for all. */
typedef struct {
    const char *tracks, *channels;
} PartChoice;

void song_parts_free(SongParts *parts);

/* NULL if it has none. */
const Part *song_parts_of_track(const SongParts *parts, size_t track, size_t *count);

/* "Drums", General MIDI's name for its program, or "". */
const char *part_sound(const Part *part);

/* The parts of a sorted song whose ports are the engine's. */
GArray *song_parts_find(const SongBuilder *song);

/* Takes the other parts' messages out of `song`. Tempo, system exclusive messages, and tracks or
 * channels that hold only controllers stay. `warning` says if what is left is only drums. */
bool song_parts_choose(const SongParts *parts, PartChoice choice, SongBuilder *song, Error *warning,
                       Error *error);
