/* Live play: the drivers, the engine and the sound that it plays. A session looks after itself on
 * threads of its own, so a window that is frozen or absent never matters.
 *
 * Any thread but the audio thread may call these, and none waits for a device or for slow work.
 * The session copies or shares whatever it is given. With no audio device all of it works, unheard.
 */
#pragma once

#include "app/formats/player/sound.h"
#include "app/live/live_status.h"
#include "engine/midi/song.h"

typedef struct Session Session;

typedef struct {
    AudioSettings audio;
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

/* Moves to other devices or settings, in a moment. The sound fades over a change of audio. */
void session_change_devices(Session *session, const AudioSettings *audio, const MidiSettings *midi);

/* Any event but EVENT_PREPARED, which is the session's own business. A panic also stops the song.
 */
void session_send(Session *session, Event event);

/* The controller, with all that has been sent, for controller_release_copy(). */
void session_look(Session *session, Controller *copy);

/* The audio input, for one reader. It lasts as long as the session. */
InputQueue *session_input(Session *session);

/* Plays a copy of `sound`, which may have any rate, in place of any other. It may be NULL. */
void session_play_clip(Session *session, const Signal *sound);

/* For the hand that strums chords and plays patterns. A panic stops it. */
void session_order_hand(Session *session, const HandOrder *order);

/* Songs and recordings */

/* Takes the song's events, leaves the empty song, and plays it in place of any other. */
void session_play_song(Session *session, Song *song);
void session_stop_song(Session *session);

/* Records the output to a WAV or FLAC file that is playable at every moment. A later failure, such
 * as a full disk, ends the recording with a notice. These two wait for the disk. */
bool session_start_recording(Session *session, const char *path, Error *error);
bool session_stop_recording(Session *session, Error *error);
