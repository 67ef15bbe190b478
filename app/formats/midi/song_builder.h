/* Collects events in any order, and makes a song of them. */
#pragma once

#include <glib.h>

#include "engine/midi/song.h"

typedef struct {
    GArray *events; /* Of SongEvent. */
    GArray *sysex;
} SongBuilder;

SongBuilder song_builder_start(void);

/* `event` is an EVENT_MIDI or an EVENT_SYSEX. */
void song_builder_add(SongBuilder *builder, double time_s, const Event *event);

/* Events at one time keep their order. */
void song_builder_sort(SongBuilder *builder);

/* Takes all that the sorted `builder` holds. The song lasts `length_s`, or a little longer if it
 * leaves a note on that has only just begun. */
Song song_builder_finish(SongBuilder *builder, double length_s);
