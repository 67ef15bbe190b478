/* MIDI from outside the audio driver. A thread of its own reads one back end, stamps each event
 * with the time of its arrival, and queues it for the audio thread. */
#pragma once

#include <glib.h>

#include "app/midi/midi_queue.h"
#include "engine/base/error.h"

typedef enum {
    MIDI_AUTO,
    MIDI_JACK,
    MIDI_ALSA,
    MIDI_PORTMIDI,
} MidiChoice;

typedef struct {
    MidiChoice choice;
    const char *const *devices; /* Parts of the names to connect, up to a NULL. NULL for all. */
    bool is_optional;           /* A back end that does not open is then only worth a notice. */
    const char *name;           /* Of the sequencer's client, or NULL. Never freed. */
} MidiSettings;

/* For g_strfreev(). NULL gives NULL. */
char **midi_names_copy(const char *const *names);

typedef struct MidiInput MidiInput;

/* Opens PortMidi if that is the choice, else the ALSA sequencer, and connects what is there. NULL
 * on failure. Borrows `queue`, and the settings' texts. */
MidiInput *midi_input_open(const MidiSettings *settings, MidiQueue *queue, Error *error);
void midi_input_close(MidiInput *input);

/* Any thread but the audio thread may call the rest. */

/* Adds the name of each device that it hears, to g_free(). */
void midi_input_devices(MidiInput *input, GPtrArray *names);

/* No device may be heard twice, and a bridge gives the sequencer's devices JACK ports that are
 * named after them. The first says whether it hears the device behind a port with these names. The
 * second gives the names of all the ports that are heard by JACK; it lets go of their devices. */
bool midi_input_hears(MidiInput *input, const char *port_names);
void midi_input_yield_to(MidiInput *input, const char *port_names);

/* Whether the settings ask for the port with this name. Unless they name some, they ask for every
 * device, and leave programs to be connected by hand. A port that is known to mirror another must
 * be named itself. */
bool midi_settings_want(const MidiSettings *settings, const char *name, bool is_device);

/* Whether `part` is in `name`, by their letters and digits alone and ignoring case, since each
 * bridge has its own punctuation. */
bool midi_name_contains(const char *name, const char *part);

/* The kernel's loopback port, which programs write to. */
#define MIDI_THROUGH "Midi Through"
