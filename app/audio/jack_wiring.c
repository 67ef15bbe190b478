#include "app/audio/jack_wiring.h"

#include <stdlib.h>
#include <string.h>

#include "app/realtime/clock.h"
#include "engine/base/memory.h"

/* A client or a server that quits first undoes its connections, just as the user might. It is
 * taken for the user's wish only if the other port is still there after this long. */
static const double DOUBT_S = 0.25;

/* Connecting to a program in the moment in which it starts stalls JACK 2's graph. */
static const double SETTLE_S = 0.2;
static const double RETRY_STEP_S = 0.05;

/* JACK 2 tells of a change at once, but shows it only from its next cycle, which can be late. */
enum {
    CYCLES_TO_SHOW = 2
};

typedef enum {
    WIRE_WANTED,
    WIRE_MADE,
    WIRE_BROKEN, /* By whom is not known yet. */
    WIRE_CUT,    /* By the user. */
} WireState;

typedef struct {
    size_t port;
    char *peer;
    WireState state;
    double broken_s, due_s;
    unsigned failures;
    bool is_away; /* Its peer has gone, and has not been seen since. */
} Wire;

struct JackWiring {
    const JackPorts *jack;
    const char *device;
    GArray *wires;
    char *mono_speaker; /* May be NULL. */
    unsigned changed_cycle;
    bool has_lost_port;
    atomic_uint midi_arrivals;
};

static Wire *wire_at(const JackWiring *wiring, guint index)
{
    return &g_array_index(wiring->wires, Wire, index);
}

JackWiring *jack_wiring_create(const JackPorts *ports, const char *device)
{
    JackWiring *wiring = ALLOCATE(JackWiring, 1);
    wiring->jack = ports;
    wiring->device = device;
    wiring->wires = g_array_new(false, false, sizeof(Wire));
    return wiring;
}

void jack_wiring_destroy(JackWiring *wiring)
{
    for (guint i = 0; i < wiring->wires->len; i++) {
        g_free(wire_at(wiring, i)->peer);
    }
    g_array_unref(wiring->wires);
    g_free(wiring->mono_speaker);
    free(wiring);
}

static Wire *find_wire(const JackWiring *wiring, size_t port, const char *peer)
{
    for (guint i = 0; i < wiring->wires->len; i++) {
        Wire *wire = wire_at(wiring, i);
        if (wire->port == port && strcmp(wire->peer, peer) == 0) {
            return wire;
        }
    }
    return NULL;
}

/* A wire that is not known yet is wanted. */
static Wire *wire_between(JackWiring *wiring, size_t port, const char *peer)
{
    Wire *known = find_wire(wiring, port, peer);
    if (known) {
        return known;
    }
    Wire wire = {.port = port, .peer = g_strdup(peer), .state = WIRE_WANTED};
    g_array_append_val(wiring->wires, wire);
    return wire_at(wiring, wiring->wires->len - 1);
}

static jack_port_t *peer_of(const JackWiring *wiring, const Wire *wire)
{
    return jack_port_by_name(wiring->jack->client, wire->peer);
}

static void suspend_from(JackWiring *wiring, size_t first_port)
{
    for (guint i = 0; i < wiring->wires->len; i++) {
        Wire *wire = wire_at(wiring, i);
        if (wire->state != WIRE_CUT && wire->port >= first_port) {
            wire->state = WIRE_WANTED;
            wire->is_away = true;
        }
    }
}

void jack_wiring_suspend(JackWiring *wiring)
{
    suspend_from(wiring, 0);
}

void jack_wiring_suspend_inputs(JackWiring *wiring)
{
    suspend_from(wiring, PORT_IN_LEFT);
}

void jack_wiring_notice(JackWiring *wiring, bool has_lost_port)
{
    wiring->changed_cycle = wiring->jack->cycles;
    wiring->has_lost_port |= has_lost_port;
}

static void note_connections(JackWiring *wiring, size_t port)
{
    const char **peers = jack_port_get_connections(wiring->jack->ports[port]);
    for (guint i = 0; i < wiring->wires->len; i++) {
        Wire *wire = wire_at(wiring, i);
        if (wire->port == port && wire->state == WIRE_MADE &&
            !(peers && g_strv_contains(peers, wire->peer))) {
            wire->state = WIRE_BROKEN;
            wire->broken_s = clock_now_s();
        }
    }
    for (size_t i = 0; peers && peers[i]; i++) {
        wire_between(wiring, port, peers[i])->state = WIRE_MADE;
    }
    jack_free((void *)peers);
}

