#include "engine/synth/slot.h"

#include "engine/base/invariant.h"
#include "engine/base/units.h"

#define STRING_GAIN_FOLLOW 0.05F /* A chunk. */

void slot_init(Slot *slot, const Lines *lines, const NodeWeights *weights, Isa isa)
{
    sympathy_init(&slot->sympathy, lines->rate_hz, isa);
    air_init(&slot->air, lines->rate_hz);
    pickups_init(&slot->pickups, lines->rate_hz);
    slot->node_weights = weights;
    slot->ring_companions = KERNEL_FOR(isa, ring_companions);
    loops_init(&slot->bank, lines, isa);
    slot->panner = fader_make(lines->rate_hz);
    slot->chain = chain_create(lines->rate_hz, isa);
    slot->play_feed = KERNEL_FOR(isa, play_feed);
    slot->play_body_feeds = KERNEL_FOR(isa, play_body_feeds);
}

void slot_destroy(Slot *slot)
{
    sympathy_destroy(&slot->sympathy);
    air_destroy(&slot->air);
    pickups_destroy(&slot->pickups);
    chain_destroy(slot->chain);
}

void slot_start(Slot *slot, const Instrument *instrument, const ParamValues *values)
{
    INVARIANT(slot->bank.count == 0 && slot->companions_count == 0);
    sympathy_clear(&slot->sympathy);
    if (values != &slot->values) {
        slot->values = *values;
    }
    slot->noise = (Chunk){0};
    slot->has_noise = false;
    slot->is_sounding = false;
    slot->feed_count = 0;
    slot->body_feed_count = 0;
    slot->fade_chunks = 0;
    slot->fade_chunks_left = 0;
    chain_start(slot->chain, &slot->values, &instrument->tone);
    slot_take_tables(slot, instrument);
    air_carry(&slot->air, NULL, &slot->values);
    pickups_restart(&slot->pickups, &slot->values);
    slot->string_gain_target = (float)db_to_gain(slot->values.at[PARAM_OUTPUT_GAIN]);
    slot->string_gain = (GainRamp){slot->string_gain_target, slot->string_gain_target};
}

void slot_take_tables(Slot *slot, const Instrument *instrument)
{
    slot->instrument = instrument;
    chain_set_amp(slot->chain, instrument->amp);
}

bool slot_set_param(Slot *slot, ParamId id, double value)
{
    value = param_constrain(id, value);
    if (value == slot->values.at[id]) {
        return false;
    }
    slot->values.at[id] = value;
    chain_notice(slot->chain, id);
    pickups_notice(&slot->pickups, id);
    if (slot->pickups.is_stale && !slot->is_sounding) {
        pickups_restart(&slot->pickups, &slot->values);
    }
    slot->sympathy.is_stale |= param_info(id)->in_strings || id == PARAM_SYMPATHY_LEVEL ||
                               id == PARAM_SYMPATHY_FREE_STRINGS;
    if (id == PARAM_OUTPUT_GAIN) {
        slot->string_gain_target = (float)db_to_gain(value);
    }
    return true;
}

/* The one that has played longest has the least left to give. */
static StringFeed *oldest_feed(Slot *slot)
{
    StringFeed *oldest = &slot->feeds[0];
    for (size_t i = 1; i < slot->feed_count; i++) {
        if (slot->feeds[i].feed.position > oldest->feed.position) {
            oldest = &slot->feeds[i];
        }
    }
    return oldest;
}

static BodyFeed *shortest_body_feed(Slot *slot)
{
    BodyFeed *shortest = &slot->body_feeds[0];
    for (size_t i = 1; i < slot->body_feed_count; i++) {
        if (slot->body_feeds[i].frames_left < shortest->frames_left) {
            shortest = &slot->body_feeds[i];
        }
    }
    return shortest;
}

static void add_body_feed(Slot *slot, const Feed *feed, const FeedPart *part,
                          const KnockDamping *damping)
{
    BodyFeed *direct = slot->body_feed_count < MAX_FEEDS
                           ? &slot->body_feeds[slot->body_feed_count++]
                           : shortest_body_feed(slot);
    *direct = (BodyFeed){.finger = part->table->finger + feed->position,
                         .plectrum = part->table->plectrum + feed->position,
                         .of_finger = part->past_string * (1 - feed->plectrum),
                         .of_plectrum = part->past_string * feed->plectrum,
                         .frames_left = (ptrdiff_t)part->table->length - feed->position,
                         .damping = damping,
                         .owner = slot->instrument};
}

void slot_add_feed(Slot *slot, const Feed *feed, size_t lasting_loop, size_t prompt_loop,
                   const KnockDamping *damping)
{
    StringFeed running = {*feed, {lasting_loop, prompt_loop}, slot->instrument};
    running.feed.part_count = 0;
    for (size_t i = 0; i < feed->part_count; i++) {
        const FeedPart *part = &feed->parts[i];
        if (part->past_string != 0) {
            add_body_feed(slot, feed, part, damping);
        }
        if (part->into[INTO_LASTING] != 0 || part->into[INTO_PROMPT] != 0) {
            running.feed.parts[running.feed.part_count++] = *part;
        }
    }
    if (lasting_loop != NO_LOOP) {
        *(slot->feed_count < MAX_FEEDS ? &slot->feeds[slot->feed_count++] : oldest_feed(slot)) =
            running;
    }
    slot->is_sounding = true;
}

