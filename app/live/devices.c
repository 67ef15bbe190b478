#include "app/live/devices.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/audio/pipewire.h"
#include "app/realtime/clock.h"
#include "app/realtime/thread.h"
#include "engine/base/memory.h"

enum {
    MAX_DRIVERS = 2
};

static const double RECONNECT_INTERVAL_S = 0.2;
static const double SEARCH_INTERVAL_S = 1; /* For a first device, which may never come. */
static const double MIDI_INTERVAL_S = 0.1;
static const double HINT_DELAY_S = 1; /* A desktop grants realtime priority a moment late. */

typedef struct {
    const AudioDriver *calls;
    void *self;
} Driver;

struct Devices {
    DevicesClient client;
    AudioSettings audio_settings;
    MidiSettings midi_settings;
    char **midi_names; /* What those point to. */
    MidiQueue *queue;

    Driver drivers[MAX_DRIVERS]; /* In the order in which they are tried. */
    size_t driver_count;
    const Driver *open;
    /* Once one has worked, only that is tried: ALSA would take the card from a restarting JACK. */
    const Driver *chosen;
    double tried_s, started_s, midi_tended_s;
    bool has_hinted;

    MidiInput *midi; /* NULL if MIDI comes from the audio driver alone. */
    Error midi_problem;
    DevicesState state;
};

__attribute__((format(printf, 2, 3))) static void notify(const Devices *devices, const char *format,
                                                         ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    devices->client.notify(devices->client.audio.context, text);
}

/* MIDI */

static bool wants_port(void *context, const char *names, bool is_device)
{
    Devices *devices = context;
    const MidiChoice choice = devices->midi_settings.choice;
    return (choice == MIDI_AUTO || choice == MIDI_JACK) &&
           midi_settings_want(&devices->midi_settings, names,
                              is_device && !midi_name_contains(names, MIDI_THROUGH)) &&
           !(devices->midi && midi_input_hears(devices->midi, names));
}

static void announce_missing(const Devices *devices, char **names, char **among, const char *news)
{
    for (; *names; names++) {
        if (!g_strv_contains((const void *)among, *names)) {
            notify(devices, "MIDI input %s: %s", news, *names);
        }
    }
}

/* The sequencer has the first choice of devices, since it can tell them apart, and outlives a
 * server. But it yields any device that is connected through the audio driver too. */
static void tend_midi(Devices *devices)
{
    const Driver *driver = devices->open;
    GPtrArray *names = g_ptr_array_new();
    if (driver && driver->calls->connect_midi) {
        driver->calls->connect_midi(driver->self, wants_port, devices);
        driver->calls->midi_sources(driver->self, names);
    }
    g_autoptr(GString) all_names = g_string_new("");
    for (guint i = 0; i < names->len; i++) {
        char *name = names->pdata[i];
        g_string_append(all_names, name);
        name[strcspn(name, "\n")] = '\0';
    }
    if (devices->midi) {
        midi_input_yield_to(devices->midi, all_names->str);
        midi_input_devices(devices->midi, names);
    }
    g_ptr_array_add(names, NULL);
    g_auto(GStrv) before = devices->state.midi_inputs;
    devices->state.midi_inputs = (char **)g_ptr_array_free(names, false);
    announce_missing(devices, before, devices->state.midi_inputs, "disconnected");
    announce_missing(devices, devices->state.midi_inputs, before, "connected");
    devices->midi_tended_s = clock_now_s();
}

/* Audio */

static void close_audio(Devices *devices)
{
    devices->open->calls->close(devices->open->self);
    devices->open = NULL;
    devices->state.has_audio = false;
}

static bool check_rate(double rate_hz, Error *error)
{
    return (rate_hz >= MIN_RATE_HZ && rate_hz <= MAX_RATE_HZ) ||
           error_set(error, "the device runs at %.0f Hz, outside %d to %d Hz", rate_hz, MIN_RATE_HZ,
                     MAX_RATE_HZ);
}

static bool open_driver(Devices *devices, const Driver *driver, Error *error)
{
    if (!driver->calls->open(driver->self, &devices->state.audio, error)) {
        return false;
    }
    devices->open = driver;
    if (!check_rate(devices->state.audio.rate_hz, error)) {
        close_audio(devices);
    }
    return devices->open;
}

