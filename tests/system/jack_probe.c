#include "tests/system/jack_probe.h"

#include <jack/midiport.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "app/audio/jack_client.h"
#include "app/realtime/ring.h"
#include "engine/midi/midi_stream.h"
#include "tests/system/patience.h"

enum {
    EARS = 2,
    MAX_FRAMES = 120 * 48000,
    MAX_MESSAGES = 1 << 15,
};

typedef struct {
    size_t frame;
    uint8_t bytes[3];
} Message;

/* Two clients, so that the graph has no loop: keys, program and ears run in that order. */
static struct {
    jack_client_t *keys, *ears;
    _Atomic(jack_port_t *) keys_port, ear_ports[EARS];
    double rate_hz;
    float *recording[EARS];
    atomic_size_t frames, last_sent_frame;
    atomic_bool should_stall, is_stalled;
    Ring *messages;
    Signal heard;
} probe;

static jack_client_t *join_server(const char *name)
{
    Error error;
    jack_client_t *client;
    WAIT_UNTIL((client = jack_join(name, &error)));
    return client;
}

bool probe_finds_server(void)
{
    Error error;
    jack_client_t *client = jack_join("knock", &error);
    return client && jack_client_close(client) == 0;
}

static int play(jack_nframes_t frames, void *context)
{
    (void)context;
    if (!probe.keys_port) {
        return 0;
    }
    void *buffer = jack_port_get_buffer(probe.keys_port, frames);
    jack_midi_clear_buffer(buffer);
    size_t start = atomic_load(&probe.frames);
    size_t frame = start;
    const Message *next;
    while ((next = ring_peek(probe.messages)) && next->frame < start + frames) {
        frame = next->frame > frame ? next->frame : frame;
        if (jack_midi_event_write(buffer, (jack_nframes_t)(frame - start), next->bytes,
                                  1 + midi_data_size(next->bytes[0])) != 0) {
            break;
        }
        atomic_store(&probe.last_sent_frame, frame);
        ring_pop(probe.messages);
    }
    return 0;
}

static int listen(jack_nframes_t frames, void *context)
{
    (void)context;
    while (probe.should_stall) {
        probe.is_stalled = true;
        clock_sleep(0.001);
    }
    probe.is_stalled = false;
    size_t start = atomic_load(&probe.frames);
    if (probe.ear_ports[EARS - 1] && start + frames <= MAX_FRAMES) {
        for (size_t ear = 0; ear < EARS; ear++) {
            memcpy(probe.recording[ear] + start, jack_port_get_buffer(probe.ear_ports[ear], frames),
                   frames * sizeof(float));
        }
        atomic_store(&probe.frames, start + frames);
    }
    return 0;
}

/* Both clients start before they have ports, so that nothing can connect to them too early. */
void probe_plug_keys(bool is_physical)
{
    probe.keys = join_server("keys");
    probe.keys_port = NULL;
    jack_set_process_callback(probe.keys, play, NULL);
    assert_int_equal(jack_activate(probe.keys), 0);
    probe.keys_port =
        jack_port_register(probe.keys, "out", JACK_DEFAULT_MIDI_TYPE,
                           JackPortIsOutput | (is_physical ? JackPortIsPhysical : 0), 0);
}

void probe_unplug_keys(void)
{
    if (probe.keys) {
        jack_client_close(probe.keys);
        probe.keys = NULL;
    }
}

void probe_open(void)
{
    probe_close();
    probe.ears = join_server("ears");
    probe.rate_hz = jack_get_sample_rate(probe.ears);
    probe.messages = ring_create(MAX_MESSAGES, sizeof(Message));
    atomic_store(&probe.frames, 0);
    probe.ear_ports[EARS - 1] = NULL;
    jack_set_process_callback(probe.ears, listen, NULL);
    assert_int_equal(jack_activate(probe.ears), 0);
    for (size_t ear = 0; ear < EARS; ear++) {
        probe.recording[ear] = calloc(MAX_FRAMES, sizeof(float));
        probe.ear_ports[ear] = jack_port_register(probe.ears, ear == 0 ? "in_1" : "in_2",
                                                  JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
    }
    probe_plug_keys(false);
}

void probe_close(void)
{
    if (!probe.ears) {
        return;
    }
    probe_resume();
    probe_unplug_keys();
    jack_client_close(probe.ears);
    probe.ears = NULL;
    ring_destroy(probe.messages);
    signal_free(&probe.heard);
    for (size_t ear = 0; ear < EARS; ear++) {
        free(probe.recording[ear]);
    }
}

bool probe_is_connected(const char *from, const char *to)
{
    jack_port_t *port = jack_port_by_name(probe.ears, from);
    const char **peers = port ? jack_port_get_all_connections(probe.ears, port) : NULL;
    bool is_connected = false;
    for (size_t i = 0; peers && peers[i]; i++) {
        is_connected |= strcmp(peers[i], to) == 0;
    }
    jack_free((void *)peers);
    return is_connected;
}

static bool try_to_connect(const char *from, const char *to)
{
    if (jack_port_by_name(probe.ears, from) && jack_port_by_name(probe.ears, to)) {
        jack_connect(probe.ears, from, to);
    }
    return probe_is_connected(from, to);
}

void probe_connect(const char *from, const char *to)
{
    WAIT_UNTIL(probe_is_connected(from, to) || try_to_connect(from, to));
}

void probe_attach(void)
{
    probe_connect("soundhole:out_left", PROBE_LEFT);
    probe_connect("soundhole:out_right", PROBE_RIGHT);
    probe_connect(PROBE_KEYS, "soundhole:midi_in");
}

jack_client_t *probe_client(void)
{
    return probe.ears;
}

void probe_stall(void)
{
    probe.should_stall = true;
    WAIT_UNTIL(probe.is_stalled);
}

void probe_resume(void)
{
    probe.should_stall = false;
}

void probe_add_port(const char *name, const char *type, unsigned long flags)
{
    assert_non_null(jack_port_register(probe.ears, name, type, flags, 0));
}

static size_t frames_in(double time_s)
{
    return (size_t)llround(time_s * probe.rate_hz);
}

double probe_now_s(void)
{
    return (double)atomic_load(&probe.frames) / probe.rate_hz;
}

void probe_wait_until(double time_s)
{
    WAIT_UNTIL(atomic_load(&probe.frames) > frames_in(time_s));
}

void probe_send_at(double time_s, int status, int first, int second)
{
    Message message = {frames_in(time_s), {(uint8_t)status, (uint8_t)first, (uint8_t)second}};
    WAIT_UNTIL(ring_push(probe.messages, &message));
}

double probe_send(int status, int first, int second)
{
    probe_send_at(0, status, first, second);
    WAIT_UNTIL(ring_space(probe.messages) == MAX_MESSAGES);
    return (double)atomic_load(&probe.last_sent_frame) / probe.rate_hz;
}

const Signal *probe_hear(size_t ear, double start_s, double length_s)
{
    probe_wait_until(start_s + length_s);
    signal_free(&probe.heard);
    probe.heard = signal_silent(frames_in(length_s), probe.rate_hz);
    const float *samples = probe.recording[ear] + frames_in(start_s);
    for (size_t i = 0; i < probe.heard.length; i++) {
        probe.heard.samples[i] = samples[i];
    }
    return &probe.heard;
}