bool slot_is_feeding(const Slot *slot, size_t lasting_loop)
{
    for (size_t i = 0; i < slot->feed_count; i++) {
        if (slot->feeds[i].loops[LASTING] == lasting_loop) {
            return true;
        }
    }
    return false;
}

static void end_feed(Slot *slot, size_t index)
{
    if (index < --slot->feed_count) {
        slot->feeds[index] = slot->feeds[slot->feed_count];
    }
}

void slot_end_feeds(Slot *slot, size_t lasting_loop)
{
    for (size_t i = slot->feed_count; i-- > 0;) {
        if (slot->feeds[i].loops[LASTING] == lasting_loop) {
            end_feed(slot, i);
        }
    }
}

void slot_add_companions(Slot *slot, Companions *companions)
{
    slot->companions[slot->companions_count++] = companions;
}

void slot_remove_companions(Slot *slot, const Companions *companions)
{
    for (size_t i = slot->companions_count; i-- > 0;) {
        if (slot->companions[i] == companions) {
            slot->companions[i] = slot->companions[--slot->companions_count];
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

static void play_feeds(Slot *slot)
{
    if (slot->body_feed_count > 0) {
        slot->has_noise = true;
        slot->body_feed_count =
            slot->play_body_feeds(slot->body_feeds, slot->body_feed_count, &slot->noise);
    }
    for (size_t i = slot->feed_count; i-- > 0;) {
        StringFeed *running = &slot->feeds[i];
        const size_t *loops = running->loops;
        Chunk *const targets[FEED_TARGETS] = {
            [INTO_LASTING] = loops_input(&slot->bank, loops[LASTING]),
            [INTO_PROMPT] =
                loops[PROMPT] == NO_LOOP ? NULL : loops_input(&slot->bank, loops[PROMPT]),
        };
        if (!slot->play_feed(&running->feed, targets)) {
            end_feed(slot, i);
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

/* On copies, so that the mix is the same to the last bit with these outputs and without. */
static void add_companions_to_strings(const Slot *slot, Chunk *strings)
{
    const float step = (slot->string_gain.to - slot->string_gain.from) / CHUNK_FRAMES;
    for (size_t i = 0; i < slot->companions_count; i++) {
        Companions copy = *slot->companions[i];
        Chunk own = {0};
        slot->ring_companions((Companions *[]){&copy}, 1, &slot->bank, slot->node_weights, &own);
        for (int n = 0; n < CHUNK_FRAMES; n++) {
            strings[copy.string].at[n] +=
                own.at[n] * (slot->string_gain.from + step * (float)(n + 1));
        }
    }
}

/* Overwrites `output` with the loops and their companions, as the pickups hear them. */
static void pick_up(Slot *slot, Chunk *output)
{
    Chunk strings[MAX_STRINGS] = {0};
    for (size_t place = 0; place < slot->bank.count; place++) {
        const size_t loop = slot->bank.loop_at_place[place];
        loops_add_output(&slot->bank, loop, (GainRamp){1, 1}, &strings[slot->string_of_loop[loop]]);
    }
    for (size_t i = 0; i < slot->companions_count; i++) {
        slot->ring_companions(&slot->companions[i], 1, &slot->bank, slot->node_weights,
                              &strings[slot->string_of_loop[slot->companions[i]->loop]]);
    }
    pickups_process(&slot->pickups, strings, output);
}

void slot_render(Slot *slot, Chunk *left, Chunk *right, Chunk *strings)
{
    Chunk bridge;
    play_feeds(slot);
    slot->string_gain.from = slot->string_gain.to;
    slot->string_gain.to += STRING_GAIN_FOLLOW * (slot->string_gain_target - slot->string_gain.to);
    slot->vibrato_phase +=
        slot->values.at[PARAM_VIBRATO_RATE] * CHUNK_FRAMES / slot->bank.lines.rate_hz;
    slot->vibrato_phase -= slot->vibrato_phase >= 1;
    loops_process(&slot->bank, slot->vibrato_phase, &bridge);
    if (strings) {
        add_companions_to_strings(slot, strings);
    }
    if (pickups_follow(&slot->pickups, &slot->values)) {
        pick_up(slot, &bridge);
    } else if (slot->companions_count > 0) {
        slot->ring_companions(slot->companions, slot->companions_count, &slot->bank,
                              slot->node_weights, &bridge);
    }
    if (slot->has_noise) {
        chunk_add(&bridge, &slot->noise);
        slot->noise = (Chunk){0};
        slot->has_noise = false;
    }
    if (sympathy_rings(&slot->sympathy)) {
        sympathy_process(&slot->sympathy, &bridge);
    }
    const bool is_ringing =
        chain_process(slot->chain, &bridge, left, right) || sympathy_rings(&slot->sympathy);
    air_carry(&slot->air, chain_speaker(slot->chain), &slot->values);
    slot->is_sounding =
        is_ringing || slot->bank.count > 0 || slot->feed_count > 0 || slot->body_feed_count > 0;
    fader_process(&slot->panner, left, right, NULL, 0);
    if (slot->fade_chunks > 0) {
        apply_fade(slot, left, right);
    }
}

bool slot_uses(const Slot *slot, const Instrument *instrument)
{
    for (size_t i = 0; i < slot->feed_count; i++) {
        if (slot->feeds[i].instrument == instrument) {
            return true;
        }
    }
    for (size_t i = 0; i < slot->body_feed_count; i++) {
        if (slot->body_feeds[i].owner == instrument) {
            return true;
        }
    }
    return slot->instrument == instrument;
}
