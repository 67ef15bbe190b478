#include "engine/dsp/amplifier/convolver.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/dsp/body/mode.h"
#include "engine/numeric/fft.h"

enum {
    WINDOW_FRAMES = 2 * PARTITION_FRAMES
};

struct Convolver {
    Fft fft;
    BlockSpectrum *past; /* A ring of the input's windows. */
    size_t capacity, newest, filled;

    size_t chunk;                 /* Within the block. */
    float window[WINDOW_FRAMES];  /* The last block of input, and this one. */
    float tail[PARTITION_FRAMES]; /* What earlier blocks give this one. */
    BlockSpectrum next_tail;
};

static size_t blocks_after_head(size_t frames)
{
    return frames > 0 ? (frames - 1) / PARTITION_FRAMES : 0;
}

static void store_spectrum(const Fft *fft, BlockSpectrum *spectrum)
{
    for (size_t bin = 0; bin < fft->bins; bin++) {
        spectrum->real[bin] = (float)creal(fft->spectrum[bin]);
        spectrum->imaginary[bin] = (float)cimag(fft->spectrum[bin]);
    }
}

Partitions *partitions_create(const Signal *response)
{
    const size_t count = blocks_after_head(response->length);
    Partitions *partitions = allocate(1, sizeof(Partitions) + count * sizeof(BlockSpectrum));
    partitions->block_count = count;
    for (size_t tap = 0; tap < min_size(response->length, PARTITION_FRAMES); tap++) {
        partitions->head[tap] = (float)response->samples[tap];
    }
    Fft fft = fft_create(WINDOW_FRAMES);
    for (size_t block = 0; block < count; block++) {
        const size_t start = (block + 1) * PARTITION_FRAMES;
        fft_forward(&fft, response->samples + start,
                    min_size(response->length - start, PARTITION_FRAMES));
        store_spectrum(&fft, &partitions->blocks[block]);
    }
    fft_destroy(&fft);
    return partitions;
}

Convolver *convolver_create(size_t longest_response_frames)
{
    Convolver *convolver = ALLOCATE(Convolver, 1);
    convolver->capacity = max_size(blocks_after_head(longest_response_frames), 1);
    convolver->past = ALLOCATE(BlockSpectrum, convolver->capacity);
    /* The first use of each direction plans it, which the audio thread must not do. */
    convolver->fft = fft_create(WINDOW_FRAMES);
    fft_forward(&convolver->fft, NULL, 0);
    fft_inverse(&convolver->fft);
    return convolver;
}

void convolver_destroy(Convolver *convolver)
{
    fft_destroy(&convolver->fft);
    free(convolver->past);
    free(convolver);
}

void convolver_clear(Convolver *convolver)
{
    *convolver = (Convolver){
        .fft = convolver->fft, .past = convolver->past, .capacity = convolver->capacity};
}

static void add_product(BlockSpectrum *restrict sum, const BlockSpectrum *restrict a,
                        const BlockSpectrum *restrict b)
{
    for (int bin = 0; bin < PARTITION_BINS; bin++) {
        sum->real[bin] += a->real[bin] * b->real[bin] - a->imaginary[bin] * b->imaginary[bin];
        sum->imaginary[bin] += a->real[bin] * b->imaginary[bin] + a->imaginary[bin] * b->real[bin];
    }
}

/* All but the first of the blocks meet input that is complete already. */
static void add_share_of_past(Convolver *convolver, const Partitions *partitions)
{
    const size_t count = min_size(convolver->filled, partitions->block_count - 1);
    for (size_t age = convolver->chunk; age < count; age += PARTITION_CHUNKS) {
        const size_t place = (convolver->newest + convolver->capacity - age) % convolver->capacity;
        add_product(&convolver->next_tail, &convolver->past[place], &partitions->blocks[age + 1]);
    }
}

static void finish_tail(Convolver *convolver, const Partitions *partitions)
{
    Fft *fft = &convolver->fft;
    for (size_t frame = 0; frame < WINDOW_FRAMES; frame++) {
        fft->samples[frame] = (double)convolver->window[frame];
    }
    fft_forward(fft, fft->samples, WINDOW_FRAMES);
    convolver->newest = (convolver->newest + 1) % convolver->capacity;
    convolver->filled = min_size(convolver->filled + 1, convolver->capacity);
    BlockSpectrum *newest = &convolver->past[convolver->newest];
    store_spectrum(fft, newest);

    BlockSpectrum *sum = &convolver->next_tail;
    add_product(sum, newest, &partitions->blocks[0]);
    for (size_t bin = 0; bin < fft->bins; bin++) {
        fft->spectrum[bin] = complex_of((double)sum->real[bin], (double)sum->imaginary[bin]);
    }
    fft_inverse(fft);
    for (size_t frame = 0; frame < PARTITION_FRAMES; frame++) {
        convolver->tail[frame] = (float)fft->samples[PARTITION_FRAMES + frame];
    }
    memset(sum, 0, sizeof *sum);
}

void convolver_process(Convolver *convolver, const Partitions *partitions, Chunk *sound)
{
    INVARIANT(partitions->block_count <= convolver->capacity);
    const size_t start = convolver->chunk * CHUNK_FRAMES;
    float *newest = convolver->window + PARTITION_FRAMES + start;
    Chunk sum;
    memcpy(newest, sound->at, sizeof sound->at);
    memcpy(sum.at, convolver->tail + start, sizeof sum.at);
    for (int tap = 0; tap < PARTITION_FRAMES; tap++) {
        for (int frame = 0; frame < CHUNK_FRAMES; frame++) {
            sum.at[frame] += partitions->head[tap] * newest[frame - tap];
        }
    }
    *sound = sum;

    const bool has_tail = partitions->block_count > 0;
    if (has_tail) {
        add_share_of_past(convolver, partitions);
    }
    convolver->chunk = (convolver->chunk + 1) % PARTITION_CHUNKS;
    if (convolver->chunk == 0) {
        if (has_tail) {
            finish_tail(convolver, partitions);
        }
        memcpy(convolver->window, convolver->window + PARTITION_FRAMES,
               PARTITION_FRAMES * sizeof(float));
    }
}
