/* Collects events in any order, and makes a song of them. */
#pragma once

#include <glib.h>

#include "engine/midi/messages.h"
#include "engine/midi/song.h"

static inline bool song_event_has_channel(const SongEvent *event)
{
    return event->type == EVENT_MIDI && event->midi[0] < MIDI_SYSEX;
}

static inline bool song_event_starts_note(const SongEvent *event)
{
    return (event->midi[0] & MIDI_KIND_MASK) == MIDI_NOTE_ON && event->midi[2] > 0;
}

typedef struct {
    GArray *events; /* Of SongEvent. */
    GArray *sysex;
    uint32_t track; /* Of the events that are added next. */
    uint8_t port;
} SongBuilder;

SongBuilder song_builder_start(void);

/* `event` is an EVENT_MIDI or an EVENT_SYSEX. */
void song_builder_add(SongBuilder *builder, double time_s, const Event *event);

/* Events at one time keep their order. */
void song_builder_sort(SongBuilder *builder);

/* Takes all that the sorted `builder` holds, on ports below SONG_PORTS. The song lasts `length_s`,
 * or a little longer if it leaves a note on that has only just begun. */
Song song_builder_finish(SongBuilder *builder, double length_s);
