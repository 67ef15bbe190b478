/* Has the processor treat denormal numbers as zero: they can cost a hundred times the time. */
#pragma once

#include <stdint.h>

#if defined(__SSE__)
#include <xmmintrin.h>

enum {
    FLUSH_BITS = 0x8040
}; /* Flush to zero, and denormals are zero. */

static inline uint64_t float_mode(void)
{
    return _mm_getcsr();
}

static inline void float_mode_set(uint64_t mode)
{
    _mm_setcsr((unsigned)mode);
}
#elif defined(__aarch64__)
enum {
    FLUSH_BITS = 1 << 24
};

static inline uint64_t float_mode(void)
{
    uint64_t mode = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}

static inline void float_mode_set(uint64_t mode)
{
    __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
}
#else
enum {
    FLUSH_BITS = 0
};

static inline uint64_t float_mode(void)
{
    return 0;
}

static inline void float_mode_set(uint64_t mode)
{
    (void)mode;
}
#endif

/* Returns the mode to put back. Setting it stalls the pipeline, so that is done only if needed. */
static inline uint64_t denormals_flush(void)
{
    const uint64_t mode = float_mode();
    if ((mode & FLUSH_BITS) != FLUSH_BITS) {
        float_mode_set(mode | FLUSH_BITS);
    }
    return mode;
}

static inline void denormals_restore(uint64_t mode)
{
    if ((mode & FLUSH_BITS) != FLUSH_BITS) {
        float_mode_set(mode);
    }
}
