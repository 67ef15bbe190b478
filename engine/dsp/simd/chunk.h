/* The engine works on a fixed grid, whatever the host's block size, and so gives the same samples
 * for any. Controls are computed once a chunk and ramped across it. */
#pragma once

enum {
    CHUNK_FRAMES = 32
};

/* Aligned, so that kernels can treat it as whole vectors. */
typedef struct {
    _Alignas(64) float at[CHUNK_FRAMES];
} Chunk;

/* Below this (-120 dB) a voice or a filter counts as silent, and stops costing time. */
#define SILENCE 1e-6F

static inline void chunk_add(Chunk *restrict sum, const Chunk *restrict term)
{
    for (int n = 0; n < CHUNK_FRAMES; n++) {
        sum->at[n] += term->at[n];
    }
}
