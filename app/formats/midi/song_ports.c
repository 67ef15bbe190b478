#include "app/formats/midi/song_ports.h"

#include "engine/midi/messages.h"

typedef struct {
    uint16_t channels; /* A bit for each that has messages. */
    bool has_notes, has_sysex;
} PortUse;

static PortUse joined(PortUse a, PortUse b)
{
    return (PortUse){a.channels | b.channels, a.has_notes || b.has_notes,
                     a.has_sysex || b.has_sysex};
}

static bool is_used(PortUse use)
{
    return use.channels || use.has_sysex;
}

/* Only the engine's first port has a guitar's strings and MPE zones, so ports that cannot disturb
 * each other share it. */
static bool can_share(PortUse a, PortUse b)
{
    return !is_used(a) || !((a.channels & b.channels) || a.has_sysex || b.has_sysex);
}

/* A track that names no port is on port 0. But one that only sets up is for the first that plays.
 */
static size_t default_port(const PortUse *uses)
{
    for (size_t port = 0; !uses[UNDECLARED_PORT].has_notes && port < UNDECLARED_PORT; port++) {
        if (uses[port].has_notes) {
            return port;
        }
    }
    return 0;
}

bool song_ports_assign(SongBuilder *song)
{
    SongEvent *events = (SongEvent *)song->events->data;
    PortUse uses[FILE_PORTS] = {0}, taken[MAX_PORTS] = {0};
    bool has_notes = false;
    for (guint i = 0; i < song->events->len; i++) {
        const SongEvent *event = &events[i];
        const bool has_channel = song_event_has_channel(event);
        const PortUse use = {(uint16_t)(has_channel << (event->midi[0] & MIDI_CHANNEL_MASK)),
                             song_event_starts_note(event), !has_channel};
        uses[event->port] = joined(uses[event->port], use);
        has_notes |= use.has_notes;
    }
    const size_t usual = default_port(uses);
    uses[usual] = joined(uses[usual], uses[UNDECLARED_PORT]);

    uint8_t places[FILE_PORTS] = {0};
    bool all_fit = true;
    for (size_t port = 0; port < UNDECLARED_PORT; port++) {
        size_t place = 0;
        while (place < MAX_PORTS && !can_share(taken[place], uses[port])) {
            place++;
        }
        if (has_notes && !uses[port].has_notes) {
            places[port] = MAX_PORTS; /* Nothing there can be heard. */
        } else if (is_used(uses[port])) {
            all_fit &= place < MAX_PORTS;
            places[port] = (uint8_t)MIN(place, MAX_PORTS - 1);
            taken[places[port]] = joined(taken[places[port]], uses[port]);
        }
    }
    places[UNDECLARED_PORT] = places[usual];

    guint kept = 0;
    for (guint i = 0; i < song->events->len; i++) {
        events[i].port = places[events[i].port];
        events[kept] = events[i];
        kept += events[i].port < MAX_PORTS;
    }
    g_array_set_size(song->events, kept);
    return all_fit;
}
