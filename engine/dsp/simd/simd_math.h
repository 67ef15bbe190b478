/* Arithmetic on Floats that C's operators lack. */
#pragma once

#include <stdbool.h>

#include "engine/dsp/simd/simd.h"

#if VECTOR_BYTES == 64
#include <immintrin.h>
#define X86(operation) _mm512_##operation##_ps
#elif VECTOR_BYTES == 32
#include <immintrin.h>
#define X86(operation) _mm256_##operation##_ps
#elif defined(__SSE2__)
#include <emmintrin.h>
#define X86(operation) _mm_##operation##_ps
#endif

INLINE Ints load_ints(const int32_t *from)
{
    Ints vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

INLINE void store_ints(int32_t *to, Ints vector)
{
    memcpy(to, &vector, sizeof vector);
}

/* 0, 1, 2... */
INLINE Floats lane_numbers(void)
{
    static const float numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load_floats(numbers);
}

/* a < b ? then : otherwise */
INLINE Floats if_less(Floats a, Floats b, Floats then, Floats otherwise)
{
#if VECTOR_BYTES == 64
    return _mm512_mask_blend_ps(_mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), otherwise, then);
#elif VECTOR_BYTES == 32
    return _mm256_blendv_ps(otherwise, then, _mm256_cmp_ps(a, b, _CMP_LT_OQ));
#else
    const Ints is_less = a < b;
    return (Floats)((is_less & (Ints)then) | (~is_less & (Ints)otherwise));
#endif
}

/* One bit a lane, set where a < b. */
INLINE unsigned lanes_less(Floats a, Floats b)
{
#if VECTOR_BYTES == 64
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
#elif defined(X86)
    return (unsigned)X86(movemask)((Floats)(a < b));
#else
    const Ints bits = (a < b) & (Ints){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

INLINE Floats lesser(Floats a, Floats b)
{
#ifdef X86
    return X86(min)(a, b);
#else
    return if_less(a, b, a, b);
#endif
}

INLINE Floats greater(Floats a, Floats b)
{
#ifdef X86
    return X86(max)(a, b);
#else
    return if_less(b, a, a, b);
#endif
}

INLINE Floats within(Floats value, Floats low, Floats high)
{
    return lesser(greater(value, low), high);
}

INLINE Floats magnitude(Floats value)
{
    return (Floats)((Ints)value & INT32_MAX);
}

INLINE Floats square_root(Floats value)
{
#ifdef X86
    return X86(sqrt)(value);
#else
    for (int lane = 0; lane < FLOAT_LANES; lane++) {
        value[lane] = __builtin_sqrtf(value[lane]);
    }
    return value;
#endif
}

/* From 0 to 1 as x goes from 0 to 1, with no corner at either end. */
INLINE Floats smoothed_step(Floats x)
{
    return x * x * (3 - 2 * x);
}

INLINE Ints to_ints(Floats value)
{
    return __builtin_convertvector(value, Ints);
}

INLINE Floats to_floats(Ints value)
{
    return __builtin_convertvector(value, Floats);
}

INLINE Floats round_down(Floats value)
{
#if VECTOR_BYTES > 16
    return X86(floor)(value);
#else
    const Floats cut = to_floats(to_ints(value));
    return cut + to_floats(value < cut); /* A true comparison is -1. */
#endif
}

/* The polynomials below are least-squares fits at Chebyshev nodes. */

/* 2^x to the last bit or so, for |x| under 126. */
INLINE Floats power_of_two(Floats x)
{
    const Floats whole = round_down(x + 0.5F);
    const Floats f = x - whole;
    const Floats f2 = f * f;
    const Floats low = 0.693147188F + f * 0.240226509F;
    const Floats middle = 0.055503571F + f * 0.00961805667F;
    const Floats high = 0.00133908674F + f * 0.000154614475F;
    const Floats mantissa = 1 + f * (low + f2 * (middle + f2 * high));
    return mantissa * (Floats)((to_ints(whole) + 127) << 23);
}

INLINE Floats exponential(Floats x)
{
    return power_of_two(x * 1.44269504F);
}

/* Within 1e-6, for |x| up to 1. */
INLINE Floats arctangent(Floats x)
{
    const Floats u = x * x;
    const Floats u2 = u * u;
    const Floats low = -0.333282566F + u * 0.198949289F;
    const Floats middle = -0.135320288F + u * 0.0846019446F;
    const Floats high = -0.0375869405F + u * 0.00803727121F;
    return x + x * u * (low + u2 * (middle + u2 * high));
}

/* Within 1e-6, for |x| up to pi / 5. */
INLINE Floats tangent(Floats x)
{
    const Floats u = x * x;
    return x +
           x * u * (0.333321826F + u * 0.133712233F + u * u * (0.0506551092F + u * 0.0321603691F));
}
