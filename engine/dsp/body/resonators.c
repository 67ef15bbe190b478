#include "engine/dsp/body/resonators.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "engine/dsp/body/resonators_kernel.h"

struct Resonators {
    ResonatorState state;
    ResonatorTuning now, aim, step;
    ResonatorKernel *kernel;
    double rate_hz;
    size_t count;       /* The modes from this one on have no weight, and are not run. */
    size_t chunks_left; /* Of the move under way. */
};

Resonators *resonators_create(const Mode *modes, size_t count, double rate_hz, Isa isa)
{
    INVARIANT(count <= MAX_MODES);
    Resonators *bank = ALLOCATE(Resonators, 1);
    bank->kernel = KERNEL_FOR(isa, resonate);
    bank->rate_hz = rate_hz;
    const Mode unused = {.frequency_hz = 1000, .bandwidth_hz = 1000};
    for (size_t index = 0; index < MAX_MODES; index++) {
        resonators_aim(bank, index, index < count ? &modes[index] : &unused);
    }
    resonators_move(bank, 0);
    return bank;
}

void resonators_destroy(Resonators *bank)
{
    free(bank);
}

void resonators_filter(const Mode *modes, size_t count, double rate_hz, const float *input,
                       float *output, size_t frames)
{
    Resonators *bank = resonators_create(modes, count, rate_hz, isa_best());
    for (size_t start = 0; start < frames; start += CHUNK_FRAMES) {
        const size_t bytes = min_size(CHUNK_FRAMES, frames - start) * sizeof(float);
        Chunk chunk = {0};
        Chunk left;
        Chunk right;
        memcpy(chunk.at, input + start, bytes);
        resonators_process(bank, &chunk, &left, &right);
        memcpy(output + start, left.at, bytes);
    }
    resonators_destroy(bank);
}

static bool has_weight(const ResonatorTuning *tuning, size_t index)
{
    return tuning->of[WEIGHT_RE][index] != 0 || tuning->of[WEIGHT_IM][index] != 0;
}

void resonators_aim(Resonators *bank, size_t index, const Mode *mode)
{
    const double complex pole = mode_pole(mode, bank->rate_hz);
    const double feed = 1 - sqrt(creal(pole) * creal(pole) + cimag(pole) * cimag(pole));
    INVARIANT(index < MAX_MODES && feed > 0);
    const double complex weight = 2 / feed * mode_residue(mode, bank->rate_hz);
    bank->aim.of[POLE_RE][index] = creal(pole);
    bank->aim.of[POLE_IM][index] = cimag(pole);
    bank->aim.of[FEED][index] = feed;
    bank->aim.of[WEIGHT_RE][index] = creal(weight);
    bank->aim.of[WEIGHT_IM][index] = cimag(weight);
    bank->aim.of[PAN][index] = mode->pan;
    if (!has_weight(&bank->now, index)) {
        /* A mode that comes into use starts from rest, and only its weight has to move. */
        bank->state.re[index] = bank->state.im[index] = 0;
        bank->now.of[POLE_RE][index] = creal(pole);
        bank->now.of[POLE_IM][index] = cimag(pole);
        bank->now.of[FEED][index] = feed;
    }
}

static size_t count_in_use(const ResonatorTuning *tuning)
{
    size_t count = MAX_MODES;
    while (count > 0 && !has_weight(tuning, count - 1)) {
        count--;
    }
    return count;
}

/* Halves each mode's first sample, by taking it off the direct path. */
static void set_direct_path(ResonatorTuning *tuning, size_t count)
{
    double middle = 1;
    double side = 0;
    for (size_t index = 0; index < count; index++) {
        const double half = tuning->of[WEIGHT_RE][index] * tuning->of[FEED][index] / 2;
        middle -= half;
        side -= half * tuning->of[PAN][index];
    }
    tuning->direct_middle = middle;
    tuning->direct_side = side;
}

static void arrive(Resonators *bank)
{
    bank->now = bank->aim;
    bank->count = count_in_use(&bank->aim);
}

void resonators_move(Resonators *bank, size_t chunks)
{
    bank->count = max_size(bank->count, count_in_use(&bank->aim));
    set_direct_path(&bank->aim, bank->count);
    bank->chunks_left = chunks;
    if (chunks == 0) {
        arrive(bank);
        return;
    }
    /* A straight line between two poles stays inside the unit circle. */
    const double per_frame = 1 / (double)(chunks * CHUNK_FRAMES);
    for (ResonatorTerm term = 0; term < RESONATOR_TERMS; term++) {
        for (size_t index = 0; index < MAX_MODES; index++) {
            bank->step.of[term][index] =
                (bank->aim.of[term][index] - bank->now.of[term][index]) * per_frame;
        }
    }
    bank->step.direct_middle = (bank->aim.direct_middle - bank->now.direct_middle) * per_frame;
    bank->step.direct_side = (bank->aim.direct_side - bank->now.direct_side) * per_frame;
}

void resonators_process(Resonators *bank, const Chunk *input, Chunk *left, Chunk *right)
{
    if (bank->count == 0) {
        *left = *right = *input;
        return;
    }
    const ResonatorTuning *step = bank->chunks_left > 0 ? &bank->step : NULL;
    bank->kernel(&bank->state, &bank->now, step, bank->count, input, left, right);
    if (step && --bank->chunks_left == 0) {
        arrive(bank);
    }
}

void resonators_clear(Resonators *bank)
{
    memset(&bank->state, 0, sizeof bank->state);
}
