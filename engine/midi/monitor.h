/* What the devices have sent, before a profile has made anything of it. For the audio thread. */
#pragma once

#include "engine/midi/event.h"

enum {
    MONITOR_NOTES = 32
};

typedef struct {
    uint8_t channel, key, velocity; /* The channel counts from 0. */
} HeardNote;

typedef struct {
    HeardNote note; /* The last; its velocity is 0 if there was none. */
    bool is_down;
    float bend;          /* -1 to 1 */
    float highest_bend;  /* While that note was down. */
    uint32_t bend_count; /* How often that has risen. */

    /* What the profile in force makes of the channel. */
    int string; /* Or negative. */
    float bend_range;
} HeardChannel;

/* All 0 at first. The counts wrap: a reader looks for a change. */
typedef struct {
    HeardChannel channels[MIDI_CHANNELS];
    HeardNote notes[MONITOR_NOTES]; /* A ring, of which the next is at `note_count`. */
    uint32_t note_count;
    uint8_t other[3]; /* The last CC, pressure or program change. */
} Monitor;

void monitor_hear(Monitor *monitor, const uint8_t message[3]);
