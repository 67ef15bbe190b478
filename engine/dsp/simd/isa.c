#include "engine/dsp/simd/isa.h"

bool isa_is_available(Isa isa)
{
#ifdef __x86_64__
    if (isa == ISA_AVX512) {
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512vl");
    }
    if (isa == ISA_AVX2) {
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    }
#endif
    return isa == ISA_BASELINE;
}

Isa isa_best(void)
{
    return isa_is_available(ISA_AVX512) ? ISA_AVX512
           : isa_is_available(ISA_AVX2) ? ISA_AVX2
                                        : ISA_BASELINE;
}

const char *isa_name(Isa isa)
{
    static const char *const names[ISA_COUNT] = {"baseline", "avx2", "avx512"};
    return names[isa];
}
