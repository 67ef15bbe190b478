/* Convolution with a long response, without delay. The first block of taps is summed directly, and
 * the later ones are multiplied as spectra, a share of them in each chunk. */
#pragma once

#include "engine/base/signal.h"
#include "engine/dsp/simd/chunk.h"

enum {
    PARTITION_CHUNKS = 4,
    PARTITION_FRAMES = PARTITION_CHUNKS * CHUNK_FRAMES,
    PARTITION_BINS = PARTITION_FRAMES + 4, /* One more than the frames, in whole vectors. */
};

typedef struct {
    float real[PARTITION_BINS], imaginary[PARTITION_BINS];
} BlockSpectrum;

/* A response, made ready. Never changed, so that convolvers can share it. */
typedef struct {
    float head[PARTITION_FRAMES];
    size_t block_count;
    BlockSpectrum blocks[];
} Partitions;

typedef struct Convolver Convolver;

/* These three are not for the audio thread. Release the first with free(). */
Partitions *partitions_create(const Signal *response);
Convolver *convolver_create(size_t longest_response_frames);
void convolver_destroy(Convolver *convolver);

void convolver_clear(Convolver *convolver);

/* Works in place. Until it is cleared, `partitions` must be of the same response. */
void convolver_process(Convolver *convolver, const Partitions *partitions, Chunk *sound);
