/* A JACK client's connections: made for the user at first, then remembered as the user leaves them,
 * and restored when a port or the whole server comes back. Not for JACK's own threads. */
#pragma once

#include <jack/jack.h>
#include <stdatomic.h>

#include "app/audio/audio_driver.h"

enum {
    PORT_MIDI,
    PORT_LEFT,
    PORT_RIGHT,
    PORT_FIRST_STRING,
    PORT_IN_LEFT = PORT_FIRST_STRING + MAX_STRINGS,
    PORT_IN_RIGHT,
    PORT_COUNT,
};

typedef struct {
    jack_client_t *client;
    jack_port_t *ports[PORT_COUNT]; /* NULL for those that are not offered. */
    atomic_uint cycles;             /* Counted by the process thread. */
} JackPorts;

typedef struct JackWiring JackWiring;

/* Borrows `ports`, which may be filled anew for each server, and `device`, which may be NULL. */
JackWiring *jack_wiring_create(const JackPorts *ports, const char *device);
void jack_wiring_destroy(JackWiring *wiring);

/* The server has gone: what was connected is to be connected again. */
void jack_wiring_suspend(JackWiring *wiring);

/* The server has told of a change. `has_lost_port` says that some port has gone. */
void jack_wiring_notice(JackWiring *wiring, bool has_lost_port);

/* Notes what the user has changed, and restores what went missing by itself. Returns whether it
 * needs another call soon, even if nothing changes. */
bool jack_wiring_update(JackWiring *wiring);

/* Plans to connect the outputs to the first physical ports, or to the first whose names contain
 * `device`, unless they have a place already. Both go to one card, even if it has only one port.
 * False if they have none and none is found. */
bool jack_wiring_add_speakers(JackWiring *wiring);

/* Whether both outputs feed the one port that was found for them, which adds them up. */
bool jack_wiring_is_mono(const JackWiring *wiring);

/* The same for the audio inputs and `name`, which may be NULL. One port feeds only the left. */
bool jack_wiring_add_microphones(JackWiring *wiring, const char *name);

/* The inputs' ports have gone. Their connections are made again when they return. */
void jack_wiring_suspend_inputs(JackWiring *wiring);

void jack_wiring_add_midi(JackWiring *wiring, MidiPortFilter *wants, void *context);

/* Disconnects and forgets all that is not wanted, and forgets what the user has disconnected. */
void jack_wiring_choose_midi(JackWiring *wiring, MidiPortFilter *wants, void *context,
                             bool keeps_programs);

/* Adds the names of each port that feeds the MIDI input, to g_free(). */
void jack_wiring_midi_sources(const JackWiring *wiring, GPtrArray *names);

/* How many connections to the MIDI input it has set out to make. For any thread. */
unsigned jack_wiring_midi_arrivals(const JackWiring *wiring);

/* A port that ours is connected to, or "". Valid until the next call of any of these. */
const char *jack_wiring_peer(const JackWiring *wiring, size_t port);

/* A port's name and its aliases, a line each, to g_free(). */
char *jack_port_names(jack_port_t *port);
