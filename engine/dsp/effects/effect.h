/* What the chain asks of each of its effects. A new one is a file that defines an Effect, and a row
 * in effects.def. */
#pragma once

#include "engine/dsp/amplifier/amp_setup.h"
#include "engine/dsp/body/tone.h"
#include "engine/dsp/simd/chunk.h"
#include "engine/dsp/simd/isa.h"
#include "engine/patch/params.h"

/* Where the slow movements stand, in cycles from 0 to 1: what a plot needs beside the values. */
typedef struct {
    double phaser_phase;
    double body_phase;
} ChainMotion;

typedef struct {
    const ParamValues *values;
    ToneTuning tone;
    AmpSetup amp;
    ChainMotion motion;
} EffectSettings;

/* What an effect is told of, beside each ParamId. */
enum {
    CHANGED_TONE = PARAM_COUNT,
    CHANGED_PRESET, /* Anything may differ, and a restart follows. */
};

static inline bool is_in_list(ParamId changed, ParamListId list)
{
    return changed < PARAM_COUNT && param_list_of(changed) == param_list(list);
}

/* An effect before the body points `mono` at its own output. The body fills `left` and `right`, and
 * those after it work on them in place. */
typedef struct {
    const Chunk *mono;
    Chunk *left, *right;
    const Chunk *speaker; /* What the amplifier puts into the air, while it is on. */
} EffectBus;

typedef struct {
    /* Not the audio thread. */
    void *(*create)(double rate_hz, Isa isa);
    void (*destroy)(void *self);

    /* The rest is for the audio thread. */

    /* Hears of every change, and only marks what has to be worked out anew. */
    void (*notice)(void *self, ParamId changed);
    /* Forgets all sound, and takes up the settings at once. */
    void (*restart)(void *self, const EffectSettings *settings);
    /* Glides to the settings. While the effect is off, it costs nothing and changes no sample. */
    void (*process)(void *self, const EffectSettings *settings, EffectBus *bus);
} Effect;

#define EFFECT(name) extern const Effect name;
#include "engine/dsp/effects/effects.def"
#undef EFFECT
