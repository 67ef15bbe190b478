/* One instrument while it sounds: its values, its strings and its chain. After a preset change the
 * old slot plays on beside the new one until it is silent. Audio thread, except where noted. */
#pragma once

#include "engine/dsp/effects/chain.h"
#include "engine/dsp/effects/fader.h"
#include "engine/dsp/string/companions.h"
#include "engine/dsp/string/feed.h"
#include "engine/dsp/string/loops.h"
#include "engine/synth/air.h"
#include "engine/synth/instrument.h"
#include "engine/synth/pickups.h"
#include "engine/synth/string_law.h"
#include "engine/synth/sympathy.h"

enum {
    MAX_FEEDS = 2 * MAX_VOICES,
    NO_LOOP = MAX_LOOPS,
};

typedef struct {
    Feed feed;
    size_t loops[POLARIZATIONS];  /* The prompt one may be NO_LOOP. */
    const Instrument *instrument; /* Owns the tables. */
} StringFeed;

typedef struct {
    LoopBank bank;
    Sympathy sympathy;
    Air air;
    Chunk noise; /* Goes past the strings in the coming chunk. */
    bool has_noise;
    bool is_sounding;
    uint8_t string_of_loop[MAX_LOOPS]; /* Where it was plucked, for the pickups. */
    Pickups pickups;
    const Instrument *instrument;
    ParamValues values;
    Chain *chain;
    Fader panner;
    PlayFeed *play_feed;
    StringFeed feeds[MAX_FEEDS];
    size_t feed_count;
    PlayBodyFeeds *play_body_feeds;
    BodyFeed body_feeds[MAX_FEEDS];
    size_t body_feed_count;
    RingCompanions *ring_companions;
    const NodeWeights *node_weights;
    Companions *companions[MAX_LOOPS / POLARIZATIONS]; /* The voices own them. */
    size_t companions_count;
    /* output.gain for the strings' own outputs, which do not pass the chain. */
    GainRamp string_gain;
    float string_gain_target;
    double vibrato_phase;
    size_t fade_chunks, fade_chunks_left; /* Both 0 unless it is being faded out. */
} Slot;

/* Not the audio thread. `slot` must be zeroed, and borrows `lines` and `weights`. */
void slot_init(Slot *slot, const Lines *lines, const NodeWeights *weights, Isa isa);
void slot_destroy(Slot *slot);

/* For a slot with no loops left. `values` may be its own. */
void slot_start(Slot *slot, const Instrument *instrument, const ParamValues *values);

/* Goes on with another instrument of the same preset. */
void slot_take_tables(Slot *slot, const Instrument *instrument);

/* True if the value has changed. */
bool slot_set_param(Slot *slot, ParamId id, double value);

/* With NO_LOOP for both, only what goes straight into the body sounds. */
void slot_add_feed(Slot *slot, const Feed *feed, size_t lasting_loop, size_t prompt_loop,
                   const KnockDamping *damping);
bool slot_is_feeding(const Slot *slot, size_t lasting_loop);

/* What they give the body plays on. */
void slot_end_feeds(Slot *slot, size_t lasting_loop);

void slot_add_companions(Slot *slot, Companions *companions);
void slot_remove_companions(Slot *slot, const Companions *companions);

void slot_add_noise(Slot *slot, const Chunk *noise);

void slot_fade_out(Slot *slot, size_t chunks);

/* Overwrites `left` and `right`. Clears `is_sounding` when all has died away or been faded out.
 * Unless `strings` is NULL, adds the companions to their MAX_STRINGS chunks there. */
void slot_render(Slot *slot, Chunk *left, Chunk *right, Chunk *strings);

bool slot_uses(const Slot *slot, const Instrument *instrument);
