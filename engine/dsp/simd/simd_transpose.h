/* Turns a square of Floats over: from one vector a string to one vector an instant, and back. */
#pragma once

#include "engine/dsp/simd/simd_math.h"

#define FOUR_LANES(index, i) index(i), index((i) + 1), index((i) + 2), index((i) + 3)
#if VECTOR_BYTES == 64
#define EACH_LANE(index)                                                                           \
    FOUR_LANES(index, 0), FOUR_LANES(index, 4), FOUR_LANES(index, 8), FOUR_LANES(index, 12)
#elif VECTOR_BYTES == 32
#define EACH_LANE(index) FOUR_LANES(index, 0), FOUR_LANES(index, 4)
#else
#define EACH_LANE(index) FOUR_LANES(index, 0)
#endif

#ifdef __clang__
#define SHUFFLE(a, b, index) __builtin_shufflevector(a, b, EACH_LANE(index))
#else
#define SHUFFLE(a, b, index) __builtin_shuffle(a, b, (Ints){EACH_LANE(index)})
#endif

/* Each of these patterns is one instruction. The first four stay inside blocks of four lanes. */
#define LOW_SINGLES(i) (((i) & ~3) + (((i)&3) >> 1) + ((i)&1) * FLOAT_LANES)
#define HIGH_SINGLES(i) (LOW_SINGLES(i) + 2)
#define LOW_PAIRS(i) (((i) & ~3) + ((i)&1) + (((i) >> 1) & 1) * FLOAT_LANES)
#define HIGH_PAIRS(i) (LOW_PAIRS(i) + 2)
#define EVEN_BLOCKS(i) (((i) & ~3) * 2 + ((i)&3))
#define ODD_BLOCKS(i) (EVEN_BLOCKS(i) + 4)

enum {
    BLOCK_LANES = 4
};

/* Turns each block of four lanes in four rows over by itself. */
INLINE void transpose_blocks(Floats rows[BLOCK_LANES])
{
    const Floats low01 = SHUFFLE(rows[0], rows[1], LOW_SINGLES);
    const Floats high01 = SHUFFLE(rows[0], rows[1], HIGH_SINGLES);
    const Floats low23 = SHUFFLE(rows[2], rows[3], LOW_SINGLES);
    const Floats high23 = SHUFFLE(rows[2], rows[3], HIGH_SINGLES);
    rows[0] = SHUFFLE(low01, low23, LOW_PAIRS);
    rows[1] = SHUFFLE(low01, low23, HIGH_PAIRS);
    rows[2] = SHUFFLE(high01, high23, LOW_PAIRS);
    rows[3] = SHUFFLE(high01, high23, HIGH_PAIRS);
}

/* rows[n][lane] = memory[offsets[lane] + n]. Plain loads do this faster than a gather. */
INLINE void load_transposed(Floats rows[BLOCK_LANES], const float *memory, const int32_t *offsets)
{
    UNROLL
    for (int i = 0; i < BLOCK_LANES; i++) {
#if VECTOR_BYTES == 64
        rows[i] = _mm512_broadcast_f32x4(_mm_loadu_ps(memory + offsets[i]));
        rows[i] = _mm512_insertf32x4(rows[i], _mm_loadu_ps(memory + offsets[i + 4]), 1);
        rows[i] = _mm512_insertf32x4(rows[i], _mm_loadu_ps(memory + offsets[i + 8]), 2);
        rows[i] = _mm512_insertf32x4(rows[i], _mm_loadu_ps(memory + offsets[i + 12]), 3);
#elif VECTOR_BYTES == 32
        rows[i] = _mm256_loadu2_m128(memory + offsets[i + 4], memory + offsets[i]);
#else
        rows[i] = load_floats(memory + offsets[i]);
#endif
    }
    transpose_blocks(rows);
}

INLINE void transpose(Floats rows[FLOAT_LANES])
{
    UNROLL
    for (int i = 0; i < FLOAT_LANES; i += BLOCK_LANES) {
        transpose_blocks(rows + i);
    }
    UNROLL
    for (int distance = 4; distance < FLOAT_LANES; distance *= 2) {
        UNROLL
        for (int i = 0; i < FLOAT_LANES; i++) {
            if (i & distance) {
                const Floats first = rows[i ^ distance];
                rows[i ^ distance] = SHUFFLE(first, rows[i], EVEN_BLOCKS);
                rows[i] = SHUFFLE(first, rows[i], ODD_BLOCKS);
            }
        }
    }
}
