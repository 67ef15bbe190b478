/* Carries MIDI from the thread that reads the devices to the audio thread, with its timing. */
#pragma once

#include "engine/midi/event.h"

enum {
    MIDI_QUEUE_EVENTS = 8192
};

typedef struct MidiQueue MidiQueue;

MidiQueue *midi_queue_create(void);
void midi_queue_destroy(MidiQueue *queue);

/* The writer's. `time_s` is by clock_now_s(). A queue that is filling up drops notes and bends, but
 * never what ends a note: if even that does not fit, all of its source's notes are released. */
void midi_queue_push(MidiQueue *queue, const Event *event, double time_s);

/* The writer's too, now and then: queues the releases that did not fit. */
void midi_queue_flush(MidiQueue *queue, double time_s);

/* The audio thread's, once for every block, with the time at which it woke. Takes the events that
 * arrived during the last period, and spaces them in this one as they came. */
size_t midi_queue_read(MidiQueue *queue, double wake_s, size_t frames, double rate_hz,
                       Event *events, size_t capacity);
