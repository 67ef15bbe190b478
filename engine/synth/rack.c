#include "engine/synth/rack.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/synth/feedback.h"
#include "engine/synth/voices.h"

#define SILENCE_FADE_S 0.008
#define HUSH_S 0.06

/* At full drive. Its player lays a finger on the idle strings, or they would drown the rests. */
#define DRIVEN_MUTE 0.3

/* Two octaves beyond MIDI's range either way. The loops stop sooner. */
#define LOWEST_PITCH (-24.0)
#define HIGHEST_PITCH 151.0

enum {
    SLOTS = 6,
    /* With more than this sounding, the oldest is faded out, so that the next is free in time. */
    RINGING_SLOTS = 4,
    GRIP_CHUNKS = 16, /* From one look at the idle strings to the next. */
};

struct Rack {
    Slot slots[SLOTS];
    Slot *order[SLOTS]; /* The current one, then the others that sound from new to old, then free
                           ones. */
    size_t used_slots;
    /* Strings that share a body share its place too, so each pan has a slot. The first so many are
     * parts of the current instrument. */
    size_t parts;
    Voices voices;
    Lines lines;
    NodeWeights node_weights;
    Neck neck;          /* The player's; with no strings, the instrument's own counts. */
    uint64_t hush_ends; /* In chunks. */
    bool has_new_grip;
    float chunk_s;
};

static Slot *current(const Rack *rack)
{
    return rack->order[0];
}

static Voice *find_voice(Rack *rack, VoiceId id)
{
    const size_t place = voices_place_of(&rack->voices, id);
    return place < VOICE_PLACES ? &rack->voices.at[place] : NULL;
}

Rack *rack_create(double rate_hz, Isa isa, const Instrument *instrument)
{
    Rack *rack = ALLOCATE(Rack, 1);
    rack->lines = lines_create(MAX_LOOPS, LOWEST_LOOP_HZ, rate_hz);
    rack->chunk_s = (float)(CHUNK_FRAMES / rate_hz);
    node_weights_init(&rack->node_weights);
    voices_init(&rack->voices, rate_hz);
    for (size_t i = 0; i < SLOTS; i++) {
        slot_init(&rack->slots[i], &rack->lines, &rack->node_weights, isa);
        rack->order[i] = &rack->slots[i];
    }
    rack->used_slots = rack->parts = 1;
    slot_start(current(rack), instrument, &instrument->values);
    return rack;
}

void rack_destroy(Rack *rack)
{
    for (size_t i = 0; i < SLOTS; i++) {
        slot_destroy(&rack->slots[i]);
    }
    lines_destroy(&rack->lines);
    free(rack);
}

void rack_set_frame(Rack *rack, size_t frame)
{
    rack->voices.frame = min_size(frame, CHUNK_FRAMES - 1);
}

static void fade_slot(Rack *rack, Slot *slot)
{
    slot_fade_out(slot, (size_t)ceil(SILENCE_FADE_S / (double)rack->chunk_s));
    voices_cut_slot(&rack->voices, slot, SILENCE_FADE_S); /* For the strings' own outputs. */
}

static void move_slot(Rack *rack, size_t from, size_t to)
{
    Slot *slot = rack->order[from];
    for (; from != to; from = from < to ? from + 1 : from - 1) {
        rack->order[from] = rack->order[from < to ? from + 1 : from - 1];
    }
    rack->order[to] = slot;
}

static void retire_slot(Rack *rack, size_t index)
{
    rack->parts -= index < rack->parts;
    voices_free_slot(&rack->voices, rack->order[index]);
    move_slot(rack, index, --rack->used_slots);
}

/* What sounds in the current slot stays there, and new notes get another. */
static void start_slot(Rack *rack, const Instrument *instrument, const ParamValues *values)
{
    if (current(rack)->is_sounding) {
        if (rack->used_slots == SLOTS) {
            retire_slot(rack, SLOTS - 1);
        }
        move_slot(rack, rack->used_slots++, 0);
        if (rack->used_slots > RINGING_SLOTS) {
            fade_slot(rack, rack->order[RINGING_SLOTS]);
        }
    }
    slot_start(current(rack), instrument, values);
    fader_set(&current(rack)->panner, 0, 0, true);
}

