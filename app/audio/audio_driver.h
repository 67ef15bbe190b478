/* The one interface behind which the audio back ends stand. Each has a file of its own. */
#pragma once

#include <glib.h>

#include "app/audio/device_list.h"
#include "app/audio/input_queue.h"
#include "engine/chords/metronome.h"
#include "engine/play/engine.h"

typedef enum {
    AUDIO_AUTO,
    AUDIO_JACK,
    AUDIO_ALSA,
} AudioChoice;

typedef struct {
    AudioChoice choice;
    const char *device;      /* An ALSA device, or part of the JACK ports' names. May be NULL. */
    const char *input;       /* The same for the audio input. */
    int rate_hz;             /* To ask ALSA for; 0 for the default. */
    int period_frames;       /* To ask ALSA or PipeWire for; 0 for the default. */
    bool has_string_outputs; /* JACK only, as is the next. */
    bool is_unconnected;     /* Leaves the wiring to the user. */
    const char *name;        /* Of the JACK client, or NULL. Never freed. */
} AudioSettings;

enum {
    DEFAULT_RATE_HZ = 48000,
    DEFAULT_PERIOD_FRAMES = 128,
    MAX_DRIVER_EVENTS = 4096, /* In one block: more than a JACK port holds. */
    AUDIO_DRIVER_SOURCES = 8, /* The MIDI that comes with the blocks has the first SourceIds. */
};

/* One period's work. */
typedef struct {
    EngineOutputs outputs;
    size_t frames;
    double rate_hz;
    double time_s;       /* When the driver woke for it, by clock_now_s(). */
    const Event *events; /* From the driver's own MIDI input, in time order. */
    size_t event_count;
    Transport transport; /* {0} for a driver without one. */
} AudioBlock;

/* Whom a driver serves. `process` runs on the audio thread, and overwrites the outputs. */
typedef struct {
    void (*process)(void *context, const AudioBlock *block);
    void *context;
    InputQueue *input;
} AudioClient;

/* Both are empty unless the input is wanted, and for a moment after that. */
typedef struct {
    char source[128];  /* The device or port that it comes from, */
    char problem[256]; /* or why there is none. */
} InputState;

typedef struct {
    char driver[16]; /* "JACK", "PipeWire" or "ALSA" */
    char device[128];
    double rate_hz;
    size_t period_frames;
    size_t latency_frames; /* From the callback to the speakers. */
    uint32_t xruns;
    bool is_realtime;
    bool is_dead_end; /* From open() alone: PipeWire, without speakers. */
    InputState input;
} AudioState;

/* `names` holds a port's name and then its aliases, a line each. */
typedef bool MidiPortFilter(void *context, const char *names, bool is_device);

/* One thread at a time calls these, and never the audio thread. A driver outlives the loss of its
 * device: it is closed and opened again, and remembers its connections. */
typedef struct {
    DeviceLister *list_outputs, *list_inputs;

    void *(*create)(const AudioSettings *settings, AudioClient client);
    void (*destroy)(void *driver);

    /* Takes the device and learns its rate. Nothing runs yet. */
    bool (*open)(void *driver, AudioState *state, Error *error);
    bool (*start)(void *driver, Error *error);

    /* Call a few dozen times a second once it runs. False if the device is gone. It also opens and
     * closes the input, whose troubles are no failure. */
    bool (*tend)(void *driver, AudioState *state, Error *error);

    /* Once this returns, the client is not called any more. */
    void (*close)(void *driver);

    /* May be NULL. For a server whose period all its clients share. False if it is not one. */
    bool (*change_period)(void *driver, int frames);

    /* The rest are NULL for a driver without MIDI. */
    DeviceLister *list_midi;

    /* Connects the MIDI ports that `wants` accepts, unless the user has disconnected them. */
    void (*connect_midi)(void *driver, MidiPortFilter *wants, void *context);

    /* The user has chosen anew: connects just those. With `keeps_programs`, it leaves alone what is
     * no device. */
    void (*choose_midi)(void *driver, MidiPortFilter *wants, void *context, bool keeps_programs);

    /* Adds the names of each port that is connected, to g_free(). */
    void (*midi_sources)(void *driver, GPtrArray *names);
} AudioDriver;

extern const AudioDriver JACK_DRIVER, ALSA_DRIVER;
