#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "app/audio/pipewire.h"
#include "app/cli/console.h"
#include "app/commands/commands.h"
#include "app/commands/song_options.h"
#include "app/commands/sound_options.h"
#include "app/formats/common/atomic_file.h"
#include "app/formats/common/paths.h"
#include "app/live/session.h"
#include "app/nsm/client.h"
#include "app/realtime/clock.h"
#include "app/window/window.h"

enum {
    LONGEST_CLIENT_NAME = 63, /* In bytes, for JACK 2 and for the sequencer. */
    EXIT_TIMEOUT_S = 4,       /* JACK waits for ever for a server that has frozen. */
};

static const double POLL_INTERVAL_S = 0.02;

typedef struct {
    SoundOptions sound;
    SongOptions song;
    SessionSettings settings;
    Arguments midi_devices, files;
    const char *recording;
    bool hides_window;
    bool names_audio_driver, names_midi_driver;
    Remembered remembered;
    Error memory_problem;
    NsmClient *manager; /* Or NULL. */
} Request;

static volatile sig_atomic_t should_stop, exit_status;

static void on_signal(int number)
{
    (void)number;
    should_stop = true;
    alarm(EXIT_TIMEOUT_S);
}

static void on_timeout(int number)
{
    (void)number;
    _exit(exit_status);
}

static void catch_signals(void)
{
    struct sigaction stop = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &stop, NULL);
    sigaction(SIGTERM, &stop, NULL);
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) { /* Under nohup it stays ignored. */
        sigaction(SIGHUP, &stop, NULL);
    }
    signal(SIGALRM, on_timeout);
    signal(SIGPIPE, SIG_IGN); /* A server that dies must not take us with it. */
}

/* What is wrong with these options together, or NULL. It also settles `auto` where they imply a
 * driver. */
static const char *reconcile(Request *request)
{
    AudioSettings *audio = &request->settings.audio;
    bool needs_jack = request->settings.midi.choice == MIDI_JACK || audio->has_string_outputs;
    if (audio->choice == AUDIO_ALSA && needs_jack) {
        return "--midi jack and --string-outputs need --audio jack";
    }
    if (audio->name && (strlen(audio->name) > LONGEST_CLIENT_NAME || strchr(audio->name, ':'))) {
        return "--name takes up to 63 bytes, and no colon";
    }
    request->settings.midi.name = audio->name;
    if (request->midi_devices.count == MAX_ARGUMENTS) {
        return "too many --midi-device options";
    }
    if (audio->choice == AUDIO_AUTO && (needs_jack || audio->device)) {
        audio->choice = needs_jack ? AUDIO_JACK : AUDIO_ALSA;
    }
    if (request->midi_devices.count > 0) {
        request->settings.midi.devices = request->midi_devices.items;
    }
    return NULL;
}

