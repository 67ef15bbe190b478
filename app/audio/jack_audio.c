/* Audio and MIDI through JACK, or through PipeWire's library of the same name. */
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/audio/jack_client.h"
#include "app/audio/jack_listing.h"
#include "app/audio/jack_sources.h"
#include "app/audio/jack_transport.h"
#include "app/audio/pipewire.h"
#include "app/realtime/clock.h"
#include "app/realtime/thread.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"

/* Closing a client can cancel its process thread at any instruction. The gate makes sure that the
 * thread is not inside the engine then. */
typedef enum {
    GATE_CLOSED,
    GATE_OPEN,
    GATE_IN_USE,
} Gate;

typedef struct {
    AudioSettings settings;
    AudioClient client;
    JackPorts jack;
    JackWiring *wiring;
    JackSources *sources;
    bool needs_speakers, needs_microphones, is_unsettled, has_new_ports;
    bool is_period_ours; /* Rather than the environment's. */
    jack_nframes_t expected_rate_hz;

    _Atomic Gate gate;
    atomic_bool is_gone, has_changed, has_lost_port, is_mono;
    atomic_bool has_inputs; /* Whether the process thread may use their ports. */
    atomic_uint xruns;
    _Atomic pid_t process_thread;

    /* The process thread's. */
    float mono_share; /* Glides from 0 to 1 while both outputs feed one speaker. */
} JackAudio;

/* The server adds up what feeds one port, and the sum could clip. */
static void halve_for_mono(JackAudio *audio, const AudioBlock *block)
{
    static const double GLIDE_S = 0.01;
    double step = (atomic_load(&audio->is_mono) ? 1 : -1) / (GLIDE_S * block->rate_hz);
    for (size_t i = 0; i < block->frames && (step > 0 || audio->mono_share > 0); i++) {
        audio->mono_share = (float)clamp((double)audio->mono_share + step, 0, 1);
        block->outputs.left[i] *= 1 - audio->mono_share / 2;
        block->outputs.right[i] *= 1 - audio->mono_share / 2;
    }
}

static void read_inputs(JackAudio *audio, jack_nframes_t frames, double rate_hz)
{
    const float *left = jack_port_get_buffer(audio->jack.ports[PORT_IN_LEFT], frames);
    const float *right = jack_port_get_buffer(audio->jack.ports[PORT_IN_RIGHT], frames);
    if (left && right) {
        input_queue_write(audio->client.input, left, right, frames, rate_hz);
    }
}

static int process(jack_nframes_t frames, void *context)
{
    JackAudio *audio = context;
    /* Not in JACK's callback for a new thread, which its other threads call too. */
    if (!atomic_load(&audio->process_thread)) {
        atomic_store(&audio->process_thread, gettid());
    }
    atomic_fetch_add(&audio->jack.cycles, 1);
    AudioBlock block = {.frames = frames, .time_s = clock_now_s()};
    float *buffers[PORT_COUNT] = {0};
    for (size_t port = PORT_LEFT; port < PORT_IN_LEFT && audio->jack.ports[port]; port++) {
        buffers[port] = jack_port_get_buffer(audio->jack.ports[port], frames);
    }
    Gate open = GATE_OPEN;
    if (frames > 0 && buffers[PORT_LEFT] && buffers[PORT_RIGHT] &&
        atomic_compare_exchange_strong(&audio->gate, &open, GATE_IN_USE)) {
        block.outputs.left = buffers[PORT_LEFT];
        block.outputs.right = buffers[PORT_RIGHT];
        memcpy(block.outputs.strings, buffers + PORT_FIRST_STRING, sizeof block.outputs.strings);
        block.rate_hz = jack_get_sample_rate(audio->jack.client);
        jack_sources_read(audio->sources, &block);
        block.transport = jack_read_transport(audio->jack.client, block.rate_hz);
        if (atomic_load(&audio->has_inputs)) {
            read_inputs(audio, frames, block.rate_hz);
        }
        audio->client.process(audio->client.context, &block);
        halve_for_mono(audio, &block);
        atomic_store(&audio->gate, GATE_OPEN);
        return 0;
    }
    for (size_t port = PORT_LEFT; port < PORT_COUNT; port++) {
        if (buffers[port]) {
            memset(buffers[port], 0, frames * sizeof(float));
        }
    }
    return 0;
}

/* Notifications may make no call to the server, so they only leave word for tend(). */

