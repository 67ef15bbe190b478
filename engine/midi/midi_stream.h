/* Turns the bytes of one MIDI source into events. Never allocates; for whichever one thread reads
 * that source. */
#pragma once

#include "engine/midi/event.h"

/* Starts as {.source = its number}. */
typedef struct {
    SourceId source;
    uint8_t status;                        /* Of the message being read; 0 for none. */
    uint8_t position[2], position_missing; /* Of a song position, and its bytes to come. */
    bool is_sensing;                       /* The source has promised never to fall silent. */
    uint8_t data[MAX_SYSEX_BYTES];
    size_t size;
    size_t name_size, tuned_keys; /* Of a tuning dump, so far. */
    double quiet_s;
} MidiStream;

/* True if `byte` completes an event, whose frame is left 0. Knows running status, and realtime
 * bytes in mid-message; drops what the engine has no use for. A tuning dump loses its name, and
 * one of keys comes as single-note changes, a few keys at a time. */
bool midi_stream_read(MidiStream *stream, uint8_t byte, Event *event);

/* For a host that keeps time, with each byte that completes no other event. True for an
 * EVENT_CLOCK. */
bool midi_stream_read_clock(MidiStream *stream, uint8_t byte, Event *event);

/* Call as time passes. True, with an EVENT_SOURCE_LOST, when a source that sends active sensing
 * has stopped. */
bool midi_stream_wait(MidiStream *stream, double elapsed_s, Event *event);

/* The data bytes that follow a status byte. */
size_t midi_data_size(uint8_t status);

/* Whether a full queue may drop it: false for whatever ends a note, such as a note-off, a pedal or
 * a panic, and for all that is neither MIDI nor a clock's tick. */
bool event_can_be_dropped(const Event *event);
