/* Decides what a key or a pedal means: a pluck, a hammer-on, a slide, a strum, a release. For the
 * audio thread. */
#pragma once

#include "engine/performer/strum.h"

typedef struct {
    Notes notes;
    Strummer strummer;
    Tuning tuning;
    /* Keys that are still down, but whose note has moved on to another. The latest is highest. */
    uint32_t covered[CHANNEL_COUNT][KEY_COUNT];
    uint32_t cover_count;
    int last_keys[CHANNEL_COUNT];
    bool plays_demo; /* On the instrument's own neck. */
} Fingers;

/* `fingers` is zeroed. Borrows the others. */
void fingers_start(Fingers *fingers, Rack *rack, const Channels *channels, double rate_hz);

/* After a change of a parameter, the instrument or the controller. */
void fingers_retune(Fingers *fingers);

/* `glide_from_key` is what Portamento Control has named, or NO_KEY. */
void fingers_press(Fingers *fingers, size_t channel, int key, int velocity, SourceId source,
                   int glide_from_key);
void fingers_lift(Fingers *fingers, size_t channel, int key);
void fingers_lean_on_key(Fingers *fingers, size_t channel, int key, float pressure);

/* Strums the keys that are down once more. */
void fingers_strum(Fingers *fingers, Strum direction, int velocity);

/* Lifts every key of these channels. The pedals hold what they would. */
void fingers_lift_all(Fingers *fingers, ChannelSet channels);

/* Releases the notes that no pedal holds any longer. */
void fingers_notice_pedals(Fingers *fingers);

/* Both release notes whatever the pedals say, and leave their tails as they are. */
void fingers_let_go(Fingers *fingers, ChannelSet channels);
void fingers_lose_source(Fingers *fingers, SourceId source);

/* Fades these channels out at once; and the body and the room too, if no other note rings. */
void fingers_silence(Fingers *fingers, ChannelSet channels);
