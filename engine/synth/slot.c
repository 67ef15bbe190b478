#include "engine/synth/slot.h"

#include "engine/base/units.h"

#define STRING_GAIN_FOLLOW 0.05F /* A chunk. */

void slot_init(Slot *slot, const Lines *lines, Isa isa)
{
    loops_init(&slot->bank, lines, isa);
    slot->chain = chain_create(lines->rate_hz, isa);
    slot->play_strike = KERNEL_FOR(isa, play_strike);
    slot->play_knocks = KERNEL_FOR(isa, play_knocks);
}

void slot_destroy(Slot *slot)
{
    chain_destroy(slot->chain);
}

void slot_start(Slot *slot, const Instrument *instrument, const ParamValues *values)
{
    slot->instrument = instrument;
    if (values != &slot->values) {
        slot->values = *values;
    }
    slot->noise = (Chunk){0};
    slot->has_noise = false;
    slot->is_sounding = false;
    slot->strike_count = 0;
    slot->knock_count = 0;
    slot->fade_chunks = 0;
    slot->fade_chunks_left = 0;
    chain_start(slot->chain, &slot->values, &instrument->tone);
    slot->string_gain_target = (float)db_to_gain(slot->values.at[PARAM_OUTPUT_GAIN]);
    slot->string_gain = (GainRamp){slot->string_gain_target, slot->string_gain_target};
}

bool slot_set_param(Slot *slot, ParamId id, double value)
{
    value = param_constrain(id, value);
    if (value == slot->values.at[id]) {
        return false;
    }
    slot->values.at[id] = value;
    chain_notice(slot->chain, id);
    if (id == PARAM_OUTPUT_GAIN) {
        slot->string_gain_target = (float)db_to_gain(value);
    }
    return true;
}

/* The one that has played longest has the least left to give. */
static RunningStrike *oldest_strike(Slot *slot)
{
    RunningStrike *oldest = &slot->strikes[0];
    for (size_t i = 1; i < slot->strike_count; i++) {
        if (slot->strikes[i].strike.position > oldest->strike.position) {
            oldest = &slot->strikes[i];
        }
    }
    return oldest;
}

static RunningKnock *shortest_knock(Slot *slot)
{
    RunningKnock *shortest = &slot->knocks[0];
    for (size_t i = 1; i < slot->knock_count; i++) {
        if (slot->knocks[i].frames_left < shortest->frames_left) {
            shortest = &slot->knocks[i];
        }
    }
    return shortest;
}

static void add_knock(Slot *slot, const Strike *strike, const StrikePart *part)
{
    RunningKnock *knock =
        slot->knock_count < MAX_STRIKES ? &slot->knocks[slot->knock_count++] : shortest_knock(slot);
    *knock = (RunningKnock){.finger = part->table->finger + strike->position,
                            .plectrum = part->table->plectrum + strike->position,
                            .of_finger = part->past_string * (1 - strike->plectrum),
                            .of_plectrum = part->past_string * strike->plectrum,
                            .frames_left = (ptrdiff_t)part->table->length - strike->position,
                            .owner = slot->instrument};
}

void slot_add_strike(Slot *slot, const Strike *strike, size_t lasting_loop, size_t prompt_loop)
{
    RunningStrike running = {*strike, {lasting_loop, prompt_loop}, slot->instrument};
    running.strike.part_count = 0;
    for (size_t i = 0; i < strike->part_count; i++) {
        const StrikePart *part = &strike->parts[i];
        if (part->past_string != 0) {
            add_knock(slot, strike, part);
        }
        if (part->into[INTO_LASTING] != 0 || part->into[INTO_PROMPT] != 0) {
            running.strike.parts[running.strike.part_count++] = *part;
        }
    }
    if (lasting_loop != NO_LOOP) {
        *(slot->strike_count < MAX_STRIKES ? &slot->strikes[slot->strike_count++]
                                           : oldest_strike(slot)) = running;
    }
    slot->is_sounding = true;
}