/* On some desktops PipeWire runs for video alone, and the speakers are behind ALSA. */
static void look_for_speakers(Devices *devices, const Driver *next)
{
    AudioState state;
    Error ignored;
    if (next->calls->open(next->self, &state, &ignored)) {
        close_audio(devices);
        devices->open = next;
        devices->state.audio = state;
    }
}

bool devices_open(Devices *devices)
{
    devices->tried_s = clock_now_s();
    g_autoptr(GString) causes = g_string_new("");
    for (size_t i = 0; i < devices->driver_count; i++) {
        const Driver *driver = &devices->drivers[i];
        Error error;
        if (devices->chosen && devices->chosen != driver) {
            continue;
        }
        if (open_driver(devices, driver, &error)) {
            if (devices->state.audio.is_dead_end && !devices->chosen &&
                i + 1 < devices->driver_count) {
                look_for_speakers(devices, driver + 1);
            }
            return true;
        }
        g_string_append_printf(causes, "%s%s", causes->len > 0 ? "; " : "", error.message);
    }
    return error_set(&devices->state.problem,
                     "no audio device: %s. %s; `soundhole list devices` shows what there is",
                     causes->str,
                     pipewire_is_running() ? "Plug in a device, or choose another"
                                           : "Start JACK or PipeWire, or plug in a device");
}

static void announce_audio(const Devices *devices)
{
    const AudioState *audio = &devices->state.audio;
    notify(devices, "Playing through %s%s%s at %.0f Hz, %zu frames a period", audio->driver,
           *audio->device ? " to " : "", audio->device, audio->rate_hz, audio->period_frames);
}

bool devices_start(Devices *devices)
{
    const Driver *driver = devices->open;
    DevicesState *state = &devices->state;
    if (!driver->calls->start(driver->self, &state->problem) ||
        !driver->calls->tend(driver->self, &state->audio, &state->problem)) {
        close_audio(devices);
        return false;
    }
    devices->chosen = driver;
    devices->started_s = clock_now_s();
    state->has_audio = true;
    state->problem = (Error){0};
    announce_audio(devices);
    tend_midi(devices);
    return true;
}

static void give_hints(Devices *devices)
{
    const AudioSettings *settings = &devices->audio_settings;
    const AudioState *audio = &devices->state.audio;
    bool is_jack = devices->open->calls == &JACK_DRIVER;
    bool is_locked = memory_lock();
    if (!audio->is_realtime || !is_locked) {
        g_autofree char *text = g_strdup_printf(
            "Running without %s%s%s. If the sound drops out, allow your user \"rtprio 95\" and "
            "\"memlock unlimited\" in /etc/security/limits.d, and log in again",
            audio->is_realtime ? "" : "realtime priority",
            audio->is_realtime || is_locked ? "" : " and ", is_locked ? "" : "locked memory");
        devices->client.log(devices->client.audio.context, text);
    }
    if (!is_jack && settings->choice == AUDIO_AUTO && pipewire_lacks_library()) {
        notify(devices, "ALSA is second best here: " PIPEWIRE_ADVICE);
    }
    if (!is_jack && !devices->midi) {
        notify(devices, "No MIDI input: %s", devices->midi_problem.message);
    }
    if (is_jack && !*audio->device && !settings->is_unconnected) {
        notify(devices, "The outputs are not connected: %s has no %s%s", audio->driver,
               settings->device ? "port named " : "playback ports",
               settings->device ? settings->device : "");
    }
}

static void tend_audio(Devices *devices)
{
    DevicesState *state = &devices->state;
    AudioState before = state->audio;
    if (!devices->open->calls->tend(devices->open->self, &state->audio, &state->problem)) {
        close_audio(devices);
        state->losses++;
        devices->tried_s = -HUGE_VAL;
        notify(devices, "Reconnecting: %s", state->problem.message);
        return;
    }
    if (state->audio.rate_hz != before.rate_hz ||
        state->audio.period_frames != before.period_frames) {
        announce_audio(devices);
    }
    if (!devices->has_hinted && clock_now_s() - devices->started_s > HINT_DELAY_S) {
        devices->has_hinted = true;
        give_hints(devices);
    }
}

void devices_tend(Devices *devices)
{
    double interval_s = devices->chosen ? RECONNECT_INTERVAL_S : SEARCH_INTERVAL_S;
    if (devices->open) {
        tend_audio(devices);
    } else if (clock_now_s() - devices->tried_s > interval_s && devices_open(devices)) {
        devices_start(devices);
    }
    if (clock_now_s() - devices->midi_tended_s > MIDI_INTERVAL_S) {
        tend_midi(devices);
    }
}

