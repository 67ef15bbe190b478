/* What the session's own files share. */
#pragma once

#include <pthread.h>

#include "app/live/devices.h"
#include "app/live/processor.h"
#include "app/live/session.h"

typedef struct Renewal Renewal;

typedef struct {
    Profile before, after;
} MappingChange;

typedef struct {
    AudioSettings audio;
    MidiSettings midi;
    char **midi_names; /* Owned. */
} DeviceChange;

void device_change_free(DeviceChange *change);

struct Session {
    /* These stay as session_start() leaves them. */
    void (*on_notice)(const char *text);
    MidiQueue *midi;
    InputQueue *input;
    Processor *processor;
    ProcessorParts parts;
    Devices *devices; /* The supervisor's alone, as is the next, which may be NULL. */
    Renewal *renewal;
    pthread_t supervisor, preparer;
    atomic_bool should_stop;

    /* For the rest, and the hand-over. It is never held for long, nor by the audio thread. */
    pthread_mutex_t lock;
    pthread_cond_t has_work;
    Report report;
    SessionStatus status; /* All that the recorder does not know. */
    char **midi_devices;
    Serial song_sent;
    Profile learned;      /* As it was after its last change. */
    GQueue unsaved;       /* Of MappingChange, for the supervisor, as is the next. */
    DeviceChange *change; /* May be NULL. */
};

/* With the lock held. */
void session_tell(Session *session, const char *text);

/* With the lock held. Takes in the audio thread's latest report. */
void session_catch_up(Session *session);
