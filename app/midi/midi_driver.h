/* The one interface behind which the MIDI back ends stand, and what they may ask of their input. */
#pragma once

#include "app/audio/audio_driver.h"
#include "app/midi/midi_input.h"
#include "engine/midi/echoes.h"
#include "engine/midi/midi_stream.h"

enum {
    FIRST_DEVICE_SOURCE = AUDIO_DRIVER_SOURCES, /* The audio driver's own MIDI comes first. */
};

/* One thread at a time calls these. */
typedef struct {
    DeviceLister *list;

    /* NULL on failure. */
    void *(*open)(MidiInput *input, Error *error);
    void (*close)(void *driver);

    /* Waits a few dozen milliseconds at most, and passes on what has come. Returns whether
     * devices have come or gone. */
    bool (*read)(void *driver);

    /* Connects what midi_input_wants(), lets go of the rest, and calls midi_input_name_device()
     * for all that is then heard. */
    void (*connect)(void *driver);
} MidiDriver;

extern const MidiDriver ALSA_MIDI_DRIVER, PORTMIDI_DRIVER;

const char *midi_input_client_name(const MidiInput *input);

/* `device` numbers a back end's devices, from 0 up to MAX_MIDI_DEVICES. */
void midi_input_receive(MidiInput *input, size_t device, const uint8_t *bytes, size_t size,
                        double time_s);

/* The device is heard from now on. */
void midi_input_meet(MidiInput *input, size_t device);

/* The device has gone, or some of its messages were lost: its notes are released. */
void midi_input_lose(MidiInput *input, size_t device);

/* `name` is for the user. `key` is the part of it that a bridge would repeat. */
bool midi_input_wants(MidiInput *input, const char *name, bool is_device);
bool midi_input_must_yield(MidiInput *input, const char *key);
void midi_input_name_device(MidiInput *input, const char *name, const char *key);
