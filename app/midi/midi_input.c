#include "app/midi/midi_input.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "app/midi/midi_driver.h"
#include "app/realtime/clock.h"
#include "app/realtime/thread.h"
#include "engine/base/memory.h"
#include "engine/midi/echoes.h"
#include "engine/midi/greeting.h"

struct MidiInput {
    MidiSettings settings;
    MidiQueue *queue;
    const MidiDriver *driver;
    void *back_end;
    pthread_t thread;
    atomic_bool should_stop, should_connect;
    MidiStream streams[MAX_MIDI_DEVICES];
    Greeting greetings[MAX_MIDI_DEVICES];
    Echoes echoes;

    pthread_mutex_t lock; /* For the rest. It is held while the back end connects. */
    GPtrArray *names, *keys;
    char *heard_elsewhere;
};

char **midi_names_copy(const char *const *names)
{
    g_autoptr(GStrvBuilder) copy = g_strv_builder_new();
    for (size_t index = 0; names && names[index]; index++) {
        g_strv_builder_add(copy, names[index]);
    }
    return names ? g_strv_builder_end(copy) : NULL;
}

const char *midi_input_client_name(const MidiInput *input)
{
    return input->settings.name ? input->settings.name : "soundhole";
}

static char *letters_and_digits(const char *text)
{
    char *kept = g_ascii_strdown(text, -1);
    size_t length = 0;
    for (const char *at = kept; *at; at++) {
        if (g_ascii_isalnum(*at) || (unsigned char)*at > 0x7f) {
            kept[length++] = *at;
        }
    }
    kept[length] = '\0';
    return kept;
}

bool midi_name_contains(const char *name, const char *part)
{
    g_autofree char *plain_name = letters_and_digits(name);
    g_autofree char *plain_part = letters_and_digits(part);
    return *plain_part && strstr(plain_name, plain_part);
}

/* A Fishman TriplePlay's second port, which repeats its first, is for the maker's editor. */
static bool is_mirror(const char *name)
{
    return midi_name_contains(name, "TP Control");
}

bool midi_settings_want(const MidiSettings *settings, const char *name, bool is_device)
{
    for (const char *const *part = settings->devices; part && *part; part++) {
        if (midi_name_contains(name, *part) &&
            (!is_mirror(name) || midi_name_contains(*part, "Control"))) {
            return true;
        }
    }
    return is_device && !settings->devices && !is_mirror(name);
}

/* What a back end calls. */

static MidiStream fresh_stream(size_t device)
{
    return (MidiStream){.source = (SourceId)(FIRST_DEVICE_SOURCE + device)};
}

void midi_input_receive(MidiInput *input, size_t device, const uint8_t *bytes, size_t size,
                        double time_s)
{
    for (size_t i = 0; i < size; i++) {
        Event event;
        if ((midi_stream_read(&input->streams[device], bytes[i], &event) ||
             midi_stream_read_clock(&input->streams[device], bytes[i], &event)) &&
            !greeting_swallows(&input->greetings[device], &event, time_s) &&
            !echoes_include(&input->echoes, device, &event, time_s)) {
            midi_queue_push(input->queue, &event, time_s);
        }
    }
}

void midi_input_meet(MidiInput *input, size_t device)
{
    greeting_expect(&input->greetings[device], clock_now_s());
}

void midi_input_lose(MidiInput *input, size_t device)
{
    input->streams[device] = fresh_stream(device);
    Event lost = {.type = EVENT_SOURCE_LOST, .source = input->streams[device].source};
    midi_queue_push(input->queue, &lost, clock_now_s());
}

bool midi_input_wants(MidiInput *input, const char *name, bool is_device)
{
    return midi_settings_want(&input->settings, name, is_device);
}

bool midi_input_must_yield(MidiInput *input, const char *key)
{
    return midi_name_contains(input->heard_elsewhere, key);
}

void midi_input_name_device(MidiInput *input, const char *name, const char *key)
{
    g_ptr_array_add(input->names, g_strdup(name));
    g_ptr_array_add(input->keys, g_strdup(key));
}

/* The thread. */