static void add_driver(Devices *devices, const AudioDriver *calls)
{
    void *self = calls->create(&devices->audio_settings, devices->client.audio);
    devices->drivers[devices->driver_count++] = (Driver){calls, self};
}

static void create_drivers(Devices *devices, const AudioSettings *audio)
{
    devices->audio_settings = *audio;
    devices->audio_settings.device = g_intern_string(audio->device);
    if (audio->choice != AUDIO_ALSA) {
        add_driver(devices, &JACK_DRIVER);
    }
    if (audio->choice != AUDIO_JACK) {
        add_driver(devices, &ALSA_DRIVER);
    }
}

static void destroy_drivers(Devices *devices)
{
    if (devices->open) {
        close_audio(devices);
    }
    for (size_t i = 0; i < devices->driver_count; i++) {
        devices->drivers[i].calls->destroy(devices->drivers[i].self);
    }
    devices->driver_count = 0;
    devices->chosen = NULL;
}

/* False if the back end that was asked for by name does not open. */
static bool open_midi(Devices *devices, const MidiSettings *midi)
{
    devices->midi_settings = *midi;
    devices->midi_names = midi_names_copy(midi->devices);
    devices->midi_settings.devices = (const void *)devices->midi_names;
    if (midi->choice == MIDI_JACK) {
        error_set(&devices->midi_problem, "JACK MIDI needs JACK's audio");
        return true;
    }
    devices->midi =
        midi_input_open(&devices->midi_settings, devices->queue, &devices->midi_problem);
    return devices->midi || midi->choice == MIDI_AUTO;
}

static void close_midi(Devices *devices)
{
    g_clear_pointer(&devices->midi, midi_input_close);
    g_clear_pointer(&devices->midi_names, g_strfreev);
}

Devices *devices_create(const AudioSettings *audio, const MidiSettings *midi, MidiQueue *queue,
                        DevicesClient client, Error *error)
{
    Devices *devices = ALLOCATE(Devices, 1);
    devices->client = client;
    devices->queue = queue;
    devices->state.midi_inputs = g_new0(char *, 1);
    create_drivers(devices, audio);
    if (open_midi(devices, midi)) {
        return devices;
    }
    if (midi->is_optional) {
        notify(devices, "No MIDI input: %s", devices->midi_problem.message);
        return devices;
    }
    *error = devices->midi_problem;
    devices_destroy(devices);
    return NULL;
}

bool devices_audio_differs(const Devices *devices, const AudioSettings *audio)
{
    const AudioSettings *now = &devices->audio_settings;
    return audio->choice != now->choice || g_strcmp0(audio->device, now->device) != 0 ||
           audio->rate_hz != now->rate_hz || audio->period_frames != now->period_frames;
}

void devices_change_audio(Devices *devices, const AudioSettings *audio)
{
    AudioSettings same_period = *audio;
    same_period.period_frames = devices->audio_settings.period_frames;
    const Driver *open = devices->open;
    if (!devices_audio_differs(devices, &same_period) && open && open->calls->change_period &&
        open->calls->change_period(open->self, audio->period_frames)) {
        devices->audio_settings.period_frames = audio->period_frames;
        return;
    }
    destroy_drivers(devices);
    devices->state.losses++;
    create_drivers(devices, audio);
    if (!devices_open(devices) || !devices_start(devices)) {
        notify(devices, "%s", devices->state.problem.message);
    }
}

void devices_change_midi(Devices *devices, const MidiSettings *midi)
{
    const MidiSettings *now = &devices->midi_settings;
    if (midi->choice == now->choice &&
        (midi->devices && now->devices ? g_strv_equal(midi->devices, now->devices)
                                       : midi->devices == now->devices)) {
        return;
    }
    close_midi(devices);
    if (!open_midi(devices, midi)) {
        notify(devices, "No MIDI input: %s", devices->midi_problem.message);
    }
    const Driver *open = devices->open;
    if (open && open->calls->choose_midi) {
        open->calls->choose_midi(open->self, wants_port, devices, !midi->devices);
    }
    tend_midi(devices);
}

void devices_destroy(Devices *devices)
{
    destroy_drivers(devices);
    close_midi(devices);
    g_strfreev(devices->state.midi_inputs);
    free(devices);
}

const DevicesState *devices_state(const Devices *devices)
{
    return &devices->state;
}