static void on_shutdown(void *context)
{
    atomic_store(&((JackAudio *)context)->is_gone, true);
}

static void on_shutdown_with_reason(jack_status_t status, const char *reason, void *context)
{
    (void)status;
    (void)reason;
    on_shutdown(context);
}

static int on_xrun(void *context)
{
    atomic_fetch_add(&((JackAudio *)context)->xruns, 1);
    return 0;
}

static void on_port(jack_port_id_t port, int is_registered, void *context)
{
    (void)port;
    JackAudio *audio = context;
    if (!is_registered) {
        atomic_store(&audio->has_lost_port, true);
    }
    atomic_store(&audio->has_changed, true);
}

static void on_connection(jack_port_id_t from, jack_port_id_t to, int is_connected, void *context)
{
    (void)from;
    (void)to;
    (void)is_connected;
    atomic_store(&((JackAudio *)context)->has_changed, true);
}

/* PipeWire would give 1024 frames. It takes the wish as a duration, so it must know the rate, and
 * rounds down to a power of two. A wish that is made for 44.1 kHz therefore holds at 48 kHz too,
 * while the other way round the period would be halved whenever a song took the graph there. */
static void ask_for_period(JackAudio *audio, jack_nframes_t rate_hz)
{
    int frames = audio->settings.period_frames;
    char latency[32];
    snprintf(latency, sizeof latency, "%d/%u", frames > 0 ? frames : DEFAULT_PERIOD_FRAMES,
             rate_hz % 48000 == 0 ? rate_hz / 48000 * 44100 : rate_hz);
    setenv("PIPEWIRE_LATENCY", latency, true);
    audio->expected_rate_hz = rate_hz;
}

static void *create(const AudioSettings *settings, AudioClient client)
{
    JackAudio *audio = ALLOCATE(JackAudio, 1);
    audio->settings = *settings;
    audio->client = client;
    audio->wiring = jack_wiring_create(&audio->jack, settings->device);
    audio->sources = jack_sources_create(&audio->jack, audio->wiring);

    audio->is_period_ours = settings->period_frames > 0 || !getenv("PIPEWIRE_LATENCY");
    if (audio->is_period_ours) {
        ask_for_period(audio, DEFAULT_RATE_HZ);
    }
    return audio;
}

static void destroy(void *driver)
{
    JackAudio *audio = driver;
    jack_sources_destroy(audio->sources);
    jack_wiring_destroy(audio->wiring);
    free(audio);
}

static void close_driver(void *driver)
{
    JackAudio *audio = driver;
    Gate seen = GATE_OPEN;
    while (!atomic_compare_exchange_strong(&audio->gate, &seen, GATE_CLOSED) &&
           seen == GATE_IN_USE) {
        seen = GATE_OPEN;
        clock_sleep(1e-4);
    }
    jack_leave(audio->jack.client);
    jack_wiring_suspend(audio->wiring);
    atomic_store(&audio->has_inputs, false);
    audio->jack.ports[PORT_IN_LEFT] = audio->jack.ports[PORT_IN_RIGHT] = NULL;
    jack_sources_suspend(audio->sources);
}

static bool register_ports(JackAudio *audio)
{
    static const char *const NAMES[] = {"midi_in", "out_left", "out_right"};
    size_t count = audio->settings.has_string_outputs ? PORT_IN_LEFT : PORT_FIRST_STRING;
    for (size_t port = 0; port < count; port++) {
        g_autofree char *name = port < PORT_FIRST_STRING
                                    ? g_strdup(NAMES[port])
                                    : g_strdup_printf("string_%zu", port - PORT_FIRST_STRING + 1);
        bool is_midi = port == PORT_MIDI;
        audio->jack.ports[port] = jack_port_register(
            audio->jack.client, name, is_midi ? JACK_DEFAULT_MIDI_TYPE : JACK_DEFAULT_AUDIO_TYPE,
            (is_midi ? JackPortIsInput : JackPortIsOutput) | JackPortIsTerminal, 0);
        if (!audio->jack.ports[port]) {
            return false;
        }
    }
    return true;
}

