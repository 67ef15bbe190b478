/* The largest magnitude in a chunk, at a cost that every chunk can bear. Any thread. */
#pragma once

#include <stdint.h>
#include <string.h>

#include "engine/dsp/simd/chunk.h"

/* Magnitudes are compared as integers, where infinity and NaN are larger than any number: the
 * result is finite only if all samples are. */
static inline float chunks_peak(const Chunk *first, const Chunk *second)
{
    int32_t largest = 0;
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        int32_t a = 0;
        int32_t b = 0;
        memcpy(&a, &first->at[frame], sizeof a);
        memcpy(&b, &second->at[frame], sizeof b);
        a &= INT32_MAX;
        b &= INT32_MAX;
        const int32_t larger = a > b ? a : b;
        largest = larger > largest ? larger : largest;
    }
    float peak = 0;
    memcpy(&peak, &largest, sizeof peak);
    return peak;
}
