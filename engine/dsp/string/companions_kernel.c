/* Runs the companions, a vector of one voice's at a time. */
#include <math.h>

#include "engine/dsp/simd/simd_transpose.h"
#include "engine/dsp/string/companions.h"

#define GET(field) load_floats(set->field + first)
#define SET(field, vector) store_floats(set->field + first, vector)

/* Nepers a frame. The least is well above the rounding of a phasor's turn. */
#define MIN_LOSS 2e-6F
#define MAX_LOSS 0.1F

/* One that is bent beyond this many radians a frame dies there, before it could alias. */
#define FADING_RADIANS 2.7F

enum {
    MIDDLE = CHUNK_FRAMES / 2,
    /* Of a grid's nodes, rounded up to whole squares, which can be turned over. */
    NODE_ROWS = (CHUNK_FRAMES / FLOAT_LANES + 1) * FLOAT_LANES,
};

typedef struct {
    Floats re, im;
} Phasors;

/* Each node's sum over all voices, not yet over the lanes. */
typedef struct {
    Floats at[NODE_GRIDS + 1][NODE_ROWS];
    bool is_used[NODE_GRIDS + 1];
} NodeSums;

INLINE Phasors times(Phasors a, Phasors b)
{
    return (Phasors){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

INLINE Phasors squared(Phasors a)
{
    return (Phasors){a.re * a.re - a.im * a.im, (a.re + a.re) * a.im};
}

/* e^(j radians - loss), from Taylor's series at half of each. */
INLINE Phasors turn_of(Floats radians, Floats loss)
{
    const Floats x = 0.5F * radians;
    const Floats u = x * x;
    const Floats u2 = u * u;
    const Floats sine =
        x + x * u *
                (-1.0F / 6 + u * (1.0F / 120) +
                 u2 * (-1.0F / 5040 + u * (1.0F / 362880) - u2 * (1 / 39916800.0F)));
    const Floats cosine = 1 + u * (-0.5F + u * (1.0F / 24) +
                                   u2 * (-1.0F / 720 + u * (1.0F / 40320) - u2 * (1.0F / 3628800)));
    const Floats shrink = 1 - loss * (0.5F - loss * 0.125F);
    return squared((Phasors){shrink * cosine, shrink * sine});
}

INLINE NodeGrid grid_for(Floats radians)
{
    return !lanes_less(floats(NODE_LAYOUTS[SPARSE_NODES].top_radians), radians)  ? SPARSE_NODES
           : !lanes_less(floats(NODE_LAYOUTS[DENSE_NODES].top_radians), radians) ? DENSE_NODES
                                                                                 : EVERY_FRAME;
}

/* What the loop does in this chunk. */
typedef struct {
    float period, plucked_period, loss, treble;
    float level_before, level;
} Lead;

INLINE Lead lead_of(const LoopBank *bank, size_t loop)
{
    const size_t place = bank->place_of_loop[loop];
    const LoopLanes *lanes = &bank->groups[place / GROUP_LANES].lanes;
    const size_t lane = place % GROUP_LANES;
    return (Lead){lanes->period[lane],
                  lanes->plucked_period[lane],
                  lanes->value[SETTING_LOSS][lane],
                  lanes->value[SETTING_TREBLE][lane],
                  lanes->from[COEFFICIENT_LEVEL][lane],
                  lanes->to[COEFFICIENT_LEVEL][lane]};
}

INLINE void tune(Companions *set, const Lead *lead, bool needs_every_frame)
{
    const float before = set->period > 0 ? set->period : lead->period;
    /* A loop's moving read adds a Doppler shift. Without it the two would slip out of phase. */
    const float first_radians = 4 * (float)M_PI / (before + lead->period) *
                                (1 + (before - lead->period) * (0.5F / CHUNK_FRAMES));
    const float half_radians = (float)M_PI / lead->plucked_period;
    const float treble = lead->treble * half_radians * half_radians;
    for (size_t first = 0; first < set->count; first += FLOAT_LANES) {
        const Floats ratio = GET(ratio);
        const Floats radians = ratio * first_radians;
        const Floats loss = GET(own_loss) + (lead->loss - treble) + treble * ratio * ratio +
                            greater(radians - FADING_RADIANS, floats(0));
        const NodeGrid grid = needs_every_frame ? EVERY_FRAME : grid_for(radians);
        const Phasors one = turn_of(lesser(radians, floats(NODE_LAYOUTS[EVERY_FRAME].top_radians)),
                                    within(loss, floats(MIN_LOSS), floats(MAX_LOSS)));
        const Phasors two = squared(one);
        const Phasors four = squared(two);
        const Phasors half = squared(squared(four));
        const Phasors step = grid == SPARSE_NODES ? four : grid == DENSE_NODES ? two : one;
        set->grids[first / FLOAT_LANES] = (uint8_t)grid;
        SET(step_re, step.re);
        SET(step_im, step.im);
        SET(regrowth, 1 / (step.re * step.re + step.im * step.im));
        SET(half_re, half.re);
        SET(half_im, half.im);
    }
    set->is_tuned = before == lead->period && !needs_every_frame;
    set->period = lead->period;
    set->loss = lead->loss;
    set->treble = lead->treble;
}

/* Moves a vector on by a chunk, and returns where it stood in the middle. */
INLINE Phasors advance(Companions *set, size_t first)
{
    const Phasors half = {GET(half_re), GET(half_im)};
    const Phasors middle = times((Phasors){GET(re), GET(im)}, half);
    const Phasors end = times(middle, half);
    SET(re, end.re);
    SET(im, end.im);
    return middle;
}

/* A two-pole recursion, run from the middle both ways: two short chains that overlap. */
INLINE void add_nodes(Floats *sums, const Companions *set, size_t first, Phasors middle, int reach)
{
    const Floats step_re = GET(step_re);
    const Floats step_im = GET(step_im);
    const Floats regrowth = GET(regrowth);
    const Floats shrink = step_re * step_re + step_im * step_im;
    const Floats forth = step_re + step_re;
    const Floats back = forth * regrowth;
    Floats later[2] = {middle.re, middle.re * step_re - middle.im * step_im};
    Floats earlier[2] = {middle.re, (middle.re * step_re + middle.im * step_im) * regrowth};
    sums[reach] += middle.re;
    UNROLL
    for (int node = 1; node <= reach; node++) {
        const int now = node % 2;
        sums[reach + node] += later[now];
        sums[reach - node] += earlier[now];
        later[1 - now] = forth * later[now] - shrink * later[1 - now];
        earlier[1 - now] = back * earlier[now] - regrowth * earlier[1 - now];
    }
}

INLINE Floats *sums_of(NodeSums *sums, NodeGrid grid)
{
    if (!sums->is_used[grid]) {
        sums->is_used[grid] = true;
        const int squares = 2 * NODE_LAYOUTS[grid].reach / FLOAT_LANES + 1;
        memset(sums->at[grid], 0, (size_t)(squares * FLOAT_LANES) * sizeof(Floats));
    }
    return sums->at[grid];
}

INLINE void ring_level(Companions *set, float level, NodeSums *sums)
{
    for (size_t first = 0; first < set->count; first += FLOAT_LANES) {
        Phasors middle = advance(set, first);
        middle = (Phasors){middle.re * level, middle.im * level};
        const NodeGrid grid = set->grids[first / FLOAT_LANES];
        if (grid == SPARSE_NODES) {
            add_nodes(sums_of(sums, SPARSE_NODES), set, first, middle,
                      NODE_LAYOUTS[SPARSE_NODES].reach);
        } else if (grid == DENSE_NODES) {
            add_nodes(sums_of(sums, DENSE_NODES), set, first, middle,
                      NODE_LAYOUTS[DENSE_NODES].reach);
        } else {
            add_nodes(sums_of(sums, EVERY_FRAME), set, first, middle, MIDDLE);
        }
    }
}

INLINE Floats swell_at(const Companions *set, const Lead *lead, Floats pace, Floats node)
{
    const Floats risen = within(pace * (set->age_frames + node), floats(0), floats(1));
    return smoothed_step(risen) *
           (lead->level_before + (lead->level - lead->level_before) * (1.0F / CHUNK_FRAMES) * node);
}

/* While the companions rise, or the loop's level moves. All but the lowest rise alike. */
static __attribute__((noinline)) void ring_swelling(Companions *set, const Lead *lead, Floats *sums)
{
    const float quickest = 1 / set->shortest_rise_frames;
    const float pace_of_first = 1 / ((float)RISE_PERIODS * lead->plucked_period);
    Chunk shared;
    for (int frame = 0; frame < CHUNK_FRAMES; frame += FLOAT_LANES) {
        store_floats(shared.at + frame,
                     swell_at(set, lead, floats(quickest), lane_numbers() + (float)(frame + 1)));
    }
    for (size_t first = 0; first < set->count; first += FLOAT_LANES) {
        Floats frames[CHUNK_FRAMES + 1] = {0};
        add_nodes(frames, set, first, advance(set, first), MIDDLE);
        if (set->ratio[first] * pace_of_first >= quickest || set->age_frames >= set->risen_frames) {
            UNROLL
            for (int node = 1; node <= CHUNK_FRAMES; node++) {
                sums[node] += frames[node] * shared.at[node - 1];
            }
            continue;
        }
        const Floats pace = lesser(GET(ratio) * pace_of_first, floats(quickest));
        for (int node = 1; node <= CHUNK_FRAMES; node++) {
            sums[node] += frames[node] * swell_at(set, lead, pace, floats((float)node));
        }
    }
}

INLINE void sum_lanes(Floats *rows, int count, float *sums)
{
    for (int done = 0; done < count; done += FLOAT_LANES) {
        Floats square[FLOAT_LANES];
        memcpy(square, rows + done, sizeof square);
        transpose(square);
        UNROLL
        for (int row = 1; row < FLOAT_LANES; row++) {
            square[0] += square[row];
        }
        store_floats(sums + done, square[0]);
    }
}

INLINE void add_frames(NodeSums *sums, const NodeWeights *weights, Chunk *output)
{
    float nodes[NODE_ROWS];
    Floats total[CHUNK_VECTORS];
    memcpy(total, output->at, sizeof total);
    UNROLL
    for (NodeGrid grid = 0; grid < NODE_GRIDS; grid++) {
        const int count = sums->is_used[grid] ? 2 * NODE_LAYOUTS[grid].reach + 1 : 0;
        sum_lanes(sums->at[grid], count, nodes);
        for (int node = 0; node < count; node++) {
            UNROLL
            for (int v = 0; v < CHUNK_VECTORS; v++) {
                total[v] += nodes[node] * load_floats(weights->of[grid][node].at + v * FLOAT_LANES);
            }
        }
    }
    if (sums->is_used[EVERY_FRAME]) {
        sum_lanes(sums->at[EVERY_FRAME] + 1, CHUNK_FRAMES, nodes);
        UNROLL
        for (int v = 0; v < CHUNK_VECTORS; v++) {
            total[v] += load_floats(nodes + v * FLOAT_LANES);
        }
    }
    memcpy(output->at, total, sizeof total);
}

void KERNEL(ring_companions)(Companions *const *sets, size_t count, const LoopBank *bank,
                             const NodeWeights *weights, Chunk *output)
{
    NodeSums sums;
    memset(sums.is_used, 0, sizeof sums.is_used);
    for (size_t i = 0; i < count; i++) {
        Companions *set = sets[i];
        const Lead lead = lead_of(bank, set->loop);
        const bool swells = set->age_frames < set->risen_frames || lead.level != lead.level_before;
        if (swells || !set->is_tuned || lead.period != set->period || lead.loss != set->loss ||
            lead.treble != set->treble) {
            tune(set, &lead, swells);
        }
        if (swells) {
            ring_swelling(set, &lead, sums_of(&sums, EVERY_FRAME));
            set->age_frames += set->age_frames < set->risen_frames ? CHUNK_FRAMES : 0;
        } else {
            ring_level(set, lead.level, &sums);
        }
    }
    add_frames(&sums, weights, output);
}