static bool parse(int argc, char **argv, Request *request, int *status)
{
    AudioSettings *audio = &request->settings.audio;
    int audio_choice = -1;
    int midi_choice = -1;
    const Option options[] = {
        {.group = sound_options_table(&request->sound)},
        {.group = song_options_table(&request->song)},
        {"--no-window", NULL, "Play without the window.", .flag = &request->hides_window},
        {"--record", "FILE", "Record what is played to a WAV or FLAC file.",
         .text = &request->recording},
        {"--audio", "DRIVER", "The audio driver; auto is JACK or PipeWire if one runs, else ALSA.",
         .choice = &audio_choice, .choices = AUDIO_DRIVER_NAMES},
        {"--device", "NAME",
         "The ALSA device, such as hw:USB. With --audio jack, part of the name of the ports to "
         "connect to.",
         .text = &audio->device},
        {"--input", "NAME",
         "What the window records an instrument from: an ALSA device, or part of the name of JACK "
         "ports.",
         .text = &audio->input},
        {"--rate", "HZ", "The sample rate to ask ALSA for.", .integer = &audio->rate_hz,
         .min = MIN_RATE_HZ, .max = MAX_RATE_HZ},
        {"--period", "FRAMES", "The period to ask ALSA or PipeWire for, in place of 128.",
         .integer = &audio->period_frames, .min = MIN_PERIOD_FRAMES, .max = MAX_PERIOD_FRAMES},
        {"--string-outputs", NULL, "Add a JACK output for each string.",
         .flag = &audio->has_string_outputs},
        {"--name", "NAME", "The name of its JACK and ALSA MIDI clients, in place of soundhole.",
         .text = &audio->name},
        {"--no-connect", NULL, "Leave the JACK audio ports unconnected.",
         .flag = &audio->is_unconnected},
        {"--midi", "DRIVER", "The MIDI driver; auto is both JACK and the ALSA sequencer.",
         .choice = &midi_choice, .choices = MIDI_DRIVER_NAMES},
        {"--midi-device", "NAME",
         "Connect only the MIDI inputs that have this in their name, rather than every device.",
         .repeated = &request->midi_devices},
        {0},
    };
    const Usage usage = {
        .command = "play",
        .synopsis = "[FILE.mid]",
        .description =
            "Plays live from MIDI and from the window, and plays the MIDI file if one is given, or "
            "the chords over and over. "
            "Speakers and controllers are connected by themselves, and again after a fault. "
            "What no option says is as the window last left it. "
            "Without a window it ends with the file, or on Ctrl-C.\n\n"
            "  soundhole play --controller guitar --no-window\n"
            "  soundhole play song.mid --audio alsa --device hw:USB",
        .options = options,
        .max_operands = 1,
    };
    if (!options_parse(&usage, argc, argv, &request->files, status)) {
        return false;
    }
    request->names_audio_driver = audio_choice >= 0;
    request->names_midi_driver = midi_choice >= 0;
    audio->choice = (AudioChoice)MAX(audio_choice, AUDIO_AUTO);
    request->settings.midi.choice = (MidiChoice)MAX(midi_choice, MIDI_AUTO);
    request->song.path = request->files.items[0];
    Error error;
    const char *conflict =
        song_options_check(&request->song, &error) ? reconcile(request) : error.message;
    if (conflict) {
        *status = usage_error(&usage, "%s", conflict);
    }
    return !conflict;
}

/* What is remembered of one driver means nothing to another. */
static void recall_devices(Request *request)
{
    const Remembered *remembered = &request->remembered;
    AudioSettings *audio = &request->settings.audio;
    MidiSettings *midi = &request->settings.midi;
    if (!request->names_audio_driver && audio->choice == AUDIO_AUTO) {
        audio->choice = (AudioChoice)remembered->audio_driver;
    }
    if (audio->choice == (AudioChoice)remembered->audio_driver) {
        audio->device = audio->device ? audio->device : remembered->audio_device;
        audio->rate_hz = audio->rate_hz ? audio->rate_hz : remembered->rate_hz;
        audio->period_frames =
            audio->period_frames ? audio->period_frames : remembered->period_frames;
    }
    if (!request->names_midi_driver &&
        (audio->choice != AUDIO_ALSA || remembered->midi_driver != MIDI_JACK)) {
        midi->choice = (MidiChoice)remembered->midi_driver;
        midi->is_optional = true;
    }
    if (midi->choice == (MidiChoice)remembered->midi_driver && !midi->devices) {
        midi->devices = (const void *)remembered->midi_devices;
    }
}

static bool check_recording(const Request *request, Error *error)
{
    const SoundOptions *sound = &request->sound;
    const char *const inputs[] = {request->files.items[0], sound->preset, sound->profile,
                                  sound->set_list,         sound->scale,  sound->keymap};
    return outputs_check(&request->recording, 1, inputs, G_N_ELEMENTS(inputs), error);
}

static void print_notice(const char *text)
{
    console_note("%s", text);
}

