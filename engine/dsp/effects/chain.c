#include "engine/dsp/effects/chain.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "engine/dsp/simd/chunk_peak.h"
#include "engine/dsp/simd/glide.h"
#include "engine/dsp/simd/level_kernel.h"

/* Silence for this long, which is more than any gap between two echoes, puts the chain to sleep. */
#define SLEEP_AFTER_S 0.06

static const Effect *const EFFECTS[] = {
#define EFFECT(name) &(name),
#include "engine/dsp/effects/effects.def"
#undef EFFECT
};

enum {
    EFFECT_COUNT = sizeof EFFECTS / sizeof EFFECTS[0]
};

struct Chain {
    EffectSettings settings;
    void *effects[EFFECT_COUNT];
    const Chunk *speaker;
    LevelKernel *apply_level;
    Glide gain;
    double gain_target;
    double chunk_s, pace;
    double waking_s; /* Until it sleeps. Asleep, at 0, it holds no sound and its glides jump. */
};

Chain *chain_create(double rate_hz, Isa isa)
{
    Chain *chain = ALLOCATE(Chain, 1);
    for (size_t i = 0; i < EFFECT_COUNT; i++) {
        chain->effects[i] = EFFECTS[i]->create(rate_hz, isa);
    }
    chain->apply_level = KERNEL_FOR(isa, apply_level);
    chain->chunk_s = CHUNK_FRAMES / rate_hz;
    chain->pace = glide_pace(chain->chunk_s);
    return chain;
}

void chain_destroy(Chain *chain)
{
    for (size_t i = 0; i < EFFECT_COUNT; i++) {
        EFFECTS[i]->destroy(chain->effects[i]);
    }
    free(chain);
}

void chain_start(Chain *chain, const ParamValues *values, const ToneTuning *tone)
{
    chain->settings = (EffectSettings){.values = values, .tone = *tone};
    chain->waking_s = 0;
    chain->speaker = NULL;
    chain_notice(chain, CHANGED_PRESET);
}

/* The ends of a morph have no gain of their own. */
static double level_db(const double *at)
{
    const double stops_db[] = {0, at[PARAM_MORPH_LEVEL_25], at[PARAM_MORPH_LEVEL_50],
                               at[PARAM_MORPH_LEVEL_75], 0};
    const double place = 4 * at[PARAM_BODY_MORPH];
    INVARIANT(place >= 0 && place <= 4);
    const size_t stop = min_size((size_t)place, 3);
    return at[PARAM_OUTPUT_GAIN] + lerp(stops_db[stop], stops_db[stop + 1], place - (double)stop);
}

void chain_notice(Chain *chain, ParamId id)
{
    INVARIANT(chain->settings.values && id <= CHANGED_PRESET);
    if (id == PARAM_OUTPUT_GAIN || id == PARAM_BODY_MORPH || id == PARAM_MORPH_LEVEL_25 ||
        id == PARAM_MORPH_LEVEL_50 || id == PARAM_MORPH_LEVEL_75 || id == CHANGED_PRESET) {
        chain->gain_target = db_to_gain(level_db(chain->settings.values->at));
    }
    for (size_t i = 0; i < EFFECT_COUNT; i++) {
        EFFECTS[i]->notice(chain->effects[i], id);
    }
}

void chain_set_tone(Chain *chain, const ToneTuning *tone)
{
    ToneTuning *own = &chain->settings.tone;
    if (tone->section_count != own->section_count ||
        memcmp(tone->sections, own->sections, tone->section_count * sizeof(Biquad)) != 0) {
        *own = *tone;
        chain_notice(chain, CHANGED_TONE);
    }
}

void chain_set_amp(Chain *chain, AmpSetup amp)
{
    chain->settings.amp = amp;
}

static void wake(Chain *chain)
{
    for (size_t i = 0; i < EFFECT_COUNT; i++) {
        EFFECTS[i]->restart(chain->effects[i], &chain->settings);
    }
    glide_to(&chain->gain, chain->gain_target, 1);
}

static void turn(double *phase, double cycles)
{
    *phase += cycles;
    *phase -= *phase >= 1 ? 1 : 0;
}

void chain_rest(Chain *chain)
{
    const double *at = chain->settings.values->at;
    turn(&chain->settings.motion.phaser_phase, at[PARAM_PHASER_RATE] * chain->chunk_s);
    turn(&chain->settings.motion.body_phase, at[PARAM_BODY_MOVEMENT_RATE] * chain->chunk_s);
}

/* Returns the energy before the level. */
static float run_effects(Chain *chain, const Chunk *input, Chunk *left, Chunk *right)
{
    EffectBus bus = {input, left, right, NULL};
    for (size_t i = 0; i < EFFECT_COUNT; i++) {
        EFFECTS[i]->process(chain->effects[i], &chain->settings, &bus);
    }
    chain->speaker = bus.speaker;
    const float gain_before = (float)chain->gain.value;
    glide_to(&chain->gain, chain->gain_target, chain->pace);
    return chain->apply_level(left, right, gain_before, (float)chain->gain.value);
}

static bool fall_asleep(Chain *chain, Chunk *left, Chunk *right)
{
    chain->waking_s = 0;
    chain->speaker = NULL;
    *left = *right = (Chunk){0};
    return false;
}

bool chain_process(Chain *chain, const Chunk *input, Chunk *left, Chunk *right)
{
    INVARIANT(input != left && input != right && left != right);
    chain_rest(chain);
    if (chain->waking_s == 0) {
        if (chunks_peak(input, input) == 0) {
            return fall_asleep(chain, left, right);
        }
        wake(chain);
        chain->waking_s = SLEEP_AFTER_S;
    }
    const double energy = (double)run_effects(chain, input, left, right);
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
    return chain->settings.motion;
}

const Chunk *chain_speaker(const Chain *chain)
{
    return chain->speaker;
}
