#include "engine/dsp/effects/chain.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/dsp/body/body.h"
#include "engine/dsp/body/pipes.h"
#include "engine/dsp/effects/phaser.h"
#include "engine/dsp/effects/room.h"
#include "engine/dsp/simd/chunk_peak.h"
#include "engine/dsp/simd/glide.h"
#include "engine/dsp/simd/level_kernel.h"

/* Silence for this long, which is more than any gap between two echoes, puts the chain to sleep. */
#define SLEEP_AFTER_S 0.06

struct Chain {
    const ParamValues *values;
    ToneTuning tone;
    ToneState tone_state;
    Body *body;
    Pipes *pipes;
    Phaser *phaser;
    Room *room;
    LevelKernel *apply_level;
    ChainMotion motion;
    Glide gain;
    double gain_target;
    double chunk_s, pace;
    double waking_s; /* Until it sleeps. Asleep, at 0, it holds no sound and its glides jump. */
};

Chain *chain_create(double rate_hz, Isa isa)
{
    Chain *chain = ALLOCATE(Chain, 1);
    chain->body = body_create(rate_hz, isa);
    chain->pipes = pipes_create(rate_hz);
    chain->phaser = phaser_create(rate_hz);
    chain->room = room_create(rate_hz, isa);
    chain->apply_level = KERNEL_FOR(isa, apply_level);
    chain->chunk_s = CHUNK_FRAMES / rate_hz;
    chain->pace = glide_pace(chain->chunk_s);
    return chain;
}

void chain_destroy(Chain *chain)
{
    body_destroy(chain->body);
    pipes_destroy(chain->pipes);
    phaser_destroy(chain->phaser);
    room_destroy(chain->room);
    free(chain);
}

void chain_start(Chain *chain, const ParamValues *values, const ToneTuning *tone)
{
    chain->values = values;
    chain->tone = *tone;
    chain->motion = (ChainMotion){0};
    chain->waking_s = 0;
    chain_notice(chain, PARAM_OUTPUT_GAIN);
    body_notice_all(chain->body);
}

static bool is_within(ParamId id, ParamId first, size_t count)
{
    return id >= first && id < first + count;
}

/* Stages read the values that need no working out, such as room.mix, for themselves. */
void chain_notice(Chain *chain, ParamId id)
{
    switch (id) {
    case PARAM_OUTPUT_GAIN:
        chain->gain_target = db_to_gain(chain->values->at[id]);
        break;
    case PARAM_BODY_SIZE:
        body_notice_all(chain->body);
        pipes_notice(chain->pipes);
        break;
    case PARAM_BODY_MODES:
    case PARAM_BODY_MORPH:
    case PARAM_MORPH_MODES:
        body_notice_all(chain->body);
        break;
    case PARAM_BODY_PIPES:
        pipes_notice(chain->pipes);
        break;
    case PARAM_PHASER_TYPE:
    case PARAM_PHASER_STAGES:
    case PARAM_PHASER_FREQUENCY:
    case PARAM_PHASER_SPACING:
    case PARAM_PHASER_SCALE:
    case PARAM_PHASER_WIDTH:
        phaser_notice(chain->phaser);
        break;
    case PARAM_ROOM_SIZE:
    case PARAM_ROOM_DECAY:
    case PARAM_ROOM_DAMPING:
        room_notice(chain->room);
        break;
    default:
        if (is_within(id, PARAM_FIRST_MODE, MAX_MODES * MODE_FIELDS)) {
            body_notice_mode(chain->body, (id - PARAM_FIRST_MODE) / MODE_FIELDS);
        } else if (is_within(id, PARAM_FIRST_MORPH_MODE, MAX_MODES * MODE_FIELDS)) {
            body_notice_mode(chain->body, (id - PARAM_FIRST_MORPH_MODE) / MODE_FIELDS);
        } else if (is_within(id, PARAM_FIRST_NOTCH, MAX_NOTCHES * NOTCH_FIELDS)) {
            phaser_notice(chain->phaser);
        } else if (is_within(id, PARAM_FIRST_PIPE, MAX_PIPES * PIPE_FIELDS)) {
            pipes_notice(chain->pipes);
        }
    }
}

static void wake(Chain *chain)
{
    memset(&chain->tone_state, 0, sizeof chain->tone_state);
    body_restart(chain->body, chain->values, chain->motion.body_phase);
    pipes_restart(chain->pipes, chain->values);
    phaser_restart(chain->phaser, chain->values, chain->motion.phaser_phase);
    room_restart(chain->room, chain->values);
    glide_to(&chain->gain, chain->gain_target, 1);
}

static void turn(double *phase, double cycles)
{
    *phase += cycles;
    *phase -= *phase >= 1 ? 1 : 0;
}

void chain_rest(Chain *chain)
{
    turn(&chain->motion.phaser_phase, chain->values->at[PARAM_PHASER_RATE] * chain->chunk_s);
    turn(&chain->motion.body_phase, chain->values->at[PARAM_BODY_MOVEMENT_RATE] * chain->chunk_s);
}

/* Returns the energy before the level. */
static float run_stages(Chain *chain, const Chunk *input, Chunk *left, Chunk *right)
{
    Chunk toned;
    if (chain->tone.section_count > 0) {
        tone_process(&chain->tone_state, &chain->tone, input, &toned);
        input = &toned;
    }
    body_process(chain->body, chain->values, chain->motion.body_phase, input, left, right);
    pipes_process(chain->pipes, chain->values, input, left, right);
    phaser_process(chain->phaser, chain->values, chain->motion.phaser_phase, left, right);
    room_process(chain->room, chain->values, left, right);
    const float gain_before = (float)chain->gain.value;
    glide_to(&chain->gain, chain->gain_target, chain->pace);
    return chain->apply_level(left, right, gain_before, (float)chain->gain.value);
}

static bool fall_asleep(Chain *chain, Chunk *left, Chunk *right)
{
    chain->waking_s = 0;
    *left = *right = (Chunk){0};
    return false;
}

bool chain_process(Chain *chain, const Chunk *input, Chunk *left, Chunk *right)
{
    chain_rest(chain);
    if (chain->waking_s == 0) {
        if (chunks_peak(input, input) == 0) {
            return fall_asleep(chain, left, right);
        }
        wake(chain);
        chain->waking_s = SLEEP_AFTER_S;
    }
    const double energy = (double)run_stages(chain, input, left, right);
    if (!isfinite(energy)) {
        return fall_asleep(chain, left, right);
    }
    const double boost = chain->gain.value > 1 ? chain->gain.value : 1;
    const bool is_silent = energy * boost * boost < (double)(SILENCE * SILENCE * CHUNK_FRAMES) &&
                           chunks_peak(input, input) < SILENCE;
    chain->waking_s = is_silent ? chain->waking_s - chain->chunk_s : SLEEP_AFTER_S;
    return chain->waking_s > 0 || fall_asleep(chain, left, right);
}

ChainMotion chain_motion(const Chain *chain)
{
    return chain->motion;
}
