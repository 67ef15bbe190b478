#include "app/audio/jack_sources.h"

#include <jack/midiport.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/midi/echoes.h"
#include "engine/midi/greeting.h"
#include "engine/midi/midi_stream.h"

enum {
    MOST_TRIES = 20,
    SUSTAIN = MIDI_VALUES, /* Is held as a key is. */
};

/* For each key, a bit for each channel. */
typedef struct {
    uint16_t at[MIDI_VALUES + 1];
} Held;

typedef struct {
    char *peer; /* NULL while it is free. */
    int tries_left;
    _Atomic(jack_port_t *) port;
    atomic_uint losses;

    /* The process thread's. */
    MidiStream stream;
    Greeting greeting;
    unsigned losses_heard;
    void *buffer;
    uint32_t next;
    bool is_told_apart;
    Held early; /* What it may have pressed before that, in the first one's name. */
} Source;

struct JackSources {
    const JackPorts *jack;
    const JackWiring *wiring;
    Source at[AUDIO_DRIVER_SOURCES];

    /* The process thread's. */
    unsigned arrivals_heard;
    Held held; /* By the first. */
    Echoes echoes;
    size_t count;
    Event events[MAX_DRIVER_EVENTS];
};

JackSources *jack_sources_create(const JackPorts *ports, const JackWiring *wiring)
{
    JackSources *sources = ALLOCATE(JackSources, 1);
    sources->jack = ports;
    sources->wiring = wiring;
    jack_sources_suspend(sources);
    return sources;
}

void jack_sources_destroy(JackSources *sources)
{
    jack_sources_suspend(sources);
    free(sources);
}

void jack_sources_suspend(JackSources *sources)
{
    sources->held = (Held){0};
    for (size_t index = 0; index < AUDIO_DRIVER_SOURCES; index++) {
        g_free(sources->at[index].peer);
        memset(&sources->at[index], 0, sizeof(Source));
        sources->at[index].stream.source = (SourceId)index;
    }
}

/* Connections */

static void take_in(JackSources *sources, const char *peer)
{
    Source *vacant = NULL;
    for (size_t index = AUDIO_DRIVER_SOURCES; index-- > 0;) {
        if (g_strcmp0(sources->at[index].peer, peer) == 0) {
            return;
        }
        vacant = sources->at[index].peer ? vacant : &sources->at[index];
    }
    if (vacant) { /* Any more count as the first. */
        vacant->peer = g_strdup(peer);
        vacant->tries_left = vacant == sources->at ? 0 : MOST_TRIES;
    }
}

static bool tell_apart(JackSources *sources, size_t index)
{
    jack_client_t *client = sources->jack->client;
    Source *source = &sources->at[index];
    if (!source->port) {
        g_autofree char *name = g_strdup_printf("controller_%zu", index + 1);
        source->port = jack_port_register(client, name, JACK_DEFAULT_MIDI_TYPE,
                                          JackPortIsInput | JackPortIsTerminal, 0);
    }
    return source->port && jack_connect(client, source->peer, jack_port_name(source->port)) == 0;
}

bool jack_sources_update(JackSources *sources)
{
    g_autoptr(GPtrArray) peers = g_ptr_array_new_with_free_func(g_free);
    jack_wiring_midi_sources(sources->wiring, peers);
    for (guint index = 0; index < peers->len; index++) {
        char *names = peers->pdata[index];
        names[strcspn(names, "\n")] = '\0';
    }
    for (Source *source = sources->at; source < sources->at + AUDIO_DRIVER_SOURCES; source++) {
        if (source->peer &&
            !g_ptr_array_find_with_equal_func(peers, source->peer, g_str_equal, NULL)) {
            if (source->port) {
                jack_port_disconnect(sources->jack->client, source->port);
            }
            g_clear_pointer(&source->peer, g_free);
            source->tries_left = 0;
            source->losses++;
        }
    }
    for (guint index = 0; index < peers->len; index++) {
        take_in(sources, peers->pdata[index]);
    }
    bool is_unsettled = false;
    for (size_t index = 0; index < AUDIO_DRIVER_SOURCES; index++) {
        int *tries_left = &sources->at[index].tries_left;
        *tries_left = *tries_left == 0 || tell_apart(sources, index) ? 0 : *tries_left - 1;
        is_unsettled |= *tries_left > 0;
    }
    return is_unsettled;
}

/* Reading */

static void lose(JackSources *sources, size_t index, uint32_t frame)
{
    sources->events[sources->count++] =
        (Event){.frame = frame, .type = EVENT_SOURCE_LOST, .source = (SourceId)index};
}