/* Makes the part for that pan the current slot. With none left, the nearest serves. */
static void go_to_part(Rack *rack, double pan)
{
    size_t nearest = 0;
    for (size_t part = 1; part < rack->parts; part++) {
        if (fabs(rack->order[part]->panner.pan - pan) <
            fabs(rack->order[nearest]->panner.pan - pan)) {
            nearest = part;
        }
    }
    Slot *const last = current(rack);
    if (rack->order[nearest]->panner.pan == pan ||
        (last->is_sounding && rack->parts == RINGING_SLOTS)) {
        move_slot(rack, nearest, 0);
        return;
    }
    if (last->is_sounding) {
        start_slot(rack, last->instrument, &last->values);
        rack->parts++;
    }
    fader_set(&current(rack)->panner, 0, pan, true);
}

VoiceId rack_pluck(Rack *rack, double pitch, Stop stop, Pluck pluck, Touch touch)
{
    rack->has_new_grip = true;
    rack->hush_ends = 0;
    go_to_part(rack, (double)touch.pan);
    return voices_pluck(&rack->voices, current(rack), clamp(pitch, LOWEST_PITCH, HIGHEST_PITCH),
                        stop, pluck, touch)
        ->id;
}

void rack_repluck(Rack *rack, VoiceId id, Pluck pluck)
{
    Voice *voice = find_voice(rack, id);
    if (voice) {
        voices_repluck(&rack->voices, voice, pluck);
    }
}

void rack_bend(Rack *rack, VoiceId id, double pitch, double glide_s)
{
    Voice *voice = find_voice(rack, id);
    if (!voice) {
        return;
    }
    voice->pitch = clamp(pitch, LOWEST_PITCH, HIGHEST_PITCH);
    const LoopBend bend = {.semitones = (float)(voice->pitch - voice->plucked_pitch),
                           .speed = rack->chunk_s / (float)clamp(glide_s, 1e-5, 1e3),
                           .phase = (float)rack->voices.frame / CHUNK_FRAMES};
    for (size_t loop = 0; loop < voice->loop_count; loop++) {
        loops_bend(&voice->slot->bank, voice_loop(voice, loop), bend);
    }
}

void rack_refret(Rack *rack, VoiceId id, double pitch, Stop stop)
{
    Voice *voice = find_voice(rack, id);
    if (voice) {
        voice->fret_pitch = clamp(pitch, LOWEST_PITCH, HIGHEST_PITCH);
        voice->stop = stop_resolve(&voice->slot->values, voice->fret_pitch, stop);
        voices_update_law(&rack->voices, voice);
    }
}

/* A slot moves once all its strings agree. */
static void follow_pan(const Voices *voices, Slot *slot, float pan)
{
    for (size_t index = 0; index < voices->count; index++) {
        const Voice *voice = &voices->at[voices->places[index]];
        if (voice->slot == slot && voice->touch.pan != pan && !voice->is_cut) {
            return;
        }
    }
    fader_set(&slot->panner, 0, (double)pan, false);
}

void rack_touch(Rack *rack, VoiceId id, Touch touch)
{
    Voice *voice = find_voice(rack, id);
    if (voice) {
        const bool has_moved = touch.pan != voice->touch.pan;
        voice->touch = touch;
        if (has_moved) {
            follow_pan(&rack->voices, voice->slot, touch.pan);
        }
        voice_update_touch(voice);
    }
}

void rack_release(Rack *rack, VoiceId id)
{
    Voice *voice = find_voice(rack, id);
    if (voice) {
        voices_release(&rack->voices, voice);
    }
}

