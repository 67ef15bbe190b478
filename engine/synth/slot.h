/* One instrument while it sounds: its values, its strings and its chain. After a preset change the
 * old slot plays on beside the new one until it is silent. Audio thread, except where noted. */
#pragma once

#include "engine/dsp/effects/chain.h"
#include "engine/dsp/string/loops.h"
#include "engine/dsp/string/strike.h"
#include "engine/synth/instrument.h"
#include "engine/synth/string_law.h"

enum {
    MAX_STRIKES = 2 * MAX_VOICES,
    NO_LOOP = MAX_LOOPS,
};

typedef struct {
    Strike strike;
    size_t loops[POLARIZATIONS];  /* The prompt one may be NO_LOOP. */
    const Instrument *instrument; /* Owns the tables. */
} RunningStrike;

typedef struct {
    LoopBank bank;
    Chunk noise; /* Goes past the strings in the coming chunk. */
    bool has_noise;
    bool is_sounding;
    const Instrument *instrument;
    ParamValues values;
    Chain *chain;
    PlayStrike *play_strike;
    RunningStrike strikes[MAX_STRIKES];
    size_t strike_count;
    PlayKnocks *play_knocks;
    RunningKnock knocks[MAX_STRIKES];
    size_t knock_count;
    /* output.gain for the strings' own outputs, which do not pass the chain. */
    GainRamp string_gain;
    float string_gain_target;
    double vibrato_phase;
    size_t fade_chunks, fade_chunks_left; /* Both 0 unless it is being faded out. */
} Slot;

/* Not the audio thread. `slot` must be zeroed, and borrows `lines`. */
void slot_init(Slot *slot, const Lines *lines, Isa isa);
void slot_destroy(Slot *slot);

/* For a slot with no loops left. `values` may be its own. */
void slot_start(Slot *slot, const Instrument *instrument, const ParamValues *values);

/* True if the value has changed. */
bool slot_set_param(Slot *slot, ParamId id, double value);

/* With NO_LOOP for both, only its knocks sound. */
void slot_add_strike(Slot *slot, const Strike *strike, size_t lasting_loop, size_t prompt_loop);
bool slot_is_striking(const Slot *slot, size_t lasting_loop);

/* Their knocks play on. */
void slot_end_strikes(Slot *slot, size_t lasting_loop);

void slot_add_noise(Slot *slot, const Chunk *noise);

void slot_fade_out(Slot *slot, size_t chunks);

/* Overwrites `left` and `right`. Clears `is_sounding` when all has died away or been faded out. */
void slot_render(Slot *slot, Chunk *left, Chunk *right);

bool slot_uses(const Slot *slot, const Instrument *instrument);
