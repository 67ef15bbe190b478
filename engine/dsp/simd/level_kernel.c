#include "engine/dsp/simd/level_kernel.h"

#include "engine/dsp/simd/simd.h"

float KERNEL(apply_level)(Chunk *left, Chunk *right, float from, float to)
{
    static const float counting[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};
    const float step = (to - from) / CHUNK_FRAMES;
    Floats energies = floats(0);
    UNROLL
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame += FLOAT_LANES) {
        const Floats gains = from + step * (load_floats(counting) + (float)frame);
        const Floats l = load_floats(&left->at[frame]);
        const Floats r = load_floats(&right->at[frame]);
        energies += l * l + r * r;
        store_floats(&left->at[frame], gains * l);
        store_floats(&right->at[frame], gains * r);
    }
    typedef float Quad __attribute__((vector_size(4 * sizeof(float))));
    Quad quads[FLOAT_LANES / 4];
    memcpy(quads, &energies, sizeof quads);
    UNROLL
    for (size_t index = 1; index < FLOAT_LANES / 4; index++) {
        quads[0] += quads[index];
    }
    return (quads[0][0] + quads[0][1]) + (quads[0][2] + quads[0][3]);
}
