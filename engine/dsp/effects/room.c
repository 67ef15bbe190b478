/* A small stereo room: two diffusers that turn a click into hundreds of echoes, and then a
 * feedback delay network. Its wet sound is about as loud as the dry at any size and decay. */
#include <stdlib.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "engine/base/random.h"
#include "engine/dsp/effects/effect.h"
#include "engine/dsp/effects/room_network.h"
#include "engine/dsp/simd/damping.h"
#include "engine/dsp/simd/glide.h"

/* Any seed gives a room. Of the first 300, this one best joins flat third octaves with an even
 * tail. */
#define LAYOUT_SEED 225

/* The range of each bank's delays, against the time that sound takes for room.size. */
static const struct {
    double shortest, longest;
} spans[ROOM_BANKS] = {{0.02, 0.3}, {0.08, 0.9}, {0.55, 1.45}};

typedef struct {
    RoomNetwork network;
    Reverberate *reverberate;
    Crossfade fade;
    Glide mix;
    double dry, wet;
    double rate_hz, pace;
    bool is_stale;
} Room;

static size_t delay_frames(const RoomLine *line, double size_m, double rate_hz)
{
    return (size_t)round(line->path * size_m / SOUND_M_PER_S * rate_hz);
}

static void *create(double rate_hz, Isa isa)
{
    Room *room = ALLOCATE(Room, 1);
    room->reverberate = KERNEL_FOR(isa, reverberate);
    room->rate_hz = rate_hz;
    room->pace = glide_pace(CHUNK_FRAMES / rate_hz);
    room->fade = crossfade_make(rate_hz);
    Random random = {LAYOUT_SEED};
    for (size_t bank = 0; bank < ROOM_BANKS; bank++) {
        for (size_t index = 0; index < ROOM_LINES; index++) {
            /* One delay in each part of the span, at random within it, so that none share a beat.
             */
            const double place = ((double)index + random_unit(&random)) / ROOM_LINES;
            RoomLine *line = &room->network.lines[bank][index];
            line->path = lerp(spans[bank].shortest, spans[bank].longest, place);
            line->sign = random_signed(&random) < 0 ? -1 : 1;
            const size_t longest = delay_frames(line, param_info(PARAM_ROOM_SIZE)->max, rate_hz);
            line->length = (longest / CHUNK_FRAMES + 2) * CHUNK_FRAMES;
            line->samples = ALLOCATE(float, line->length + CHUNK_FRAMES);
        }
    }
    return room;
}

static void destroy(void *self)
{
    Room *room = self;
    for (size_t bank = 0; bank < ROOM_BANKS; bank++) {
        for (size_t index = 0; index < ROOM_LINES; index++) {
            free(room->network.lines[bank][index].samples);
        }
    }
    free(room);
}

static void notice(void *self, ParamId changed)
{
    ((Room *)self)->is_stale |=
        changed == PARAM_ROOM_SIZE || changed == PARAM_ROOM_DECAY || changed == PARAM_ROOM_DAMPING;
}

/* Every line loses in proportion to its delay, so that all of the room's modes decay alike. */
static void tune(const Room *room, const ParamValues *values, Acoustics *acoustics)
{
    const double damped = damping_axis(values->at[PARAM_ROOM_DAMPING], room->rate_hz);
    double kept[ROOM_BANKS] = {0}; /* The share of energy that comes through each bank. */
    for (size_t bank = 0; bank < ROOM_BANKS; bank++) {
        for (size_t index = 0; index < ROOM_LINES; index++) {
            const RoomLine *line = &room->network.lines[bank][index];
            const size_t frames =
                max_size(delay_frames(line, values->at[PARAM_ROOM_SIZE], room->rate_hz),
                         bank == FEEDBACK_BANK ? CHUNK_FRAMES : 0);
            INVARIANT(frames + CHUNK_FRAMES <= line->length);
            double gain = trip_gain((double)frames / room->rate_hz, values->at[PARAM_ROOM_DECAY]);
            kept[bank] += gain * gain / ROOM_LINES;
            if (bank == FEEDBACK_BANK) {
                const double pole = damping_pole((1 / (gain * gain) - 1) / damped);
                acoustics->poles[index] = (float)pole;
                gain *= 1 - pole;
            }
            acoustics->delay_frames[bank][index] = frames;
            acoustics->gains[bank][index] = (float)(gain * line->sign * ROOM_MIX_SCALE);
        }
    }
    INVARIANT(kept[FEEDBACK_BANK] < 1);
    acoustics->send =
        (float)sqrt((1 - kept[FEEDBACK_BANK]) / (kept[FIRST_DIFFUSER] * kept[SECOND_DIFFUSER]));
}

static void set_mix(Room *room)
{
    room->dry = cos(M_PI_2 * room->mix.value);
    room->wet = sin(M_PI_2 * room->mix.value);
}

static void empty(Room *room)
{
    room->network.now = (Acoustics){0};
    room->network.age_frames = 0;
    room->fade.chunks_left = 0;
    room->is_stale = true;
}

static void restart(void *self, const EffectSettings *settings)
{
    Room *room = self;
    const ParamValues *values = settings->values;
    empty(room);
    glide_to(&room->mix, values->at[PARAM_ROOM_MIX], 1);
    set_mix(room);
    if (room->mix.value > 0) {
        tune(room, values, &room->network.now);
        room->is_stale = false;
    }
}

static void blend(Room *room, bool has_mix_moved, const Chunk *restrict wet, Chunk *restrict left,
                  Chunk *restrict right)
{
    const double dry_before = room->dry;
    const double wet_before = room->wet;
    if (has_mix_moved) {
        set_mix(room);
    }
    Chunk dry_gains;
    Chunk wet_gains;
    ramp_fill(&dry_gains, dry_before, room->dry);
    ramp_fill(&wet_gains, wet_before, room->wet);
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        const float dry = dry_gains.at[frame];
        left->at[frame] = dry * left->at[frame] + wet_gains.at[frame] * wet[0].at[frame];
        right->at[frame] = dry * right->at[frame] + wet_gains.at[frame] * wet[1].at[frame];
    }
}

static void process(void *self, const EffectSettings *settings, EffectBus *bus)
{
    Room *room = self;
    const ParamValues *values = settings->values;
    const bool has_mix_moved = glide_to(&room->mix, values->at[PARAM_ROOM_MIX], room->pace);
    if (!has_mix_moved && room->mix.value == 0) {
        return;
    }
    if (room->is_stale && room->fade.chunks_left == 0) {
        room->is_stale = false;
        room->network.next = room->network.now;
        tune(room, values, &room->network.next);
        if (room->network.age_frames == 0) { /* Just turned on: only the send has to fade in. */
            room->network.now = room->network.next;
            room->network.now.send = 0;
        }
        room->fade.chunks_left = room->fade.chunks;
    }

    Chunk shares;
    Chunk wet[2];
    const bool is_fading = room->fade.chunks_left > 0;
    const bool is_last = is_fading && crossfade_next(&room->fade, &shares);
    room->reverberate(&room->network, is_fading ? &shares : NULL, bus->left, bus->right, wet);
    blend(room, has_mix_moved, wet, bus->left, bus->right);
    if (is_last) {
        room->network.now = room->network.next;
    }
    if (room->mix.value == 0) {
        empty(room);
    }
}

const Effect ROOM_EFFECT = {create, destroy, notice, restart, process};
