/* A real partial is two or three modes close together, each with its own decay, and so it beats. A
 * loop gives one mode to every partial, by smooth laws. Its companions are resonators that add the
 * others, and follow the loop's pitch, damping and level. Audio thread, except where noted.
 *
 * A companion is a phasor. Across a chunk it is a smooth curve, so only a few of its frames are
 * worked out: the nodes. The rest are interpolated, once for all voices. */
#pragma once

#include <complex.h>

#include "engine/dsp/string/loops.h"

enum {
    MAX_COMPANIONS = 64,
    NARROWEST_LANES = 4,
    MOST_NODES = 19,
};

/* The nodes lie `spacing` frames apart, `reach` to each side of the chunk's middle. Up to
 * `top_radians` a frame, what lies between them comes out right to -90 dB. */
typedef enum {
    SPARSE_NODES,
    DENSE_NODES,
    NODE_GRIDS,
    EVERY_FRAME = NODE_GRIDS,
} NodeGrid;

typedef struct {
    int spacing, reach;
    float top_radians;
} NodeLayout;

static const NodeLayout NODE_LAYOUTS[NODE_GRIDS + 1] = {
    [SPARSE_NODES] = {4, 5, 0.35F},
    [DENSE_NODES] = {2, 9, 0.93F},
    [EVERY_FRAME] = {1, CHUNK_FRAMES / 2, 3},
};

/* Each node's share in each frame of a chunk. */
typedef struct {
    Chunk of[NODE_GRIDS][MOST_NODES];
} NodeWeights;

/* Not the audio thread. */
void node_weights_init(NodeWeights *weights);

typedef float CompanionLanes[MAX_COMPANIONS];

/* One loop's, by rising frequency. Lanes from `count` on are all 0. */
typedef struct {
    _Alignas(64) CompanionLanes re, im; /* At the last frame of the chunk before. */
    CompanionLanes ratio;               /* Its frequency against the loop's. */
    CompanionLanes own_loss; /* Nepers a frame, beyond the loop's plain and treble loss. */
    /* Derived: its turn from node to node and across half a chunk, and 1 / |step|^2. */
    CompanionLanes step_re, step_im, half_re, half_im, regrowth;
    uint8_t grids[MAX_COMPANIONS / NARROWEST_LANES]; /* A NodeGrid for each vector. */
    size_t count;
    size_t loop;
    size_t string;              /* For its owner: the output that it belongs to. */
    float period, loss, treble; /* The loop's, when those were derived. */
    bool is_tuned;
    /* Each rises over some of its own periods, as the loop's partials do. */
    float age_frames, risen_frames, shortest_rise_frames;
} Companions;

/* A partial that began at once would click. */
#define RISE_PERIODS 0.75
#define SHORTEST_RISE_S 0.0015

/* Empties `set`, for a loop that is plucked at `frame` of the coming chunk. */
void companions_start(Companions *set, const LoopBank *bank, size_t loop, size_t frame);

/* `amplitude`, turned by `radians`, is that at the pluck. */
void companions_add(Companions *set, const LoopBank *bank, double ratio, double complex amplitude,
                    double radians);

/* Sets one's frequency against the loop's, and its loss while the loop has `law`. */
void companions_set_law(Companions *set, const LoopBank *bank, size_t index, double ratio,
                        double loss_db_per_s, const LoopLaw *law);

/* Adds to a ringing one at its zero crossing, as a blow does. */
void companions_kick(Companions *set, size_t index, float amplitude);

/* The square of one's amplitude. */
static inline float companions_power(const Companions *set, size_t index)
{
    return set->re[index] * set->re[index] + set->im[index] * set->im[index];
}

/* Keeps those whose places are listed, in rising order, and drops the others. */
void companions_keep(Companions *set, const uint8_t *places, size_t count);

/* Adds to `output` the chunk that `bank` has just run. */
typedef void RingCompanions(Companions *const *sets, size_t count, const LoopBank *bank,
                            const NodeWeights *weights, Chunk *output);
DECLARE_KERNEL(RingCompanions, ring_companions);
