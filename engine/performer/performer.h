/* The playing half of the engine: turns MIDI into what hands do to strings. All but the first two
 * functions are for the audio thread. */
#pragma once

#include "engine/control/controller.h"
#include "engine/midi/monitor.h"
#include "engine/synth/neck.h"
#include "engine/synth/rack.h"

typedef struct Performer Performer;

typedef struct {
    double bend_range_semitones; /* In force on the channel that last played. */
    bool is_bend_range_received; /* From RPN 0 or RPN 6, rather than from the profile. */
    Neck neck;
    Monitor monitor;
    uint32_t message_count; /* MIDI activity. It wraps: a reader looks for a change. */
} PerformerStatus;

/* Borrows `rack`, and `controller`, to which it passes mapped controls and program changes. */
Performer *performer_create(Rack *rack, Controller *controller, double rate_hz);
void performer_destroy(Performer *performer);

/* Takes over the channels' state from one that plays no note. */
void performer_succeed(Performer *performer, const Performer *old);

/* The frames since the engine was made, for the two calls below. The rack's is set too. */
void performer_set_time(Performer *performer, uint64_t now);
void performer_handle(Performer *performer, const Event *event);

/* Does the hands' part of an order, after the rack has done its own. */
void performer_obey(Performer *performer, Order order, size_t number);

/* Does what falls due in the chunk that starts at `chunk_start`, after its events and before it
 * is rendered. It runs in silence too, and must then cost next to nothing. */
void performer_advance(Performer *performer, uint64_t chunk_start);

/* True while performer_advance() has nothing to do, and may be left out. */
bool performer_is_idle(const Performer *performer);

/* A control has moved, and the notes learn of it at the end of this chunk. */
bool performer_has_news(const Performer *performer);

void performer_status(const Performer *performer, PerformerStatus *status);