bool slot_is_striking(const Slot *slot, size_t lasting_loop)
{
    for (size_t i = 0; i < slot->strike_count; i++) {
        if (slot->strikes[i].loops[LASTING] == lasting_loop) {
            return true;
        }
    }
    return false;
}

static void end_strike(Slot *slot, size_t index)
{
    if (index < --slot->strike_count) {
        slot->strikes[index] = slot->strikes[slot->strike_count];
    }
}

void slot_end_strikes(Slot *slot, size_t lasting_loop)
{
    for (size_t i = slot->strike_count; i-- > 0;) {
        if (slot->strikes[i].loops[LASTING] == lasting_loop) {
            end_strike(slot, i);
        }
    }
}

void slot_add_noise(Slot *slot, const Chunk *noise)
{
    chunk_add(&slot->noise, noise);
    slot->has_noise = true;
    slot->is_sounding = true;
}

void slot_fade_out(Slot *slot, size_t chunks)
{
    if (slot->fade_chunks == 0) {
        slot->fade_chunks = chunks;
        slot->fade_chunks_left = chunks;
    }
}

static void play_strikes(Slot *slot)
{
    if (slot->knock_count > 0) {
        slot->has_noise = true;
        slot->knock_count = slot->play_knocks(slot->knocks, slot->knock_count, &slot->noise);
    }
    for (size_t i = slot->strike_count; i-- > 0;) {
        RunningStrike *running = &slot->strikes[i];
        const size_t *loops = running->loops;
        Chunk *const targets[STRIKE_TARGETS] = {
            [INTO_LASTING] = loops_input(&slot->bank, loops[LASTING]),
            [INTO_PROMPT] =
                loops[PROMPT] == NO_LOOP ? NULL : loops_input(&slot->bank, loops[PROMPT]),
        };
        if (!slot->play_strike(&running->strike, targets)) {
            end_strike(slot, i);
        }
    }
}

static void apply_fade(Slot *slot, Chunk *left, Chunk *right)
{
    const double step = 1 / (double)(slot->fade_chunks * CHUNK_FRAMES);
    const size_t frames_left = slot->fade_chunks_left-- * CHUNK_FRAMES;
    for (size_t n = 0; n < CHUNK_FRAMES; n++) {
        const float gain = (float)smooth_step((double)(frames_left - n - 1) * step);
        left->at[n] *= gain;
        right->at[n] *= gain;
    }
    slot->is_sounding &= slot->fade_chunks_left > 0;
}

void slot_render(Slot *slot, Chunk *left, Chunk *right)
{
    Chunk strings;
    play_strikes(slot);
    slot->string_gain.from = slot->string_gain.to;
    slot->string_gain.to += STRING_GAIN_FOLLOW * (slot->string_gain_target - slot->string_gain.to);
    slot->vibrato_phase +=
        slot->values.at[PARAM_VIBRATO_RATE] * CHUNK_FRAMES / slot->bank.lines.rate_hz;
    slot->vibrato_phase -= slot->vibrato_phase >= 1;
    loops_process(&slot->bank, slot->vibrato_phase, &strings);
    if (slot->has_noise) {
        chunk_add(&strings, &slot->noise);
        slot->noise = (Chunk){0};
        slot->has_noise = false;
    }
    const bool is_ringing = chain_process(slot->chain, &strings, left, right);
    slot->is_sounding =
        is_ringing || slot->bank.count > 0 || slot->strike_count > 0 || slot->knock_count > 0;
    if (slot->fade_chunks > 0) {
        apply_fade(slot, left, right);
    }
}

bool slot_uses(const Slot *slot, const Instrument *instrument)
{
    for (size_t i = 0; i < slot->strike_count; i++) {
        if (slot->strikes[i].instrument == instrument) {
            return true;
        }
    }
    for (size_t i = 0; i < slot->knock_count; i++) {
        if (slot->knocks[i].owner == instrument) {
            return true;
        }
    }
    return slot->instrument == instrument;
}
