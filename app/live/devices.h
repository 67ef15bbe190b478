/* Keeps a session's audio and MIDI drivers running: chooses them, reopens a device that was lost,
 * and sees that no MIDI device is heard twice. For one thread at a time; any call may be slow. */
#pragma once

#include "app/audio/audio_driver.h"
#include "app/midi/midi_input.h"

typedef struct Devices Devices;

typedef struct {
    AudioClient audio;
    /* Tells the user something, on the calling thread. The context is the audio client's. */
    void (*notify)(void *context, const char *text);
    /* The same, for what is not worth a notice in a window. */
    void (*log)(void *context, const char *text);
} DevicesClient;

typedef struct {
    bool has_audio;
    unsigned losses; /* How often the audio device has gone. */
    AudioState audio;
    Error problem;      /* Why there is no audio. */
    char **midi_inputs; /* Their names, up to a NULL. */
} DevicesState;

/* NULL if the MIDI back end that was asked for does not open. Borrows `queue`. */
Devices *devices_create(const AudioSettings *audio, const MidiSettings *midi, MidiQueue *queue,
                        DevicesClient client, Error *error);
void devices_destroy(Devices *devices);

/* The client's callback can be made for the device's rate between these two. If either fails,
 * devices_tend() keeps trying. */
bool devices_open(Devices *devices);
bool devices_start(Devices *devices);

/* Whether devices_change_audio() would interrupt the sound. */
bool devices_audio_differs(const Devices *devices, const AudioSettings *audio);

/* Both copy the settings. A device that does not open is tried again and again, as at the start. */
void devices_change_audio(Devices *devices, const AudioSettings *audio);
void devices_change_midi(Devices *devices, const MidiSettings *midi);

/* Call a few dozen times a second. */
void devices_tend(Devices *devices);

/* Valid until the next call of the others. */
const DevicesState *devices_state(const Devices *devices);
