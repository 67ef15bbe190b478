/* Live play: the drivers, the engine and the sound that it plays. A session looks after itself on
 * threads of its own, so a window that is frozen or absent never matters.
 *
 * Any thread but the audio thread may call these, and none waits for a device or for slow work.
 * The session copies whatever it is given. With no audio device all of it works, unheard. */
#pragma once

#include "app/formats/player/sound.h"
#include "app/live/live_status.h"
#include "engine/midi/song.h"

typedef struct Session Session;

typedef struct {
    AudioSettings audio; /* The texts in both are borrowed for the session's life. */
    MidiSettings midi;
    bool waits_for_audio; /* Start even if no audio device opens, and keep trying. */
    /* May be NULL. Hears each notice, on one of the session's threads; must not call it. */
    void (*on_notice)(const char *text);
} SessionSettings;

/* Returns once it is ready to sound, or NULL. */
Session *session_start(const SessionSettings *settings, const Sound *sound, Error *error);

/* Fades out, finishes any recording and releases the session. */
void session_stop(Session *session);

/* Cheap enough for every frame of a window. */
void session_status(Session *session, SessionStatus *status);

/* The last `frames` of the output, up to SCOPE_FRAMES. `right` may be NULL for the mean of both. */
void session_recent_output(Session *session, float *left, float *right, size_t frames);

/* The MIDI inputs that are heard, ending with NULL. Release with g_strfreev(). */
char **session_midi_devices(Session *session);

/* Plays an event that borrows nothing, at once: EVENT_MIDI with SOURCE_WINDOW, EVENT_SOURCE_LOST,
 * EVENT_FRET, EVENT_STRING_BEND, EVENT_TAP or EVENT_PANIC. A panic also stops the song. */
void session_send(Session *session, Event event);

/* The patch */

/* Ringing notes follow. What is baked into the tables follows a moment later. */
void session_set_param(Session *session, ParamId id, double value);

/* The same for all that differ, as for an undo. */
void session_set_values(Session *session, const ParamValues *values);

/* The values as last set, here or by a controller. */
void session_values(Session *session, ParamValues *values);

typedef enum {
    PATCH_EXACT,       /* An edit, an undo or a comparison. */
    PATCH_NEXT_PRESET, /* The player's capo, tuning and the like are carried over. */
} PatchChange;

/* New notes play it as soon as it is prepared; ringing notes finish as they are. */
void session_set_patch(Session *session, const Patch *patch, PatchChange change);

/* With the values in force. For patch_destroy(). */
Patch *session_copy_patch(Session *session);

/* The controller and the tuning */

void session_set_profile(Session *session, const Profile *profile);
void session_profile(Session *session, Profile *profile);
void session_set_tuning(Session *session, const Tuning *tuning);
void session_tuning(Session *session, Tuning *tuning);

/* Puts `id` on the next control that moves, and remembers that. NOT_LEARNING cancels. */
void session_learn(Session *session, ParamId id);

/* Takes `id` off its controls, and remembers that. */
void session_forget(Session *session, ParamId id);

/* Goes back to the controller as it was before either of those, and remembers that. */
void session_restore_mappings(Session *session, const Profile *profile);

/* The set list */

/* Takes the patches, and leaves those of the list before. An empty one removes it. The current
 * sound stays until an entry is selected. */
void session_swap_set_list(Session *session, SetPatches *set);
void session_select_entry(Session *session, size_t entry);

/* Its presets' names, ending with NULL. Release with g_strfreev(). */
char **session_set_list_names(Session *session);

/* Songs and recordings */

/* Takes the song's events, leaves the empty song, and plays it in place of any other. */
void session_play_song(Session *session, Song *song);
void session_stop_song(Session *session);

/* Records the output to a WAV or FLAC file that is playable at every moment. A later failure, such
 * as a full disk, ends the recording with a notice. These two wait for the disk. */
bool session_start_recording(Session *session, const char *path, Error *error);
bool session_stop_recording(Session *session, Error *error);
