/* Says when a pattern's eighth notes fall: by its own tempo, a MIDI clock or a host's transport.
 * For the audio thread. */
#pragma once

#include "engine/chords/pattern.h"
#include "engine/midi/event.h"

enum {
    MAX_BLOCK_STEPS = 32
};

typedef enum {
    LEADER_ANY, /* A transport that rolls, or else a clock that ticks, or else its own tempo. */
    LEADER_SELF,
    LEADER_CLOCK,
    LEADER_TRANSPORT,
    LEADERS
} Leader;

/* At the start of a block. */
typedef struct {
    bool is_rolling;
    double time_s;
    double step_s; /* 0 if the host knows no bars, and then the next two mean nothing. */
    double steps;  /* Since the first bar began. */
    int bar_steps;
} Transport;

typedef struct {
    const Transport *transport;
    const Event *events; /* In time order. Only EVENT_CLOCK matters. */
    size_t event_count, frames;
    double rate_hz;
} TimedBlock;

typedef struct {
    uint32_t frame;
    int step; /* Of the pattern. */
} DueStep;

typedef struct {
    SourceId source;
    bool is_heard;
    bool may_have_paused; /* Since its last tick. */
    bool is_rolling;      /* From Start or Continue to Stop. */
    bool is_free;         /* Its ticks count without that, as a keyboard's must. */
    int64_t song_ticks, free_ticks;
    double ticked_s, tick_s; /* The second is 0 until it is known. */
} MidiClock;

/* Starts as {0}. The first two are the caller's to set at any time. */
typedef struct {
    Leader wanted;
    double beats_a_minute;

    Leader leader;   /* The one in force. */
    bool is_running; /* Rather than waiting for it. */
    double step_s;
    double now_s, stepped_s;
    int64_t next;
    double steps_to_next; /* At its own tempo. */
    MidiClock clock;
} Metronome;

/* Begins a bar now, unless a leader says where the bar is. */
void metronome_start(Metronome *metronome);

/* Call for every block, so that it keeps its place in a song. Returns how many steps it wrote. */
size_t metronome_read(Metronome *metronome, const TimedBlock *block,
                      DueStep steps[MAX_BLOCK_STEPS]);
