/* What a session shows of itself. */
#pragma once

#include "app/audio/audio_driver.h"
#include "app/live/scope.h"
#include "app/midi/midi_input.h"
#include "engine/chords/chord_hand.h"
#include "engine/play/engine.h"

typedef struct {
    bool is_playing; /* Until its tail has died away. */
    double position_s, length_s;
} SongStatus;

/* The counters only grow, and wrap: a reader looks for a change. */
typedef struct {
    EngineStatus engine;    /* engine.performer.message_count shows MIDI activity. */
    double rate_hz;         /* Of the engine, its recent output and recordings. */
    uint64_t output_frames; /* How far session_recent_output() has come. */
    float peaks[2];         /* Left and right, since the previous session_status(). */
    bool is_silent;

    bool has_audio;
    Error audio_problem; /* Why not, and what to do. */
    AudioState audio;    /* Without a device, only `rate_hz` is set: it is never 0. */
    double latency_s;    /* From a MIDI message to its sound. */
    double load;         /* The share of the period that the callback takes, 0 to 1. */
    uint32_t midi_device_changes;

    bool is_preparing; /* Something that was asked for is not in the engine yet. */

    SongStatus song;
    HandStatus hand;
    double recorded_s;
    bool is_recording;
    uint32_t record_presses; /* Of a foot switch. It is for the session's owner to act on them. */

    Error notice; /* The latest news, problem or hint, in plain words. */
    uint32_t notice_count;
} SessionStatus;
