/* The chain's last step, which every chunk takes. Audio thread. */
#pragma once

#include "engine/dsp/simd/chunk.h"
#include "engine/dsp/simd/isa.h"

/* Multiplies both chunks by a gain that ramps to `to`. Returns their energy before that, which is
 * finite only if every sample is, and far from overflow. */
typedef float LevelKernel(Chunk *left, Chunk *right, float from, float to);

DECLARE_KERNEL(LevelKernel, apply_level);
