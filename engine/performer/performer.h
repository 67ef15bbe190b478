/* The playing half of the engine: turns MIDI into what hands do to strings. All but the first two
 * functions are for the audio thread. */
#pragma once

#include "engine/midi/event.h"
#include "engine/performer/stage.h"
#include "engine/synth/neck.h"
#include "engine/synth/rack.h"

typedef struct Performer Performer;

/* The counters only grow, and wrap: a reader looks for a change. */
typedef struct {
    double bend_range_semitones; /* In force on the channel that last played. */
    bool is_bend_range_received; /* From RPN 0 or RPN 6, rather than from the profile. */
    Neck neck;
    int set_entry;          /* The set list's entry that was last selected, or NO_ENTRY. */
    uint32_t set_changes;   /* How often one was. */
    uint32_t message_count; /* MIDI activity. */
    uint32_t param_changes; /* By mappings. See engine_values(). */
    Control last_control;   /* For MIDI learn: the last CC or pressure that could be mapped, */
    uint32_t control_count; /* and how many have come. */
} PerformerStatus;

/* Starts as the `keyboard` controller. Borrows `rack`. */
Performer *performer_create(Rack *rack, double rate_hz);
void performer_destroy(Performer *performer);

/* Sees every event, after the rack has had those that are its own. `now` counts the frames since
 * the engine was made, and the rack's frame is already set. */
void performer_handle(Performer *performer, const Event *event, uint64_t now);

/* Does what falls due in the chunk that starts at `chunk_start`, after its events and before it
 * is rendered. It runs in silence too, and must then cost next to nothing. */
void performer_advance(Performer *performer, uint64_t chunk_start);

/* True while performer_advance() has nothing to do, and may be left out. */
bool performer_is_idle(const Performer *performer);

/* Whether it still holds a pointer that an event lent it. */
bool performer_uses(const Performer *performer, const void *borrowed);

void performer_status(const Performer *performer, PerformerStatus *status);