static bool connect_wire(JackWiring *wiring, const Wire *wire)
{
    jack_client_t *client = wiring->jack->client;
    const char *own = jack_port_name(wiring->jack->ports[wire->port]);
    bool is_input = wire->port == PORT_MIDI || wire->port >= PORT_IN_LEFT;
    wiring->midi_arrivals += wire->port == PORT_MIDI;
    int failure = jack_connect(client, is_input ? wire->peer : own, is_input ? own : wire->peer);
    if (!failure) {
        jack_wiring_notice(wiring, false);
    }
    return !failure;
}

/* Returns whether the wire is still unsettled. */
static bool mend(JackWiring *wiring, Wire *wire, bool has_lost_port)
{
    if (wire->state == WIRE_MADE || wire->state == WIRE_CUT || !wiring->jack->ports[wire->port]) {
        return false;
    }
    jack_port_t *peer = peer_of(wiring, wire);
    if (wire->state == WIRE_BROKEN && peer && !has_lost_port) {
        if (clock_now_s() - wire->broken_s > DOUBT_S) {
            wire->state = WIRE_CUT;
        }
        return wire->state != WIRE_CUT;
    }
    wire->state = WIRE_WANTED;
    if (!peer) {
        wire->is_away = true;
        return false;
    }
    if (wire->is_away) {
        wire->is_away = false;
        wire->failures = 0;
        wire->due_s = clock_now_s() + (jack_port_flags(peer) & JackPortIsPhysical ? 0 : SETTLE_S);
    }
    /* A port cannot be connected until its client has started, so it is tried ever more slowly. */
    if (clock_now_s() >= wire->due_s) {
        bool is_made = connect_wire(wiring, wire);
        wire->state = is_made ? WIRE_MADE : WIRE_WANTED;
        wire->failures = is_made ? 0 : wire->failures + 1;
        wire->due_s = clock_now_s() + RETRY_STEP_S * wire->failures;
    }
    return true;
}

static bool pair_has_a_place(const JackWiring *wiring, size_t left)
{
    for (guint i = 0; i < wiring->wires->len; i++) {
        const Wire *wire = wire_at(wiring, i);
        if ((wire->port == left || wire->port == left + 1) && peer_of(wiring, wire)) {
            return true;
        }
    }
    return false;
}

static bool share_a_client(const char *port, const char *other)
{
    const char *colon = strrchr(port, ':');
    return colon && strncmp(port, other, (size_t)(colon + 1 - port)) == 0;
}

/* The first such port, or the first of the same card that is not `beside`. To g_free(), or NULL. */
static char *find_port(const JackWiring *wiring, unsigned long direction, const char *device,
                       const char *beside)
{
    const char **names = jack_get_ports(wiring->jack->client, NULL, JACK_DEFAULT_AUDIO_TYPE,
                                        direction | (device ? 0 : JackPortIsPhysical));
    char *found = NULL;
    for (const char **name = names; names && *name && !found; name++) {
        const bool is_ours = share_a_client(jack_port_name(wiring->jack->ports[PORT_LEFT]), *name);
        if (!is_ours && (!device || strcasestr(*name, device)) &&
            (!beside || (share_a_client(beside, *name) && strcmp(beside, *name) != 0))) {
            found = g_strdup(*name);
        }
    }
    jack_free((void *)names);
    return found;
}

static char *find_speaker(const JackWiring *wiring, const char *beside)
{
    return find_port(wiring, JackPortIsInput, wiring->device, beside);
}

/* A card's ports come one by one, so we may have looked too early. */
static void widen_to_stereo(JackWiring *wiring)
{
    Wire *wire = find_wire(wiring, PORT_RIGHT, wiring->mono_speaker);
    char *right = find_speaker(wiring, wire->peer);
    if (right) {
        jack_disconnect(wiring->jack->client, jack_port_name(wiring->jack->ports[PORT_RIGHT]),
                        wire->peer);
        jack_wiring_notice(wiring, false);
        wire->state = WIRE_CUT;
        wire_between(wiring, PORT_RIGHT, right);
        g_clear_pointer(&wiring->mono_speaker, g_free);
    }
    g_free(right);
}

bool jack_wiring_add_speakers(JackWiring *wiring)
{
    if (pair_has_a_place(wiring, PORT_LEFT)) {
        return true;
    }
    g_autofree char *left = find_speaker(wiring, NULL);
    g_autofree char *right = left ? find_speaker(wiring, left) : NULL;
    if (left) {
        wire_between(wiring, PORT_LEFT, left);
        wire_between(wiring, PORT_RIGHT, right ? right : left);
        g_free(wiring->mono_speaker);
        wiring->mono_speaker = right ? NULL : g_strdup(left);
    }
    return left;
}

