/* What is asked of a running session. Its life is in supervisor.c. */
#include <string.h>

#include "app/live/session_state.h"
#include "engine/base/memory.h"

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

static void send_profile(Session *session)
{
    Profile *copy = ALLOCATE(Profile, 1);
    *copy = session->profile;
    handover_send(session->parts.handover, (Event){.type = EVENT_PROFILE, .profile = copy});
}

static void remember_mappings(Session *session)
{
    send_profile(session);
    g_free(session->unsaved);
    session->unsaved = g_memdup2(&session->profile, sizeof session->profile);
}

static void finish_learning(Session *session, Control control)
{
    if (profile_learn(&session->profile, control, session->status.learning)) {
        remember_mappings(session);
        session->status.mapping_changes++;
    } else {
        session_tell(session, "There is no room for another mapping. Forget one first");
    }
    session->status.learning = NOT_LEARNING;
}

void session_catch_up(Session *session)
{
    const Report *report = &session->report;
    SessionStatus *status = &session->status;
    if (!handover_collect(session->parts.handover, &session->report)) {
        return;
    }
    const PerformerStatus *performer = &report->engine.performer;
    if (status->learning != NOT_LEARNING &&
        performer->control_count != status->engine.performer.control_count) {
        finish_learning(session, performer->last_control);
    }
    live_patch_follow(session->patch, report);
    status->engine = report->engine;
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
    live_patch_describe(session->patch, status);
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
    }
    lock(session);
    handover_send(session->parts.handover, event);
    unlock(session);
}

void session_set_param(Session *session, ParamId id, double value)
{
    lock(session);
    live_patch_set_param(session->patch, id, value);
    unlock(session);
}

void session_set_values(Session *session, const ParamValues *values)
{
    lock(session);
    const ParamValues *current = &live_patch_current(session->patch)->values;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (values->at[id] != current->at[id]) {
            live_patch_set_param(session->patch, id, values->at[id]);
        }
    }
    unlock(session);
}

void session_values(Session *session, ParamValues *values)
{
    lock(session);
    *values = live_patch_current(session->patch)->values;
    unlock(session);
}

void session_set_patch(Session *session, const Patch *patch, PatchChange change)
{
    Patch *copy = patch_copy(patch);
    lock(session);
    live_patch_replace(session->patch, copy, change == PATCH_NEXT_PRESET);
    unlock(session);
}

Patch *session_copy_patch(Session *session)
{
    lock(session);
    Patch *copy = patch_copy(live_patch_current(session->patch));
    unlock(session);
    return copy;
}

void session_set_profile(Session *session, const Profile *profile)
{
    lock(session);
    session->profile = *profile;
    send_profile(session);
    unlock(session);
}

void session_profile(Session *session, Profile *profile)
{
    lock(session);
    *profile = session->profile;
    unlock(session);
}

void session_set_tuning(Session *session, const Tuning *tuning)
{
    Tuning *copy = ALLOCATE(Tuning, 1);
    *copy = *tuning;
    lock(session);
    session->tuning = *tuning;
    handover_send(session->parts.handover, (Event){.type = EVENT_TUNING, .tuning = copy});
    unlock(session);
}

void session_tuning(Session *session, Tuning *tuning)
{
    lock(session);
    *tuning = session->tuning;
    unlock(session);
}

void session_learn(Session *session, ParamId id)
{
    lock(session);
    session_catch_up(session);
    session->status.learning = id;
    unlock(session);
}

void session_forget(Session *session, ParamId id)
{
    lock(session);
    profile_forget(&session->profile, id);
    remember_mappings(session);
    session->status.mapping_changes++;
    unlock(session);
}

void session_restore_mappings(Session *session, const Profile *profile)
{
    lock(session);
    session->profile = *profile;
    remember_mappings(session);
    unlock(session);
}

void session_swap_set_list(Session *session, SetPatches *set)
{
    lock(session);
    live_patch_swap_set_list(session->patch, set);
    unlock(session);
}

void session_select_entry(Session *session, size_t entry)
{
    lock(session);
    live_patch_select_entry(session->patch, entry);
    unlock(session);
}

char **session_set_list_names(Session *session)
{
    lock(session);
    const SetPatches *set = live_patch_set_list(session->patch);
    char **names = g_new0(char *, set->count + 1);
    for (size_t i = 0; i < set->count; i++) {
        names[i] = g_strdup(set->patches[i]->name);
    }
    unlock(session);
    return names;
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