void rack_cut(Rack *rack, VoiceId id, double fade_s)
{
    Voice *voice = find_voice(rack, id);
    if (voice) {
        voices_cut(&rack->voices, voice, fade_s);
    }
}

bool rack_is_sounding(const Rack *rack, VoiceId id)
{
    const size_t place = voices_place_of(&rack->voices, id);
    return place < VOICE_PLACES && !rack->voices.at[place].is_cut;
}

float rack_peak_level(const Rack *rack, VoiceId id)
{
    const size_t place = voices_place_of(&rack->voices, id);
    return place < VOICE_PLACES ? rack->voices.at[place].peak_level : 0;
}

void rack_tap(Rack *rack)
{
    go_to_part(rack, 0);
    Slot *slot = current(rack);
    const PluckedString none = {.values = &slot->values,
                                .excitation = &slot->instrument->excitation.tap,
                                .law = &(StringLaw){.level_db = 0},
                                .rate_hz = rack->lines.rate_hz,
                                .body_gain = 1,
                                .frame = rack->voices.frame};
    const Blow blow =
        pluck_to_blow((Pluck){.velocity = PLAIN_VELOCITY}, &none, &rack->voices.variety);
    const Feed feed = blow_to_feed(&blow, &none);
    slot_add_feed(slot, &feed, NO_LOOP, NO_LOOP, NULL);
}

void rack_set_neck(Rack *rack, const Neck *neck)
{
    rack->neck = *neck;
}

void rack_hush(Rack *rack)
{
    rack->hush_ends = rack->voices.chunks + (uint64_t)(HUSH_S / (double)rack->chunk_s);
    rack->has_new_grip = true;
}

void rack_add_noise(Rack *rack, const Chunk *noise)
{
    slot_add_noise(current(rack), noise);
}

void rack_silence(Rack *rack)
{
    rack->parts = 1;
    Slot *const last = current(rack);
    if (last->is_sounding) {
        start_slot(rack, last->instrument, &last->values);
    }
    for (size_t index = 1; index < rack->used_slots; index++) {
        fade_slot(rack, rack->order[index]);
    }
}

void rack_select(Rack *rack, const Instrument *instrument, const ParamValues *values)
{
    INVARIANT(instrument->rate_hz == rack->lines.rate_hz);
    for (size_t index = 0; instrument->preset && index < rack->used_slots; index++) {
        const Slot *slot = rack->order[index];
        const Preset *ringing = slot->instrument->preset;
        if (ringing && ringing->origin == instrument->preset->origin) {
            chain_set_tone(slot->chain, &instrument->tone);
        }
    }
    rack->parts = 1;
    start_slot(rack, instrument, values);
}

void rack_take_tables(Rack *rack, const Instrument *instrument)
{
    INVARIANT(instrument->preset == current(rack)->instrument->preset);
    for (size_t part = 0; part < rack->parts; part++) {
        slot_take_tables(rack->order[part], instrument);
        voices_mark_stale(&rack->voices, rack->order[part]);
    }
}

void rack_set_param(Rack *rack, ParamId id, double value)
{
    for (size_t part = 0; id < PARAM_COUNT && part < rack->parts; part++) {
        if (slot_set_param(rack->order[part], id, value) && param_info(id)->in_strings) {
            voices_mark_stale(&rack->voices, rack->order[part]);
        }
    }
}

const ParamValues *rack_values(const Rack *rack)
{
    return &current(rack)->values;
}

bool rack_uses(const Rack *rack, const Instrument *instrument)
{
    for (size_t index = 0; index < rack->used_slots; index++) {
        if (slot_uses(rack->order[index], instrument)) {
            return true;
        }
    }
    return false;
}

bool rack_is_silent(const Rack *rack)
{
    return rack->used_slots == 1 && !current(rack)->is_sounding;
}

bool rack_is_sweeping(const Rack *rack)
{
    const double *at = current(rack)->values.at;
    return at[PARAM_PHASER_TYPE] != PHASER_OFF || at[PARAM_BODY_MOVEMENT] > 0;
}