static void describe(JackAudio *audio, AudioState *state)
{
    jack_latency_range_t latency;
    jack_port_get_latency_range(audio->jack.ports[PORT_LEFT], JackPlaybackLatency, &latency);
    pid_t thread = atomic_load(&audio->process_thread);
    *state = (AudioState){
        .rate_hz = jack_get_sample_rate(audio->jack.client),
        .period_frames = jack_get_buffer_size(audio->jack.client),
        .latency_frames = latency.max,
        .xruns = atomic_load(&audio->xruns),
        .is_realtime = thread && thread_is_realtime(thread),
    };
    g_strlcpy(state->driver, pipewire_is_the_library() ? "PipeWire" : "JACK", sizeof state->driver);
    const char *speaker = jack_wiring_peer(audio->wiring, PORT_LEFT);
    snprintf(state->device, sizeof state->device, "%.*s", (int)strcspn(speaker, ":"), speaker);
}

static bool join(JackAudio *audio, Error *error)
{
    const char *name = audio->settings.name ? audio->settings.name : "soundhole";
    jack_client_t *client = audio->jack.client = jack_settle(name, error);
    if (!client) {
        return false;
    }
    atomic_store(&audio->is_gone, false);
    atomic_store(&audio->process_thread, 0);
    jack_set_process_callback(client, process, audio);
    jack_set_xrun_callback(client, on_xrun, audio);
    jack_set_port_registration_callback(client, on_port, audio);
    jack_set_port_connect_callback(client, on_connection, audio);
    /* PipeWire calls only the first of these, and JACK only the second. */
    jack_on_shutdown(client, on_shutdown, audio);
    jack_on_info_shutdown(client, on_shutdown_with_reason, audio);
    if (!register_ports(audio)) {
        close_driver(audio);
        return error_set(error, "the JACK server has no room for more ports");
    }
    return true;
}

static bool activate(JackAudio *audio, Error *error)
{
    return jack_activate(audio->jack.client) == 0 ||
           error_set(error, "the JACK server does not start the client");
}

/* Until a client has run, PipeWire answers with the rate that it asked for, and not the graph's. So
 * it runs, behind the closed gate. */
static bool join_and_learn_rate(JackAudio *audio, Error *error)
{
    static const double PATIENCE_S = 0.5;
    if (!join(audio, error)) {
        return false;
    }
    if (pipewire_is_the_library()) {
        if (!activate(audio, error)) {
            close_driver(audio);
            return false;
        }
        double start_s = clock_now_s();
        while (!atomic_load(&audio->process_thread) && clock_now_s() - start_s < PATIENCE_S) {
            clock_sleep(5e-4);
        }
    }
    return true;
}

static bool open_driver(void *driver, AudioState *state, Error *error)
{
    JackAudio *audio = driver;
    if (!join_and_learn_rate(audio, error)) {
        return false;
    }
    jack_nframes_t rate_hz = jack_get_sample_rate(audio->jack.client);
    if (pipewire_is_the_library() && audio->is_period_ours && rate_hz != audio->expected_rate_hz) {
        close_driver(audio);
        ask_for_period(audio, rate_hz);
        if (!join_and_learn_rate(audio, error)) {
            return false;
        }
    }
    describe(audio, state);
    const char **speakers = jack_get_ports(audio->jack.client, NULL, JACK_DEFAULT_AUDIO_TYPE,
                                           JackPortIsInput | JackPortIsPhysical);
    state->is_dead_end = !speakers && pipewire_is_the_library() && !audio->settings.is_unconnected;
    jack_free((void *)speakers);
    return true;
}

static void rewire(JackAudio *audio)
{
    if (audio->needs_speakers) {
        audio->needs_speakers = !jack_wiring_add_speakers(audio->wiring);
    }
    if (audio->needs_microphones && atomic_load(&audio->has_inputs)) {
        audio->needs_microphones =
            !jack_wiring_add_microphones(audio->wiring, audio->settings.input);
    }
    audio->is_unsettled = jack_wiring_update(audio->wiring);
    audio->is_unsettled |= jack_sources_update(audio->sources);
    atomic_store(&audio->is_mono, jack_wiring_is_mono(audio->wiring));
}

static bool start(void *driver, Error *error)
{
    JackAudio *audio = driver;
    atomic_store(&audio->gate, GATE_OPEN);
    if (!pipewire_is_the_library() && !activate(audio, error)) {
        return false;
    }
    jack_wiring_notice(audio->wiring, false);
    audio->needs_speakers = !audio->settings.is_unconnected;
    rewire(audio);
    atomic_store(&audio->has_changed, true);
    return true;
}