bool jack_wiring_add_microphones(JackWiring *wiring, const char *name)
{
    if (pair_has_a_place(wiring, PORT_IN_LEFT)) {
        return true;
    }
    g_autofree char *left = find_port(wiring, JackPortIsOutput, name, NULL);
    g_autofree char *right = left ? find_port(wiring, JackPortIsOutput, name, left) : NULL;
    if (left) {
        wire_between(wiring, PORT_IN_LEFT, left);
    }
    if (right) {
        wire_between(wiring, PORT_IN_RIGHT, right);
    }
    return left;
}

bool jack_wiring_is_mono(const JackWiring *wiring)
{
    return wiring->mono_speaker &&
           find_wire(wiring, PORT_LEFT, wiring->mono_speaker)->state != WIRE_CUT &&
           find_wire(wiring, PORT_RIGHT, wiring->mono_speaker)->state != WIRE_CUT &&
           jack_port_by_name(wiring->jack->client, wiring->mono_speaker);
}

bool jack_wiring_update(JackWiring *wiring)
{
    bool is_current = wiring->jack->cycles - wiring->changed_cycle >= CYCLES_TO_SHOW;
    bool has_lost_port = is_current && wiring->has_lost_port;
    wiring->has_lost_port &= !is_current;
    for (size_t port = 0; is_current && port < PORT_COUNT; port++) {
        if (wiring->jack->ports[port]) {
            note_connections(wiring, port);
        }
    }
    if (is_current && jack_wiring_is_mono(wiring)) {
        widen_to_stereo(wiring);
    }
    bool is_unsettled = !is_current;
    for (guint i = 0; i < wiring->wires->len; i++) {
        Wire *wire = wire_at(wiring, i);
        if (is_current || wire->state == WIRE_WANTED) {
            is_unsettled |= mend(wiring, wire, has_lost_port);
        }
    }
    return is_unsettled;
}

void jack_wiring_add_midi(JackWiring *wiring, MidiPortFilter *wants, void *context)
{
    jack_client_t *client = wiring->jack->client;
    const char **found = jack_get_ports(client, NULL, JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput);
    for (size_t i = 0; found && found[i]; i++) {
        jack_port_t *port = jack_port_by_name(client, found[i]);
        if (port) {
            g_autofree char *names = jack_port_names(port);
            if (wants(context, names, jack_port_flags(port) & JackPortIsPhysical)) {
                wire_between(wiring, PORT_MIDI, found[i]);
            }
        }
    }
    jack_free((void *)found);
}

void jack_wiring_choose_midi(JackWiring *wiring, MidiPortFilter *wants, void *context,
                             bool keeps_programs)
{
    for (guint i = wiring->wires->len; i-- > 0;) {
        Wire *wire = wire_at(wiring, i);
        if (wire->port != PORT_MIDI) {
            continue;
        }
        jack_port_t *peer = peer_of(wiring, wire);
        g_autofree char *names = peer ? jack_port_names(peer) : g_strdup(wire->peer);
        const bool is_device = peer && jack_port_flags(peer) & JackPortIsPhysical;
        if (wire->state == WIRE_MADE &&
            (wants(context, names, is_device) || (keeps_programs && !is_device))) {
            continue;
        }
        if (wire->state == WIRE_MADE) {
            jack_disconnect(wiring->jack->client, wire->peer,
                            jack_port_name(wiring->jack->ports[PORT_MIDI]));
            jack_wiring_notice(wiring, false);
        }
        g_free(wire->peer);
        g_array_remove_index(wiring->wires, i);
    }
}

void jack_wiring_midi_sources(const JackWiring *wiring, GPtrArray *names)
{
    for (guint i = 0; i < wiring->wires->len; i++) {
        const Wire *wire = wire_at(wiring, i);
        bool is_source = wire->port == PORT_MIDI && wire->state == WIRE_MADE;
        jack_port_t *port = is_source ? peer_of(wiring, wire) : NULL;
        if (port) {
            g_ptr_array_add(names, jack_port_names(port));
        }
    }
}

unsigned jack_wiring_midi_arrivals(const JackWiring *wiring)
{
    return wiring->midi_arrivals;
}

const char *jack_wiring_peer(const JackWiring *wiring, size_t port)
{
    for (guint i = 0; i < wiring->wires->len; i++) {
        const Wire *wire = wire_at(wiring, i);
        if (wire->port == port && wire->state == WIRE_MADE) {
            return wire->peer;
        }
    }
    return "";
}

char *jack_port_names(jack_port_t *port)
{
    size_t size = (size_t)jack_port_name_size();
    g_autofree char *room = g_malloc0(2 * size);
    char *const aliases[2] = {room, room + size};
    int count = jack_port_get_aliases(port, aliases);
    return g_strjoin("\n", jack_port_name(port), count > 0 ? aliases[0] : NULL,
                     count > 1 ? aliases[1] : NULL, NULL);
}