static void connect_devices(MidiInput *input)
{
    pthread_mutex_lock(&input->lock);
    g_ptr_array_set_size(input->names, 0);
    g_ptr_array_set_size(input->keys, 0);
    input->driver->connect(input->back_end);
    pthread_mutex_unlock(&input->lock);
}

/* A cable pulled from an interface shows only as the end of active sensing. */
static void watch_for_silence(MidiInput *input, double elapsed_s, double now_s)
{
    for (size_t device = 0; device < MAX_MIDI_DEVICES; device++) {
        Event lost;
        if (midi_stream_wait(&input->streams[device], elapsed_s, &lost)) {
            midi_queue_push(input->queue, &lost, now_s);
        }
    }
}

static void *run(void *context)
{
    static const double WATCH_INTERVAL_S = 0.02;
    static const double LONGEST_WAIT_S = 0.1; /* Any longer, and it was we who stalled. */
    MidiInput *input = context;
    thread_request_realtime(MIDI_PRIORITY);
    double watched_s = clock_now_s();
    Breath breath = {0};
    while (!atomic_load(&input->should_stop)) {
        thread_keep_breathing(&breath);
        bool has_changed = input->driver->read(input->back_end);
        if (atomic_exchange(&input->should_connect, false) || has_changed) {
            connect_devices(input);
        }
        double now_s = clock_now_s();
        if (now_s - watched_s > WATCH_INTERVAL_S) {
            watch_for_silence(input, MIN(now_s - watched_s, LONGEST_WAIT_S), now_s);
            midi_queue_flush(input->queue, now_s);
            watched_s = now_s;
        }
    }
    return NULL;
}

/* What the session calls. */

MidiInput *midi_input_open(const MidiSettings *settings, MidiQueue *queue, Error *error)
{
    MidiInput *input = ALLOCATE(MidiInput, 1);
    input->settings = *settings;
    input->queue = queue;
    input->driver = settings->choice == MIDI_PORTMIDI ? &PORTMIDI_DRIVER : &ALSA_MIDI_DRIVER;
    input->back_end = input->driver->open(input, error);
    if (!input->back_end) {
        free(input);
        return NULL;
    }
    for (size_t device = 0; device < MAX_MIDI_DEVICES; device++) {
        input->streams[device] = fresh_stream(device);
    }
    pthread_mutex_init(&input->lock, NULL);
    input->names = g_ptr_array_new_with_free_func(g_free);
    input->keys = g_ptr_array_new_with_free_func(g_free);
    input->heard_elsewhere = g_strdup("");
    connect_devices(input);
    input->thread = thread_start("soundhole-midi", run, input);
    return input;
}

void midi_input_close(MidiInput *input)
{
    atomic_store(&input->should_stop, true);
    pthread_join(input->thread, NULL);
    input->driver->close(input->back_end);
    for (size_t device = 0; device < MAX_MIDI_DEVICES; device++) {
        midi_input_lose(input, device);
    }
    g_ptr_array_unref(input->names);
    g_ptr_array_unref(input->keys);
    g_free(input->heard_elsewhere);
    pthread_mutex_destroy(&input->lock);
    free(input);
}

void midi_input_devices(MidiInput *input, GPtrArray *names)
{
    pthread_mutex_lock(&input->lock);
    for (guint i = 0; i < input->names->len; i++) {
        g_ptr_array_add(names, g_strdup(input->names->pdata[i]));
    }
    pthread_mutex_unlock(&input->lock);
}

bool midi_input_hears(MidiInput *input, const char *port_names)
{
    bool hears = false;
    pthread_mutex_lock(&input->lock);
    for (guint i = 0; i < input->keys->len && !hears; i++) {
        hears = midi_name_contains(port_names, input->keys->pdata[i]);
    }
    pthread_mutex_unlock(&input->lock);
    return hears;
}

void midi_input_yield_to(MidiInput *input, const char *port_names)
{
    pthread_mutex_lock(&input->lock);
    if (strcmp(port_names, input->heard_elsewhere) != 0) {
        g_free(input->heard_elsewhere);
        input->heard_elsewhere = g_strdup(port_names);
        atomic_store(&input->should_connect, true);
    }
    pthread_mutex_unlock(&input->lock);
}
