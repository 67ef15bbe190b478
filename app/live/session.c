/* What is asked of a running session. Its life is in supervisor.c. */
#include <string.h>

#include "app/live/session_state.h"
#include "engine/base/memory.h"
#include "engine/fitting/signals/resample.h"

static void lock(Session *session)
{
    pthread_mutex_lock(&session->lock);
}

static void unlock(Session *session)
{
    pthread_mutex_unlock(&session->lock);
}

void session_tell(Session *session, const char *text)
{
    error_set(&session->status.notice, "%s", text);
    session->status.notice_count++;
}

static const Controller *controller_of(const Session *session)
{
    return handover_controller(session->parts.handover);
}

static void remember_mappings(Session *session)
{
    MappingChange *change = g_new(MappingChange, 1);
    *change = (MappingChange){session->learned, controller_of(session)->profile};
    session->learned = change->after;
    if (strcmp(change->before.name, change->after.name) == 0) {
        g_queue_push_tail(&session->unsaved, change);
    } else {
        g_free(change);
    }
}

static bool has_work(const Session *session)
{
    return controller_wants(controller_of(session), &(Preparation){0});
}

static void wake_preparer(Session *session)
{
    if (has_work(session)) {
        pthread_cond_signal(&session->has_work);
    }
}

void session_catch_up(Session *session)
{
    const Report *report = &session->report;
    SessionStatus *status = &session->status;
    const uint32_t learned_count = report->controller.learned_count;
    const uint32_t refused_count = report->controller.refused_count;
    if (!handover_collect(session->parts.handover, &session->report)) {
        return;
    }
    if (report->controller.learned_count != learned_count) {
        remember_mappings(session);
    }
    if (report->controller.refused_count != refused_count) {
        session_tell(session, "There is no room for another mapping. Forget one first");
    }
    wake_preparer(session);
    status->engine = report->engine;
    status->record_presses = report->controller.record_count;
    status->hand = report->hand;
    status->is_silent = report->is_silent;
    status->load = status->has_audio ? report->load : 0;
    status->peaks[0] = MAX(status->peaks[0], report->peaks[0]);
    status->peaks[1] = MAX(status->peaks[1], report->peaks[1]);
    if (report->done >= session->song_sent) {
        status->song.is_playing = report->has_song;
        status->song.position_s = MIN(report->song_position_s, status->song.length_s);
    }
}

void session_status(Session *session, SessionStatus *status)
{
    lock(session);
    session_catch_up(session);
    *status = session->status;
    status->is_preparing = has_work(session) || !handover_is_settled(session->parts.handover);
    memset(session->status.peaks, 0, sizeof session->status.peaks);
    unlock(session);
    status->output_frames = atomic_load(&session->parts.scope->written);
    status->is_recording = recorder_is_recording(session->parts.recorder);
    status->recorded_s = recorder_length_s(session->parts.recorder);
}

void session_recent_output(Session *session, float *left, float *right, size_t frames)
{
    scope_read(session->parts.scope, left, right, frames);
}

char **session_midi_devices(Session *session)
{
    lock(session);
    char **names = g_strdupv(session->midi_devices);
    unlock(session);
    return names;
}

void session_send(Session *session, Event event)
{
    if (event.type == EVENT_PANIC) {
        session_stop_song(session);
        session_play_clip(session, NULL);
    }
    lock(session);
    handover_send(session->parts.handover, event);
    if (event.type == EVENT_MAPPINGS) {
        remember_mappings(session);
    } else if (event.type == EVENT_PROFILE) {
        session->learned = *event.profile;
    }
    wake_preparer(session);
    unlock(session);
}

void device_change_free(DeviceChange *change)
{
    if (change) {
        g_strfreev(change->midi_names);
        g_free(change);
    }
}

void session_change_devices(Session *session, const AudioSettings *audio, const MidiSettings *midi)
{
    DeviceChange *change = g_new(DeviceChange, 1);
    *change = (DeviceChange){*audio, *midi, midi_names_copy(midi->devices)};
    change->audio.device = g_intern_string(audio->device);
    change->audio.input = g_intern_string(audio->input);
    change->midi.devices = (const void *)change->midi_names;
    lock(session);
    device_change_free(session->change);
    session->change = change;
    unlock(session);
}

void session_look(Session *session, Controller *copy)
{
    lock(session);
    controller_copy(controller_of(session), copy);
    unlock(session);
}

InputQueue *session_input(Session *session)
{
    return session->input;
}

void session_play_clip(Session *session, const Signal *sound)
{
    lock(session);
    clip_player_play(session->parts.clips,
                     sound ? sound_resample(sound, session->status.rate_hz) : (Signal){0});
    unlock(session);
}

void session_order_hand(Session *session, const HandOrder *order)
{
    lock(session);
    handover_send_hand(session->parts.handover, order);
    unlock(session);
}

static void send_song(Session *session, Song *song)
{
    lock(session);
    session->status.song = (SongStatus){.is_playing = song, .length_s = song ? song->length_s : 0};
    session->song_sent = handover_send_song(session->parts.handover, song);
    unlock(session);
}

void session_play_song(Session *session, Song *song)
{
    Song *taken = ALLOCATE(Song, 1);
    *taken = *song;
    *song = (Song){0};
    send_song(session, taken);
}

void session_stop_song(Session *session)
{
    send_song(session, NULL);
}

bool session_start_recording(Session *session, const char *path, Error *error)
{
    return recorder_start(session->parts.recorder, path, error);
}

bool session_stop_recording(Session *session, Error *error)
{
    return recorder_stop(session->parts.recorder, error);
}
