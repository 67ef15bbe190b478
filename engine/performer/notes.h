/* The notes in play, each tied to a voice of the rack, and what can be done to one. For the audio
 * thread. */
#pragma once

#include "engine/dsp/string/hand_noise.h"
#include "engine/midi/channels.h"
#include "engine/performer/technique.h"
#include "engine/synth/rack.h"

enum {
    /* Every voice, and as many again that wait for a strum or have just been stolen. */
    MAX_NOTES = 2 * MAX_VOICES
};

typedef enum {
    KEY_DOWN,
    KEY_PEDALLED,
    KEY_RELEASED,
} KeyState;

typedef enum {
    NOTE_PLUCKED,
    NOTE_GATHERING, /* It waits for the rest of its chord. */
    NOTE_SCHEDULED, /* It waits for its turn in a strum. */
} NotePhase;

typedef struct {
    size_t channel;
    int key;
    VoiceId voice;
    KeyState state;
    NotePhase phase;
    uint64_t start; /* When its key went down, or when it is due. */
    double velocity;

    double fretted_pitch;     /* With the tuning and the capo. */
    double key_pitch;         /* What the tuning made of `tuned_key`, when the note began. */
    double retuned_semitones; /* By tuning messages since. */
    double harmonic_semitones;
    Stop stop;

    /* Its own channel's controllers, as they were when it last followed them. */
    double bend_semitones, tuning_semitones;
    Expression expression;

    int tuned_key; /* `key`, after its string's tuning and any key shift. */
    double pitch;  /* Where its voice was last sent. */
    uint64_t slide_end;
    int slid_frets;
    int glide_from_key; /* For portamento; NO_KEY for none. */
    float key_pressure;
    float gain; /* Of all its controllers together. */

    SourceId source;
    bool owns_string; /* It stops, and is stopped by, other notes on that string. */
    bool is_dead;
    bool has_moved;   /* From the key that plucked it. */
    bool is_detached; /* It follows no controller any more. */
    bool has_seen_sostenuto, is_in_sostenuto;
} Note;

typedef struct {
    Rack *rack;
    const Channels *channels;
    double rate_hz;
    uint64_t now;
    Neck neck;
    double reference_semitones;

    Note at[MAX_NOTES]; /* The oldest first. Adding one moves the others. */
    size_t count;

    HandNoise noise;
    int hand_fret; /* Of the left hand's first finger. */
    bool has_fretted;
    uint64_t last_fretted;
    VoiceId last_voice;
    double released_level; /* Of the string that was last let go. */
} Notes;

static inline uint64_t notes_frames(const Notes *notes, double seconds)
{
    return (uint64_t)(seconds * notes->rate_hz);
}

/* Whether it sounds, or is yet to. */
static inline bool note_is_alive(const Notes *notes, const Note *note)
{
    return note->phase != NOTE_PLUCKED || rack_is_sounding(notes->rack, note->voice);
}

/* Forgets the notes that are over, and appends a copy of `note`. */
Note *notes_add(Notes *notes, const Note *note);

void note_pluck(Notes *notes, Note *note);

/* Takes a ringing note to the key, velocity and place of `target` without a pluck. */
void note_move(Notes *notes, Note *note, const Note *target, Legato how);

void note_release(Notes *notes, Note *note);
void note_cut(Notes *notes, Note *note, double fade_s);

/* Makes the notes follow their controllers, on the channels where those have moved. */
void notes_follow_pitch(Notes *notes, ChannelSet moved, uint64_t chunk_start);
void notes_follow_touch(Notes *notes, ChannelSet moved);
