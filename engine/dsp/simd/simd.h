/* Vectors as wide as the instruction set that this *_kernel.c is being built for. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "engine/dsp/simd/chunk.h"

#define KERNEL_PASTE(name, isa) name##_##isa
#define KERNEL_NAME(name, isa) KERNEL_PASTE(name, isa)
/* The name of this build of a kernel. */
#define KERNEL(name) KERNEL_NAME(name, KERNEL_ISA)

#define INLINE static inline __attribute__((always_inline))
#ifdef SANITIZED
#define UNROLL /* Every copy would get its own checks, and take minutes to compile. */
#else
#define UNROLL _Pragma("GCC unroll 16")
#endif

enum {
    FLOAT_LANES = VECTOR_BYTES / 4,
    DOUBLE_LANES = VECTOR_BYTES / 8,
    CHUNK_VECTORS = CHUNK_FRAMES / FLOAT_LANES
};

typedef float Floats __attribute__((vector_size(VECTOR_BYTES)));
typedef double Doubles __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t Ints __attribute__((vector_size(VECTOR_BYTES)));

INLINE Floats load_floats(const float *from)
{
    Floats vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

INLINE void store_floats(float *to, Floats vector)
{
    memcpy(to, &vector, sizeof vector);
}

INLINE Doubles load_doubles(const double *from)
{
    Doubles vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

INLINE void store_doubles(double *to, Doubles vector)
{
    memcpy(to, &vector, sizeof vector);
}

/* `value` in every lane. */
INLINE Floats floats(float value)
{
    return value - (Floats){0};
}

INLINE Doubles doubles(double value)
{
    return value - (Doubles){0};
}
