/* The preset's tone filter. One filter's coefficients cannot glide to another's, so a change is a
 * crossfade: of the old filter's output, and of the new one's input, which a sudden start would
 * set ringing. */
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/dsp/effects/effect.h"
#include "engine/dsp/simd/glide.h"

typedef struct {
    ToneTuning tuning;
    ToneState state;
} Filter;

typedef struct {
    Chunk output;
    Filter now, old;
    Crossfade fade;
    bool is_stale;
} Tone;

static void *create(double rate_hz, Isa isa)
{
    (void)isa;
    Tone *tone = ALLOCATE(Tone, 1);
    tone->fade = crossfade_make(rate_hz);
    return tone;
}

static void notice(void *self, ParamId changed)
{
    ((Tone *)self)->is_stale |= changed == CHANGED_TONE;
}

static void restart(void *self, const EffectSettings *settings)
{
    Tone *tone = self;
    tone->now = (Filter){.tuning = settings->tone};
    tone->fade.chunks_left = 0;
    tone->is_stale = false;
}

static void run_fading(Tone *tone, const Chunk *input)
{
    Chunk shares;
    Chunk old;
    crossfade_next(&tone->fade, &shares);
    tone_process(&tone->old.state, &tone->old.tuning, input, &old);
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        tone->output.at[frame] = shares.at[frame] * input->at[frame];
    }
    tone_process(&tone->now.state, &tone->now.tuning, &tone->output, &tone->output);
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        tone->output.at[frame] += (1 - shares.at[frame]) * old.at[frame];
    }
}

static void process(void *self, const EffectSettings *settings, EffectBus *bus)
{
    Tone *tone = self;
    if (tone->is_stale && tone->fade.chunks_left == 0) {
        tone->old = tone->now;
        restart(tone, settings);
        tone->fade.chunks_left = tone->fade.chunks;
    }
    if (tone->fade.chunks_left > 0) {
        run_fading(tone, bus->mono);
        bus->mono = &tone->output;
    } else if (tone->now.tuning.section_count > 0) {
        tone_process(&tone->now.state, &tone->now.tuning, bus->mono, &tone->output);
        bus->mono = &tone->output;
    }
}

const Effect TONE_EFFECT = {create, free, notice, restart, process};
