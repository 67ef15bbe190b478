/* The voices of all slots: who gets one, what each string is doing, and when it has died.
 * Audio thread, except where noted. */
#pragma once

#include "engine/synth/life.h"
#include "engine/synth/rack.h"
#include "engine/synth/slot.h"

/* Those beyond MAX_VOICES are where stolen ones fade out. */
enum {
    VOICE_PLACES = MAX_LOOPS / POLARIZATIONS
};

/* A voice's level until it is first measured: so high that it is the last to be stolen. */
#define UNMEASURED_LEVEL 1e9F

/* How the air reaches a voice; see feedback.c. */
typedef struct {
    Glide direct, lagging; /* The shares that enter it on each trip. */
    double lag_memory;
    unsigned turns;
    float level; /* The voice's, `age_s` ago. */
    double age_s;
} Shaking;

typedef struct {
    VoiceId id; /* NO_VOICE while it is free. */
    uint64_t pluck_number;
    uint16_t loop_count;
    bool is_released;
    bool is_cut;
    bool has_stale_law;
    Slot *slot;
    double plucked_pitch;
    double pitch;      /* Where it is bent to. */
    double fret_pitch; /* Of the unbent string. */
    Stop stop;
    Touch touch;
    float level, peak_level; /* RMS, before the touch's gain. */
    size_t quiet_frames;
    uint64_t cut_ends, released_at; /* In chunks. */
    KnockDamping knock_damping;
    Shaking shaking;
    StringLaw law;
} Voice;

typedef struct {
    Voice at[VOICE_PLACES];
    Life lives[VOICE_PLACES];      /* Apart, as they are large. */
    uint16_t places[VOICE_PLACES]; /* The first `count` are in use, and the rest free. */
    size_t count;
    size_t cut_count;
    bool has_stale_laws;
    uint64_t plucks;
    uint64_t chunks;
    double rate_hz;
    size_t frame; /* Of the coming chunk. */
    Variety variety;
} Voices;

/* Not the audio thread. `voices` must be zeroed. */
void voices_init(Voices *voices, double rate_hz);

enum {
    VOICE_ID_PLACES = 512
}; /* An id is a count of plucks times this, plus a place. */

/* VOICE_PLACES if the voice is gone. */
static inline size_t voices_place_of(const Voices *voices, VoiceId id)
{
    const size_t place = id % VOICE_ID_PLACES;
    return id != NO_VOICE && place < VOICE_PLACES && voices->at[place].id == id ? place
                                                                                : VOICE_PLACES;
}

static inline size_t voice_loop(const Voice *voice, size_t polarization)
{
    return voice->id % VOICE_ID_PLACES * POLARIZATIONS + polarization;
}

/* These are as in rack.h. */
Voice *voices_pluck(Voices *voices, Slot *slot, double pitch, Stop stop, Pluck pluck, Touch touch);
void voices_repluck(Voices *voices, Voice *voice, Pluck pluck);
void voices_release(Voices *voices, Voice *voice);
void voices_cut(Voices *voices, Voice *voice, double fade_s);

/* Makes the string follow a change to its fret or to the parameters. */
void voices_update_law(Voices *voices, Voice *voice);

/* Makes it follow a change to its touch, or its release. */
void voice_update_touch(Voice *voice);

/* Has the slot's voices follow its parameters over the next chunks. */
void voices_mark_stale(Voices *voices, const Slot *slot);

void voices_cut_slot(Voices *voices, const Slot *slot, double fade_s);

/* At once, for a slot that can no longer be heard. */
void voices_free_slot(Voices *voices, const Slot *slot);

/* A bit for each string on which a note sounds, or a finger still lies. */
unsigned voices_stopped_strings(const Voices *voices);

/* After each chunk: frees those that have died or faded out. */
void voices_advance(Voices *voices);
