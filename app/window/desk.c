#include "app/window/desk.h"

#include <stdlib.h>
#include <string.h>

#include "app/formats/common/paths.h"
#include "app/formats/midi/demo_piece.h"
#include "app/window/library.h"
#include "app/window/listing.h"
#include "app/window/memory.h"
#include "app/window/opening.h"
#include "app/window/scale.h"
#include "app/window/set_keeper.h"
#include "app/window/song_opening.h"
#include "app/window/taking.h"
#include "engine/base/units.h"

_Static_assert((int)MAX_OUTPUT_FRAMES <= (int)SCOPE_FRAMES, "the analyser reads the scope");
_Static_assert((int)DRIVER_ALSA == (int)AUDIO_ALSA && (int)DRIVER_PORTMIDI == (int)MIDI_PORTMIDI,
               "the window counts the drivers alike");

static void replace_text(char **text, char *owned)
{
    g_free(*text);
    *text = owned;
}

void desk_complain(Desk *desk, const Error *error)
{
    ui_notify(desk->ui, NOTICE_PROBLEM, "%s", error->message);
}

void desk_play(Desk *desk, Song *song, const char *name)
{
    session_play_song(desk->session, song);
    replace_text(&desk->song_name, g_strdup(name));
    desk->live.song_name = desk->song_name; /* The window may draw before the next poll. */
}

static void toggle_recording(Desk *desk)
{
    Error error;
    const bool starts = !desk->live.is_recording;
    if (starts) {
        replace_text(&desk->recording_path, path_of_new_recording("soundhole"));
    }
    if (starts ? !session_start_recording(desk->session, desk->recording_path, &error)
               : !session_stop_recording(desk->session, &error)) {
        desk_complain(desk, &error);
        return;
    }
    desk->live.is_recording = desk->expects_recording = starts;
    if (!starts && desk->recording_path) {
        ui_notify(desk->ui, NOTICE_NEWS, "Recorded to %s", desk->recording_path);
    }
}

static void play_demo(Desk *desk)
{
    Song song = demo_piece();
    desk_play(desk, &song, "the demo piece");
}

static void ask(void *context, Ask what, const char *text)
{
    Desk *desk = context;
    switch (what) {
    case ASK_PRESET:
        open_listed_preset(desk, text);
        break;
    case ASK_PROFILE:
        open_profile(desk, text);
        break;
    case ASK_SET_LIST:
        open_files(desk, (const char *[]){text, NULL}, OPEN_SET_LIST);
        break;
    case ASK_ADD_ENTRY:
        set_keeper_add(desk, text);
        break;
    case ASK_DELETE_PRESET:
        library_delete(desk, text);
        break;
    case ASK_RESTORE_PRESET:
        library_restore(desk, text);
        break;
    case ASK_RESUME_WORK:
        library_resume(desk, text);
        break;
    case ASK_NO_SCALE:
        scale_load(desk, NULL, NULL);
        break;
    case ASK_RECORDING:
        toggle_recording(desk);
        break;
    case ASK_TAKE:
        taking_start(desk);
        break;
    case ASK_FINISH_TAKE:
        taking_finish(desk);
        break;
    case ASK_NO_TAKE:
        taking_abandon(desk);
        break;
    case ASK_DEMO:
        play_demo(desk);
        break;
    case ASK_NO_SONG:
        session_stop_song(desk->session);
        break;
    case ASK_TRACKS:
        open_song_parts(desk, (PartChoice){.tracks = text});
        break;
    case ASK_CHANNELS:
        open_song_parts(desk, (PartChoice){.channels = text});
        break;
    case ASK_CANCEL_JOB:
        job_cancel(desk->job);
        break;
    case ASK_CLONE_INSTEAD:
        open_files(desk, (const char *[]){desk->last_tap_path, NULL}, OPEN_NOTES);
        break;
    case ASK_QUIT:
        desk->wants_to_quit = true;
        break;
    }
}

static Session *session_of(void *context)
{
    return ((Desk *)context)->session;
}

static void send_event(void *context, Event event)
{
    session_send(session_of(context), event);
}

static void order_hand(void *context, const HandOrder *order)
{
    session_order_hand(session_of(context), order);
}

static void look(void *context, Controller *copy)
{
    session_look(session_of(context), copy);
}

static void recent_output(void *context, float *samples, size_t frames)
{
    session_recent_output(session_of(context), samples, NULL, frames);
}

static void open_paths(void *context, const char *const *paths, Purpose purpose)
{
    open_files(context, paths, purpose);
}

static bool name(void *context, Naming naming, const char *text, bool may_replace, Error *error)
{
    switch (naming) {
    case NAMING_PRESET:
        return library_relabel(context, text, NULL, error);
    case NAMING_DESCRIPTION:
        return library_relabel(context, NULL, text, error);
    case NAMING_SET_LIST:
        return set_keeper_save_as(context, text, may_replace, error);
    default:
        return memory_save_profile(context, text, may_replace, error);
    }
}

static DeviceChoice chosen_devices(const Desk *desk)
{
    return (DeviceChoice){(DriverChoice)desk->audio.choice,
                          (DriverChoice)desk->midi_choice,
                          desk->audio.device,
                          desk->audio.rate_hz,
                          desk->audio.period_frames,
                          (const char *const *)desk->midi_names,
                          desk->audio.input};
}

