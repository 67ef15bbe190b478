/* The instruction sets that each *_kernel.c is built for. One is chosen at run time. */
#pragma once

#include <stdbool.h>

typedef enum {
    ISA_BASELINE, /* 128 bits: SSE2 or NEON */
    ISA_AVX2,
    ISA_AVX512,
    ISA_COUNT
} Isa;

bool isa_is_available(Isa isa);
Isa isa_best(void);
const char *isa_name(Isa isa);

/* For a kernel's header: declares each build of `name`, given its function type. */
#define DECLARE_KERNEL(Type, name) Type name##_baseline, name##_avx2, name##_avx512

#ifdef __x86_64__
#define KERNEL_FOR(isa, name)                                                                      \
    ((isa) == ISA_AVX512 ? name##_avx512 : (isa) == ISA_AVX2 ? name##_avx2 : name##_baseline)
#else
#define KERNEL_FOR(isa, name) ((void)(isa), name##_baseline)
#endif
