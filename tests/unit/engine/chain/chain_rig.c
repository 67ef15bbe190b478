#include "tests/unit/engine/chain/chain_rig.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/random.h"
#include "engine/dsp/simd/glide.h"
#include "engine/patch/param_text.h"
#include "tests/support/testing.h"

enum {
    MAX_SETTINGS = 64
};

const double CHAIN_RATES_HZ[3] = {44100, 48000, 96000};

ChainRig *chain_rig_create(double rate_hz, const char *settings)
{
    ChainRig *rig = ALLOCATE(ChainRig, 1);
    rig->rate_hz = rig->left.rate_hz = rig->right.rate_hz = rate_hz;
    rig->isa = isa_best();
    params_reset(&rig->values);
    chain_rig_set(rig, settings);
    return rig;
}

void chain_rig_destroy(ChainRig *rig)
{
    if (rig->chain) {
        chain_destroy(rig->chain);
    }
    signal_free(&rig->left);
    signal_free(&rig->right);
    free(rig);
}

void chain_rig_set_param(ChainRig *rig, ParamId id, double value)
{
    rig->values.at[id] = value;
    if (rig->chain) {
        chain_notice(rig->chain, id);
    }
}

void chain_rig_set(ChainRig *rig, const char *settings)
{
    char *text = strdup(settings);
    const char *words[MAX_SETTINGS];
    size_t count = 0;
    for (char *word = strtok(text, " "); word && count < MAX_SETTINGS; word = strtok(NULL, " ")) {
        words[count++] = word;
    }
    ParamValues changed = rig->values;
    Error error;
    const bool is_valid = params_assign(&changed, words, count, &error);
    free(text);
    if (!is_valid) {
        fail_msg("%s", error.message);
    }
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (changed.at[id] != rig->values.at[id]) {
            chain_rig_set_param(rig, id, changed.at[id]);
        }
    }
}

double chain_impulse(size_t frame, double rate_hz)
{
    (void)rate_hz;
    return frame == 0;
}

double chain_noise(size_t frame, double rate_hz)
{
    (void)rate_hz;
    Random random = {frame};
    return random_signed(&random);
}

double chain_chord(size_t frame, double rate_hz)
{
    const double time_s = (double)frame / rate_hz;
    return 0.1 * smooth_step(time_s / 0.05) *
           (sin(TWO_PI * 111 * time_s) + sin(TWO_PI * 201 * time_s) + sin(TWO_PI * 333 * time_s));
}

static void lengthen(Signal *signal, size_t length)
{
    const Signal longer = signal_slice(signal, 0, length);
    signal_free(signal);
    *signal = longer;
}

void chain_rig_run(ChainRig *rig, ChainInput *input, double length_s)
{
    if (!rig->chain) {
        rig->chain = chain_create(rig->rate_hz, rig->isa);
        chain_start(rig->chain, &rig->values, &rig->tone);
    }
    const size_t first = rig->left.length;
    const size_t end = first + CHUNK_FRAMES * (size_t)ceil(length_s * rig->rate_hz / CHUNK_FRAMES);
    lengthen(&rig->left, end);
    lengthen(&rig->right, end);
    for (size_t start = first; start < end; start += CHUNK_FRAMES) {
        Chunk chunk;
        Chunk left;
        Chunk right;
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            chunk.at[frame] = (float)input(start + frame, rig->rate_hz);
        }
        rig->is_ringing = chain_process(rig->chain, &chunk, &left, &right);
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            rig->left.samples[start + frame] = left.at[frame];
            rig->right.samples[start + frame] = right.at[frame];
        }
    }
}

double complex spectrum_at(const Signal *signal, double frequency_hz)
{
    const double complex delay = unit_delay(frequency_hz, signal->rate_hz);
    double complex sum = 0;
    for (size_t frame = signal->length; frame-- > 0;) {
        sum = sum * delay + signal->samples[frame];
    }
    return sum;
}