void rack_rest(Rack *rack)
{
    if (rack_is_sweeping(rack)) {
        chain_rest(current(rack)->chain);
    }
}

static void render_strings(const Voices *voices, Chunk *strings)
{
    for (size_t index = 0; index < voices->count; index++) {
        const Voice *voice = &voices->at[voices->places[index]];
        for (size_t loop = 0; loop < voice->loop_count; loop++) {
            loops_add_output(&voice->slot->bank, voice_loop(voice, loop), voice->slot->string_gain,
                             &strings[voice->stop.string]);
        }
    }
}

static void follow_grip(Rack *rack)
{
    const ParamValues *now = &current(rack)->values;
    const bool is_muted = now->at[PARAM_PLAY_DEAD] != 0 || rack->voices.chunks < rack->hush_ends;
    const double mute = is_muted ? 1 : now->at[PARAM_PLAY_PALM_MUTE];
    Grip grip = {.neck = rack->neck.string_count > 0 ? rack->neck : neck_of_instrument(now),
                 .stopped = voices_stopped_strings(&rack->voices)};
    for (size_t index = 0; index < rack->used_slots; index++) {
        Slot *slot = rack->order[index];
        grip.mute = fmax(mute, DRIVEN_MUTE * slot->values.at[PARAM_AMP_DRIVE]);
        grip.is_playing = slot->bank.count > 0;
        sympathy_follow(&slot->sympathy, slot->instrument, &slot->values, &grip);
    }
    rack->has_new_grip = false;
}

void rack_render(Rack *rack, Chunk *left, Chunk *right, Chunk *strings)
{
    if (rack->has_new_grip || rack->voices.chunks % GRIP_CHUNKS == 0) {
        follow_grip(rack);
    }
    if (strings) {
        memset(strings, 0, MAX_STRINGS * sizeof *strings);
    }
    for (size_t index = 0; index < rack->used_slots; index++) {
        if (air_blows(&rack->order[index]->air)) {
            feedback_shake(&rack->voices, rack->order[index]);
        }
    }
    if (current(rack)->is_sounding) {
        slot_render(current(rack), left, right, strings);
    } else {
        *left = (Chunk){0};
        *right = (Chunk){0};
        rack_rest(rack);
    }
    for (size_t index = 1; index < rack->used_slots; index++) {
        Chunk old_left;
        Chunk old_right;
        slot_render(rack->order[index], &old_left, &old_right, strings);
        chunk_add(left, &old_left);
        chunk_add(right, &old_right);
    }
    if (strings) {
        render_strings(&rack->voices, strings);
    }
    for (size_t index = rack->used_slots; index-- > 1;) {
        if (!rack->order[index]->is_sounding) {
            retire_slot(rack, index);
        }
    }
    voices_advance(&rack->voices);
    rack->voices.frame = 0;
}

void rack_status(const Rack *rack, RackStatus *status)
{
    const Voices *voices = &rack->voices;
    const Voice *newest[MAX_STRINGS] = {0};
    for (size_t index = 0; index < voices->count; index++) {
        const Voice *voice = &voices->at[voices->places[index]];
        const Voice **shown = &newest[voice->stop.string];
        if (!*shown || voice->pluck_number > (*shown)->pluck_number) {
            *shown = voice;
        }
    }
    *status =
        (RackStatus){.voice_count = voices->count, .motion = chain_motion(current(rack)->chain)};
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        const Voice *voice = newest[string];
        if (voice) {
            const float level = voice->level == UNMEASURED_LEVEL ? 0 : voice->level;
            status->strings[string] = (StringStatus){
                .level = level * voice->touch.gain * voice->slot->string_gain.to,
                .fret = (float)voice->stop.fret,
                .bend_semitones = (float)(voice->pitch - voice->fret_pitch),
                .pitch = (float)voice->pitch,
                .is_held = !voice->is_released && !voice->is_cut,
            };
        }
    }
}