static void toggle_recording(Session *session, bool is_recording)
{
    Error error;
    g_autofree char *path = path_of_new_recording("soundhole");
    if (is_recording ? !session_stop_recording(session, &error)
                     : !session_start_recording(session, path, &error)) {
        console_warn("%s", error.message);
    } else {
        console_note("%s%s", is_recording ? "The recording has ended" : "Recording to ",
                     is_recording ? "" : path);
    }
}

/* False if a recording that was asked for did not last. Its notice has said why. */
static bool play_without_window(Session *session, const Request *request)
{
    bool has_song = song_options_name_a_song(&request->song);
    uint32_t presses = 0;
    SessionStatus status;
    do {
        clock_sleep(POLL_INTERVAL_S);
        session_status(session, &status);
        if (status.record_presses != presses) {
            presses++;
            toggle_recording(session, status.is_recording);
        }
    } while (!should_stop && (status.song.is_playing || !has_song));
    return status.is_recording || !request->recording || presses > 0;
}

static int perform(Session *session, const Request *request, Song *song)
{
    Error error;
    if (request->recording && !session_start_recording(session, request->recording, &error)) {
        return console_fail(&error);
    }
    if (song->count > 0) {
        session_play_song(session, song);
    }
    if (request->manager) {
        nsm_start(request->manager, session);
    }
    if (request->settings.waits_for_audio) {
        const SoundOptions *sound = &request->sound;
        const WindowStart start = {sound->scale,
                                   sound->keymap,
                                   sound->preset || sound->set_list || sound->settings.count > 0,
                                   &request->settings,
                                   {request->memory_problem.message, sound->warnings},
                                   request->manager ? nsm_visibility(request->manager) : NULL,
                                   sound->ignores_learned};
        if (window_run(session, &start, &should_stop, &error)) {
            return EXIT_SUCCESS;
        }
        SessionStatus status;
        session_status(session, &status);
        if (!status.has_audio) {
            return console_fail(&error);
        }
        console_warn("%s; playing without it", error.message);
    }
    bool is_whole = play_without_window(session, request);
    if (!session_stop_recording(session, &error)) {
        return console_fail(&error);
    }
    return is_whole ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int play(Request *request, const Sound *sound)
{
    Error error;
    Song song = {0};
    if (!check_recording(request, &error) ||
        !song_options_load(&request->song, sound, &song, &error)) {
        return console_fail(&error);
    }
    song.is_looped = request->song.chords != NULL;
    request->settings.waits_for_audio = !request->hides_window && window_is_possible();
    request->settings.on_notice = print_notice;
    if (request->manager) {
        nsm_adjust(request->manager, &request->settings);
        Visibility *visibility = nsm_visibility(request->manager);
        visibility->is_wanted = visibility->is_wanted && !request->hides_window;
    }
    Session *session = session_start(&request->settings, sound, &error);
    int status = session ? perform(session, request, &song) : console_fail(&error);
    g_clear_pointer(&request->manager, nsm_leave);
    if (session) {
        exit_status = status;
        alarm(EXIT_TIMEOUT_S);
        session_stop(session);
    }
    song_free(&song);
    return status;
}

int command_play(int argc, char **argv)
{
    g_autofree Request *request = g_new0(Request, 1);
    int status;
    if (!parse(argc, argv, request, &status)) {
        return status;
    }
    if (request->settings.audio.choice != AUDIO_ALSA) {
        pipewire_restart_if_needed();
    }
    catch_signals();
    Error error;
    if (!nsm_join(&request->manager, &should_stop, &error)) {
        return console_fail(&error);
    }
    if (should_stop) {
        nsm_leave(request->manager);
        return EXIT_SUCCESS;
    }
    if (!player_file_load(&request->remembered, &request->memory_problem)) {
        console_warn("%s", request->memory_problem.message);
    }
    recall_devices(request);
    Sound sound;
    status = sound_load(&request->sound, &request->remembered, &sound);
    if (status == EXIT_SUCCESS) {
        status = play(request, &sound);
        sound_free(&sound);
    }
    nsm_leave(request->manager);
    g_free(request->sound.warnings);
    remembered_free(&request->remembered);
    return status;
}