static void choose_devices(void *context, const DeviceChoice *choice)
{
    Desk *desk = context;
    char **names = midi_names_copy(choice->midi_devices);
    desk->audio.choice = (AudioChoice)choice->audio_driver;
    desk->audio.device = g_intern_string(choice->audio_device);
    desk->audio.input = g_intern_string(choice->audio_input);
    desk->audio.rate_hz = choice->rate_hz;
    desk->audio.period_frames = choice->period_frames;
    desk->midi_choice = (MidiChoice)choice->midi_driver;
    g_strfreev(desk->midi_names);
    desk->midi_names = names;
    desk->live.chosen = chosen_devices(desk);
    session_change_devices(
        desk->session, &desk->audio,
        &(MidiSettings){desk->midi_choice, .devices = (const char *const *)names});
}

static void discard(void *context, double time_s)
{
    taking_discard(context, time_s);
}

/* The player's volume may turn it down, but not up: it passes no output guard. */
static void play(void *context, const Signal *sound)
{
    Desk *desk = context;
    Signal clip = sound ? signal_copy(sound) : (Signal){0};
    const double gain =
        sound ? db_to_gain(fmin(controller_volume_db(editor_controller(ui_editor(desk->ui))), 0))
              : 0;
    for (size_t i = 0; i < clip.length; i++) {
        clip.samples[i] *= gain;
    }
    session_play_clip(desk->session, &clip);
    signal_free(&clip);
}

static void fill_live(Desk *desk)
{
    const SessionStatus *status = &desk->status;
    desk->live = (Live){
        .engine = status->engine,
        .is_silent = status->is_silent,
        .peaks = {status->peaks[0], status->peaks[1]},
        .rate_hz = status->rate_hz,
        .driver_rate_hz = status->audio.rate_hz,
        .chosen = chosen_devices(desk),
        .audio_problem = status->has_audio ? NULL : status->audio_problem.message,
        .driver = status->audio.driver,
        .device = status->audio.device,
        .period_frames = status->audio.period_frames,
        .latency_s = status->latency_s,
        .load = status->load,
        .is_realtime = status->audio.is_realtime,
        .hand = status->hand,
        .xruns = status->audio.xruns,
        .midi_devices = desk->midi_devices,
        .scale_name = desk->scale_name,
        .keymap_name = desk->keymap_name,
        .song_name = status->song.is_playing ? desk->song_name : NULL,
        .song_position_s = status->song.position_s,
        .song_length_s = status->song.length_s,
        .is_recording = status->is_recording,
        .recorded_s = status->recorded_s,
    };
    taking_tend(desk);
    if (desk->job) {
        desk->live.job_title = job_title(desk->job);
        desk->live.job_task = job_task(desk->job, &desk->live.job_fraction);
    }
}

void desk_open(Desk *desk, Session *session, const SessionSettings *settings, const char *scale,
               const char *keymap)
{
    *desk = (Desk){.session = session,
                   .host = {desk, send_event, look, recent_output, ask, open_paths, library_save,
                            listing_make, name, choose_devices, discard, play, order_hand},
                   .song_name = g_strdup("the song"),
                   .audio = settings->audio,
                   .midi_choice = settings->midi.choice,
                   .midi_names = midi_names_copy(settings->midi.devices)};
    session_status(session, &desk->status);
    desk->midi_devices = session_midi_devices(session);
    desk->expects_recording = desk->status.is_recording;
    scale_open(desk, scale, keymap);
    fill_live(desk);
}

void desk_finish(Desk *desk)
{
    editor_follow(ui_editor(desk->ui));
    library_tend(desk);
    set_keeper_tend(desk);
    set_keeper_close(desk);
    memory_close(desk);
}

void desk_close(Desk *desk)
{
    g_strfreev(desk->midi_names);
    g_free(desk->resumed_path);
    job_destroy(desk->job);
    g_strfreev(desk->midi_devices);
    scale_close(desk);
    g_free(desk->song_name);
    g_free(desk->song_path);
    g_free(desk->recording_path);
    g_free(desk->last_tap_path);
}

bool desk_poll(Desk *desk)
{
    const SessionStatus old = desk->status;
    const SessionStatus *status = &desk->status;
    session_status(desk->session, &desk->status);
    bool has_news = editor_follow(ui_editor(desk->ui)) || status->has_audio != old.has_audio;
    if (status->midi_device_changes != old.midi_device_changes) {
        g_strfreev(desk->midi_devices);
        desk->midi_devices = session_midi_devices(desk->session);
    }
    /* What is wrong with the device has a banner of its own. */
    const bool is_on_banner =
        !status->has_audio && strstr(status->notice.message, status->audio_problem.message);
    if (status->notice_count != old.notice_count && !is_on_banner) {
        ui_notify(desk->ui,
                  desk->expects_recording && !status->is_recording ? NOTICE_PROBLEM : NOTICE_NEWS,
                  "%s", status->notice.message);
        desk->expects_recording = status->is_recording;
    }
    if (desk->job && job_has_ended(desk->job)) {
        open_finish_job(desk);
        has_news = true;
    }
    library_tend(desk);
    set_keeper_tend(desk);
    memory_tend(desk);
    fill_live(desk);
    for (uint32_t press = old.record_presses; press != status->record_presses; press++) {
        toggle_recording(desk);
        has_news = true;
    }
    return has_news;
}
