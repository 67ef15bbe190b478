/* A MIDI file's events in time order, and a cursor that deals them out block by block. */
#pragma once

#include "engine/midi/event.h"

/* Far smaller than an Event, since an hour on a MIDI guitar is millions of them. */
typedef struct {
    double time_s;
    uint8_t type; /* EVENT_MIDI, EVENT_SYSEX or EVENT_SOURCE_LOST. */
    uint8_t port;
    uint8_t midi[3];
    union {
        uint32_t track; /* Of an EVENT_MIDI, from 0. */
        uint32_t sysex; /* An index into the song's. */
    };
} SongEvent;

typedef struct {
    SongEvent *events; /* Owned. The last is an EVENT_SOURCE_LOST, so that no note is left on. */
    size_t count;
    SysEx *sysex;    /* Owned. */
    double length_s; /* The time of that last event. */
    bool is_looped;  /* Then it has a length, and never ends. */
} Song;

/* Leaves the empty song, {0}. Not for the audio thread; the rest is safe there. */
void song_free(Song *song);

/* Starts as {.song = a borrowed song}. To stop it early, send EVENT_SOURCE_LOST for SOURCE_FILE. */
typedef struct {
    const Song *song;
    size_t next;
    double lap_start_s;
    uint64_t frame;
    double rate_hz;
} SongCursor;

/* Moves on by `frames`, writes their events and returns how many. Those beyond `capacity` open the
 * next block. The rate may change between calls. */
size_t song_read(SongCursor *cursor, double rate_hz, size_t frames, Event *events, size_t capacity);

uint64_t song_frame_of(double time_s, double rate_hz);
bool song_has_ended(const SongCursor *cursor);
double song_position_s(const SongCursor *cursor);
