/* The resonators' inner loops, with the modes side by side in vector lanes. Audio thread. */
#pragma once

#include "engine/dsp/simd/chunk.h"
#include "engine/dsp/simd/isa.h"
#include "engine/patch/params.h"

/* Each mode is a complex one-pole, u = pole u + feed x, that adds Re(weight u) to the middle and
 * pan times that to the side. With feed = 1 - |pole|, |u| never exceeds the largest |x|, however
 * the mode is moved. */
typedef enum {
    POLE_RE,
    POLE_IM, /* Never 0. */
    FEED,    /* Never 0. */
    WEIGHT_RE,
    WEIGHT_IM,
    PAN,
    RESONATOR_TERMS
} ResonatorTerm;

typedef struct {
    _Alignas(64) double of[RESONATOR_TERMS][MAX_MODES];
    double direct_middle, direct_side; /* The input's own share of each. */
} ResonatorTuning;

typedef struct {
    _Alignas(64) double re[MAX_MODES];
    _Alignas(64) double im[MAX_MODES];
} ResonatorState;

/* One chunk for the first `count` modes; those after them must have no weight. Left is middle less
 * side, and right their sum. Unless `step` is NULL it is added to `tuning` before every frame. */
typedef void ResonatorKernel(ResonatorState *state, ResonatorTuning *tuning,
                             const ResonatorTuning *step, size_t count, const Chunk *input,
                             Chunk *left, Chunk *right);

DECLARE_KERNEL(ResonatorKernel, resonate);