static void open_inputs(JackAudio *audio)
{
    static const char *const NAMES[] = {"in_left", "in_right"};
    jack_port_t **ports = &audio->jack.ports[PORT_IN_LEFT];
    for (size_t side = 0; side < 2; side++) {
        if (!ports[side]) {
            ports[side] =
                jack_port_register(audio->jack.client, NAMES[side], JACK_DEFAULT_AUDIO_TYPE,
                                   JackPortIsInput | JackPortIsTerminal, 0);
        }
    }
    audio->needs_microphones = !audio->settings.is_unconnected || audio->settings.input;
    atomic_store(&audio->has_inputs, ports[0] && ports[1]);
    atomic_store(&audio->has_changed, true);
}

static void close_inputs(JackAudio *audio)
{
    atomic_store(&audio->has_inputs, false);
    if (atomic_load(&audio->gate) == GATE_IN_USE) {
        return; /* That cycle may still read them. */
    }
    for (size_t port = PORT_IN_LEFT; port < PORT_COUNT; port++) {
        if (audio->jack.ports[port]) {
            jack_port_unregister(audio->jack.client, g_steal_pointer(&audio->jack.ports[port]));
        }
    }
    jack_wiring_suspend_inputs(audio->wiring);
}

static InputState tend_inputs(JackAudio *audio)
{
    InputState state = {0};
    if (!input_queue_is_wanted(audio->client.input)) {
        close_inputs(audio);
        return state;
    }
    if (!atomic_load(&audio->has_inputs)) {
        open_inputs(audio);
    }
    const char *left = jack_wiring_peer(audio->wiring, PORT_IN_LEFT);
    g_strlcpy(state.source, *left ? left : jack_wiring_peer(audio->wiring, PORT_IN_RIGHT),
              sizeof state.source);
    if (!atomic_load(&audio->has_inputs)) {
        g_strlcpy(state.problem, "the JACK server has no room for more ports",
                  sizeof state.problem);
    } else if (!*state.source && !audio->is_unsettled && !atomic_load(&audio->has_changed)) {
        snprintf(state.problem, sizeof state.problem, "nothing is connected to %s",
                 jack_port_name(audio->jack.ports[PORT_IN_LEFT]));
    }
    return state;
}

static bool tend(void *driver, AudioState *state, Error *error)
{
    JackAudio *audio = driver;
    if (atomic_load(&audio->is_gone)) {
        return error_set(error, "the JACK server has stopped");
    }
    bool has_changed = atomic_exchange(&audio->has_changed, false);
    if (has_changed) {
        jack_wiring_notice(audio->wiring, atomic_exchange(&audio->has_lost_port, false));
    }
    if (has_changed || audio->is_unsettled) {
        rewire(audio);
    }
    audio->has_new_ports |= has_changed;
    describe(audio, state);
    state->input = tend_inputs(audio);
    return true;
}

static void connect_midi(void *driver, MidiPortFilter *wants, void *context)
{
    JackAudio *audio = driver;
    if (audio->has_new_ports) {
        audio->has_new_ports = false;
        jack_wiring_add_midi(audio->wiring, wants, context);
        rewire(audio);
    }
}

static void choose_midi(void *driver, MidiPortFilter *wants, void *context, bool keeps_programs)
{
    JackAudio *audio = driver;
    jack_wiring_choose_midi(audio->wiring, wants, context, keeps_programs);
    audio->has_new_ports = true;
    connect_midi(audio, wants, context);
}

static bool change_period(void *driver, int frames)
{
    JackAudio *audio = driver;
    if (!pipewire_is_the_library() && frames > 0) {
        jack_set_buffer_size(audio->jack.client, (jack_nframes_t)frames);
    }
    return !pipewire_is_the_library();
}

static void midi_sources(void *driver, GPtrArray *names)
{
    jack_wiring_midi_sources(((JackAudio *)driver)->wiring, names);
}

const AudioDriver JACK_DRIVER = {
    .list_outputs = jack_list_outputs,
    .list_inputs = jack_list_inputs,
    .create = create,
    .destroy = destroy,
    .open = open_driver,
    .start = start,
    .tend = tend,
    .close = close_driver,
    .list_midi = jack_list_midi,
    .connect_midi = connect_midi,
    .choose_midi = choose_midi,
    .change_period = change_period,
    .midi_sources = midi_sources,
};