static void begin_block(JackSources *sources, const AudioBlock *block)
{
    const unsigned arrivals = jack_wiring_midi_arrivals(sources->wiring);
    for (size_t index = 0; index < AUDIO_DRIVER_SOURCES; index++) {
        Source *source = &sources->at[index];
        const unsigned losses = source->losses;
        if (losses != source->losses_heard) {
            source->losses_heard = losses;
            source->stream = (MidiStream){.source = (SourceId)index};
            source->is_told_apart = false;
            lose(sources, index, 0);
        } else {
            sources->count +=
                midi_stream_wait(&source->stream, (double)block->frames / block->rate_hz,
                                 &sources->events[sources->count]);
        }
        if (arrivals != sources->arrivals_heard) {
            greeting_expect(&source->greeting, block->time_s);
        }
        jack_port_t *port = source->port;
        source->buffer = port ? jack_port_get_buffer(port, (jack_nframes_t)block->frames) : NULL;
        source->next = 0;
    }
    sources->arrivals_heard = arrivals;
}

static bool has_sent(Source *source, const jack_midi_event_t *message)
{
    jack_midi_event_t own = {0};
    while (source->buffer && source->next < jack_midi_get_event_count(source->buffer) &&
           jack_midi_event_get(&own, source->buffer, source->next) == 0 &&
           own.time <= message->time) {
        if (own.time == message->time) {
            const bool is_same =
                own.size == message->size && memcmp(own.buffer, message->buffer, own.size) == 0;
            source->next += is_same;
            return is_same;
        }
        source->next++;
    }
    return false;
}

static Source *sender_of(JackSources *sources, const jack_midi_event_t *message)
{
    for (Source *source = sources->at + 1; source < sources->at + AUDIO_DRIVER_SOURCES; source++) {
        if (has_sent(source, message)) {
            if (!source->is_told_apart) {
                source->is_told_apart = true;
                source->early = sources->held;
                sources->at[0].stream.is_sensing = false; /* That may have been this one's too. */
            }
            return source;
        }
    }
    return sources->at;
}

/* For a moment after it is connected, a controller passes for the first. What it has pressed in
 * that time must be released in the same name. */
static void follow_keys(JackSources *sources, Source *source, Event *event)
{
    const int kind = event->type == EVENT_MIDI ? event->midi[0] & MIDI_KIND_MASK : 0;
    const bool is_pedal = kind == MIDI_CC && event->midi[1] == CC_SUSTAIN;
    if (!is_pedal && kind != MIDI_NOTE_ON && kind != MIDI_NOTE_OFF) {
        return;
    }
    const size_t key = is_pedal ? SUSTAIN : event->midi[1] & MIDI_MAX;
    const uint16_t bit = (uint16_t)(1U << (event->midi[0] & MIDI_CHANNEL_MASK));
    const bool is_press = kind != MIDI_NOTE_OFF && event->midi[2] >= (is_pedal ? MIDI_CENTER : 1);
    uint16_t *held = &sources->held.at[key];
    if (!is_press && source->early.at[key] & *held & bit) {
        event->source = 0;
    }
    source->early.at[key] &= (uint16_t)~bit;
    if (event->source == 0) {
        *held = is_press ? *held | bit : *held & (uint16_t)~bit;
    }
}

/* False if there was no room for all of it. */
static bool read_message(JackSources *sources, const jack_midi_event_t *message, double time_s)
{
    Source *source = sender_of(sources, message);
    for (size_t byte = 0; byte < message->size; byte++) {
        Event event;
        if ((midi_stream_read(&source->stream, message->buffer[byte], &event) ||
             midi_stream_read_clock(&source->stream, message->buffer[byte], &event)) &&
            !greeting_swallows(&source->greeting, &event, time_s) &&
            !echoes_include(&sources->echoes, event.source, &event, time_s)) {
            if (sources->count == MAX_DRIVER_EVENTS - AUDIO_DRIVER_SOURCES) {
                return false;
            }
            follow_keys(sources, source, &event);
            event.frame = message->time;
            sources->events[sources->count++] = event;
        }
    }
    return true;
}

void jack_sources_read(JackSources *sources, AudioBlock *block)
{
    void *buffer =
        jack_port_get_buffer(sources->jack->ports[PORT_MIDI], (jack_nframes_t)block->frames);
    if (!buffer) {
        return;
    }
    sources->count = 0;
    begin_block(sources, block);
    bool has_overflowed = jack_midi_get_lost_event_count(buffer) > 0;
    const uint32_t count = jack_midi_get_event_count(buffer);
    jack_midi_event_t message;
    for (uint32_t i = 0; i < count && jack_midi_event_get(&message, buffer, i) == 0; i++) {
        has_overflowed |=
            !read_message(sources, &message, block->time_s + message.time / block->rate_hz);
    }
    for (size_t index = 0; has_overflowed && index < AUDIO_DRIVER_SOURCES; index++) {
        lose(sources, index,
             (uint32_t)block->frames - 1); /* A note-off may be among what was lost. */
    }
    block->events = sources->events;
    block->event_count = sources->count;
}
