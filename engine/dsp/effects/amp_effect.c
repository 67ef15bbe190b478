/* The amplifier: preamp, tone stack, cabinet and leveller. Its one speaker makes the sound mono. */
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/dsp/amplifier/cabinet.h"
#include "engine/dsp/amplifier/leveller.h"
#include "engine/dsp/amplifier/preamp.h"
#include "engine/dsp/amplifier/tone_stack.h"
#include "engine/dsp/effects/effect.h"

/* Of a plain note at the loudness of the presets. */
#define USUAL_RMS 0.038

typedef struct {
    Preamp preamp;
    Chunk speaker;
    Glide bass, middle, treble;
    StackTuning stack;
    StackState stack_state;
    Cabinet *cabinet;
    Leveller leveller;
    Glide presence; /* From 0, where it is off, to 1. */
    double unit;    /* The instrument's usual RMS. */
    double rate_hz, pace;
} Amp;

static void *create(double rate_hz, Isa isa)
{
    Amp *amp = ALLOCATE(Amp, 1);
    preamp_init(&amp->preamp, rate_hz, isa);
    amp->cabinet = cabinet_create(rate_hz);
    amp->leveller = leveller_make(rate_hz);
    amp->rate_hz = rate_hz;
    amp->pace = glide_pace(CHUNK_FRAMES / rate_hz);
    return amp;
}

static void destroy(void *self)
{
    cabinet_destroy(((Amp *)self)->cabinet);
    free(self);
}

/* Its few values are read in every chunk. */
static void notice(void *self, ParamId changed)
{
    (void)self;
    (void)changed;
}

static void follow_knobs(Amp *amp, const double *at, double pace)
{
    bool has_moved = pace == 1;
    has_moved |= glide_to(&amp->bass, at[PARAM_AMP_BASS], pace);
    has_moved |= glide_to(&amp->middle, at[PARAM_AMP_MIDDLE], pace);
    has_moved |= glide_to(&amp->treble, at[PARAM_AMP_TREBLE], pace);
    if (has_moved) {
        amp->stack = tone_stack_tune(
            (StackKnobs){amp->bass.value, amp->middle.value, amp->treble.value}, amp->rate_hz);
    }
}

static void switch_on(Amp *amp, const EffectSettings *settings)
{
    const double *at = settings->values->at;
    amp->unit = USUAL_RMS * db_to_gain(-settings->amp.input_db);
    preamp_restart(&amp->preamp, at[PARAM_AMP_DRIVE]);
    follow_knobs(amp, at, 1);
    leveller_restart(&amp->leveller, amp->preamp.state.law.saturation);
    amp->stack_state = (StackState){0};
    cabinet_restart(amp->cabinet, (CabinetChoice)at[PARAM_AMP_CABINET]);
}

static void restart(void *self, const EffectSettings *settings)
{
    Amp *amp = self;
    const bool is_on = settings->values->at[PARAM_AMP_DRIVE] > 0;
    glide_to(&amp->presence, is_on, 1);
    if (is_on) {
        switch_on(amp, settings);
    }
}

static void amplify(Amp *amp, const EffectSettings *settings, Chunk *sound)
{
    const double *at = settings->values->at;
    const Chunk input = *sound;
    const StackTuning stack_before = amp->stack;
    follow_knobs(amp, at, amp->pace);
    preamp_process(&amp->preamp, at[PARAM_AMP_DRIVE], sound);
    tone_stack_process(&amp->stack_state, &stack_before, &amp->stack, sound);
    cabinet_process(amp->cabinet, (CabinetChoice)at[PARAM_AMP_CABINET], settings->amp.cabinet,
                    sound);
    leveller_process(&amp->leveller, amp->preamp.state.law.saturation, at[PARAM_AMP_FEEDBACK],
                     &input, sound);
}

static void process(void *self, const EffectSettings *settings, EffectBus *bus)
{
    Amp *amp = self;
    const double before = amp->presence.value;
    if (!glide_to(&amp->presence, settings->values->at[PARAM_AMP_DRIVE] > 0, amp->pace) &&
        before == 0) {
        return;
    }
    if (before == 0) {
        switch_on(amp, settings);
    }
    /* Its input fades too, or a long cabinet would echo a sudden start. */
    Chunk *speaker = &amp->speaker;
    *speaker = *bus->left;
    chunk_add(speaker, bus->right);
    ramp_apply(speaker, before / (2 * amp->unit), amp->presence.value / (2 * amp->unit));
    amplify(amp, settings, speaker);
    ramp_apply(speaker, before * amp->unit, amp->presence.value * amp->unit);

    ramp_apply(bus->left, 1 - before, 1 - amp->presence.value);
    ramp_apply(bus->right, 1 - before, 1 - amp->presence.value);
    chunk_add(bus->left, speaker);
    chunk_add(bus->right, speaker);
    bus->speaker = speaker;
}

const Effect AMP_EFFECT = {create, destroy, notice, restart, process};
