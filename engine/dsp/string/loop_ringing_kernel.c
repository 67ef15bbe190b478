/* Runs the loops. A delay line is fast along time and a recursive filter across strings, so the
 * samples are turned over on the way out of the lines and again on the way back in. */
#include "engine/dsp/simd/simd_math.h"
#include "engine/dsp/simd/simd_transpose.h"
#include "engine/dsp/string/loop_group.h"

#define GET(field) load_floats(lanes->field + first)
#define SET(field, vector) store_floats(lanes->field + first, vector)

/* Each is compiled apart, so that a loop pays only for the motion that it has. */
typedef enum {
    STEADY,
    RAMPING,
    CRAMPED, /* Ramping, in runs of less than a block: the highest notes and the fastest slides. */
    ORNATE,  /* As that, with what few loops have: more stiffness, or the buzz. */
} Motion;

typedef struct {
    Floats poles[2], shelf, allpass[STIFFNESS_STAGES + 1], energy;
    Floats shelf_rate;
    Floats at[LOOP_COEFFICIENTS], step[LOOP_COEFFICIENTS];
} Filters;

/* Frame n of the chunk is read at `origin + n + fraction + drift (n + 1)`. */
typedef struct {
    Ints origin;
    Floats fraction, drift;
} Readers;

typedef struct {
    Floats output[CHUNK_VECTORS], bridge[CHUNK_VECTORS];
    Floats bridge_in_output; /* Summed over lanes: how much of the bridge's answer is heard. */
} Sums;

INLINE Filters load_filters(const LoopLanes *lanes, size_t first, Motion motion)
{
    Filters filters = {.poles = {GET(poles[0]), GET(poles[1])},
                       .shelf = GET(shelf),
                       .energy = GET(energy),
                       .shelf_rate = GET(shelf_rate)};
    UNROLL
    for (int stage = 0; stage <= STIFFNESS_STAGES; stage++) {
        filters.allpass[stage] = GET(allpass[stage]);
    }
    UNROLL
    for (int c = 0; c < LOOP_COEFFICIENTS; c++) {
        filters.at[c] = motion == STEADY ? GET(to[c]) : GET(from[c]);
        filters.step[c] = (GET(to[c]) - filters.at[c]) * (1.0F / CHUNK_FRAMES);
    }
    /* The moving read gives twice the spline. */
    filters.at[COEFFICIENT_GAIN] *= 0.5F;
    filters.step[COEFFICIENT_GAIN] *= 0.5F;
    return filters;
}

INLINE void store_filters(LoopLanes *lanes, size_t first, const Filters *filters)
{
    SET(poles[0], filters->poles[0]);
    SET(poles[1], filters->poles[1]);
    SET(shelf, filters->shelf);
    SET(energy, filters->energy);
    UNROLL
    for (int stage = 0; stage <= STIFFNESS_STAGES; stage++) {
        SET(allpass[stage], filters->allpass[stage]);
    }
}

INLINE Floats filter(Filters *filters, Floats wave, Motion motion)
{
    Floats *at = filters->at;
    if (motion != STEADY) {
        UNROLL
        for (int c = COEFFICIENT_GAIN; c <= COEFFICIENT_ALLPASS; c++) {
            at[c] += filters->step[c];
        }
        wave *= at[COEFFICIENT_GAIN];
    }
    wave = filters->poles[0] = wave - at[COEFFICIENT_POLE] * filters->poles[0];
    wave = filters->poles[1] = wave - at[COEFFICIENT_POLE] * filters->poles[1];

    const Floats high = wave - filters->shelf;
    filters->shelf += filters->shelf_rate * high;
    wave -= at[COEFFICIENT_SHELF] * high;

    /* Direct form I: its memory is plain signal, which stays valid while the coefficient moves. */
    UNROLL
    for (int stage = 0; stage < STIFFNESS_STAGES; stage++) {
        const Floats passed = filters->allpass[stage] +
                              at[COEFFICIENT_ALLPASS] * (wave - filters->allpass[stage + 1]);
        filters->allpass[stage] = wave;
        wave = passed;
    }
    filters->allpass[STIFFNESS_STAGES] = wave;
    filters->energy += wave * wave;
    return wave;
}

INLINE Floats stiffen_further(LoopLanes *lanes, size_t first, Floats coefficient, Floats wave)
{
    enum {
        STAGES = MOST_STIFFNESS_STAGES - STIFFNESS_STAGES
    };
    Floats stiffer = wave;
    UNROLL
    for (int stage = 0; stage < STAGES; stage++) {
        const Floats passed =
            GET(more_allpass[stage]) + coefficient * (stiffer - GET(more_allpass[stage + 1]));
        SET(more_allpass[stage], stiffer);
        stiffer = passed;
    }
    SET(more_allpass[STAGES], stiffer);
    return if_less(floats(STIFFNESS_STAGES), GET(stages), stiffer, wave);
}

/* Where the string swings against a flat bridge, its length changes: a share of that part of the
 * wave is passed on a frame later. The kink feeds the high partials from the low ones. As an upwind
 * difference whose slope is at most 1, it cannot add energy. */
INLINE Floats buzz(LoopLanes *lanes, size_t first, Floats wave)
{
    const Floats share = lesser(GET(value[SETTING_BUZZ]) * GET(period), floats(1));
    const Floats held = share * greater(wave - GET(buzz_gap), floats(0));
    wave += GET(buzz_held) - held;
    SET(buzz_held, held);
    return wave;
}

INLINE Floats adorn(LoopGroup *group, size_t first, const Filters *filters, Floats wave)
{
    if (group->has_more_stages) {
        wave = stiffen_further(&group->lanes, first, filters->at[COEFFICIENT_ALLPASS], wave);
    }
    return group->has_buzz ? buzz(&group->lanes, first, wave) : wave;
}

INLINE Readers place_readers(const LoopLanes *lanes, size_t first, Motion motion)
{
    const Floats delay =
        motion == STEADY ? GET(to[COEFFICIENT_DELAY]) : GET(from[COEFFICIENT_DELAY]);
    const Floats whole = round_down(-delay);
    Ints origin = load_ints(lanes->write + first) + to_ints(whole);
    origin += (origin < load_ints(lanes->line + first) + (SPLINE_POINTS - LINE_PREFIX)) &
              load_ints(lanes->ring_frames + first);
    return (Readers){.origin = origin,
                     .fraction = -delay - whole,
                     .drift = (delay - GET(to[COEFFICIENT_DELAY])) * (1.0F / CHUNK_FRAMES)};
}

/* The frames that the read has passed. A steady read keeps the last three. A moving one keeps
 * differences, which neighbouring frames share, and may stray up to a frame from its centre. */
typedef struct {
    Floats past[SPLINE_POINTS - 1];
    Floats rise[2], curve, twist;
    Floats offset;
} Spline;

INLINE Floats read_steady(Spline *spline, const LoopLanes *lanes, size_t first, Floats newest)
{
    Floats *past = spline->past;
    const Floats wave = past[0] * GET(weights[0]) + past[1] * GET(weights[1]) +
                        past[2] * GET(weights[2]) + newest * GET(weights[3]);
    past[0] = past[1];
    past[1] = past[2];
    past[2] = newest;
    return wave;
}

/* Twice the cubic B-spline at `offset` from the frame that lies two before `newest`. The pieces on
 * both sides of that frame differ in their cubic term alone. */
INLINE Floats read_moving(Spline *spline, Floats newest)
{
    const Floats centre = spline->past[1];
    const Floats rise = newest - spline->past[2];
    const Floats curve = rise - spline->rise[1];
    const Floats twist = (curve - spline->curve) * (1.0F / 3);
    const Floats x = spline->offset;
    const Floats cubic = if_less(x, floats(0), spline->twist, twist);
    const Floats wave = centre + centre + spline->curve * (1.0F / 3) +
                        x * (spline->rise[0] + spline->rise[1] + x * (spline->curve + x * cubic));
    *spline = (Spline){.past = {centre, spline->past[2], newest},
                       .rise = {spline->rise[1], rise},
                       .curve = curve,
                       .twist = twist,
                       .offset = x};
    return wave;
}

/* Finds where the run that starts at `start` reads, and takes in the block before its first frame.
 */
INLINE Spline start_run(int32_t *offsets, const Readers *readers, const float *memory, int start,
                        int frames, Motion motion)
{
    const Floats position = readers->fraction + readers->drift * (float)(start + 1);
    const Floats centre =
        motion == STEADY
            ? floats(0)
            : 1 + round_down(lesser(position, position + readers->drift * (float)(frames - 1)));
    store_ints(offsets, readers->origin + to_ints(centre) + (start + SPLINE_POINTS / 2));

    Floats rows[BLOCK_LANES];
    load_transposed(rows, memory - BLOCK_LANES, offsets);
    Spline spline = {.past = {rows[1], rows[2], rows[3]},
                     .rise = {rows[2] - rows[1], rows[3] - rows[2]},
                     .offset = position - centre};
    spline.curve = spline.rise[1] - spline.rise[0];
    spline.twist = (spline.curve - (spline.rise[0] - (rows[1] - rows[0]))) * (1.0F / 3);
    return spline;
}

/* A run shorter than a vector still writes a whole one. What lies past its end is not read before
 * it has been written again. */
INLINE void write_run(const LoopGroup *group, size_t first, float *memory, const Floats *waves,
                      int start, int frames)
{
    const LoopLanes *lanes = &group->lanes;
    for (int done = 0; done < frames; done += FLOAT_LANES) {
        Floats tile[FLOAT_LANES];
        UNROLL
        for (int frame = 0; frame < FLOAT_LANES; frame++) {
            tile[frame] = waves[done + frame];
        }
        transpose(tile);
        if (group->has_input) {
            UNROLL
            for (size_t row = 0; row < FLOAT_LANES; row++) {
                tile[row] += load_floats((const float *)&group->input[first + row] + start + done);
            }
        }
        UNROLL
        for (size_t row = 0; row < FLOAT_LANES; row++) {
            store_floats(memory + lanes->write[first + row] + start + done, tile[row]);
        }
    }
}

INLINE void ring_vector(LoopGroup *group, size_t first, float *memory, Motion motion)
{
    LoopLanes *lanes = &group->lanes;
    Filters filters = load_filters(lanes, first, motion);
    const Readers readers = place_readers(lanes, first, motion);
    const int frames = group->run_frames;
    Floats waves[CHUNK_FRAMES];
    for (int frame = frames; frame < FLOAT_LANES; frame++) {
        waves[frame] = floats(0);
    }
    for (int start = 0; start < CHUNK_FRAMES; start += frames) {
        _Alignas(VECTOR_BYTES) int32_t offsets[FLOAT_LANES];
        Spline spline = start_run(offsets, &readers, memory, start, frames, motion);
        for (int done = 0; done < frames; done += BLOCK_LANES) {
            Floats rows[BLOCK_LANES];
            __asm__(
                ""
                : "+m"(offsets)); /* They do not fit in registers, so the compiler need not try. */
            load_transposed(rows, memory + done, offsets);
            UNROLL
            for (int row = 0; row < BLOCK_LANES; row++) {
                if ((motion == CRAMPED || motion == ORNATE) && row == frames) {
                    break;
                }
                const Floats wave = motion == STEADY ? read_steady(&spline, lanes, first, rows[row])
                                                     : read_moving(&spline, rows[row]);
                spline.offset += readers.drift;
                const Floats filtered = filter(&filters, wave, motion);
                waves[done + row] =
                    motion == ORNATE ? adorn(group, first, &filters, filtered) : filtered;
            }
        }
        write_run(group, first, memory, waves, start, frames);
    }
    store_filters(lanes, first, &filters);
}

static __attribute__((noinline)) void ring_steady(LoopGroup *group, size_t first, float *memory)
{
    ring_vector(group, first, memory, STEADY);
}

static __attribute__((noinline)) void ring_ramping(LoopGroup *group, size_t first, float *memory)
{
    ring_vector(group, first, memory, RAMPING);
}

static __attribute__((noinline)) void ring_cramped(LoopGroup *group, size_t first, float *memory)
{
    ring_vector(group, first, memory, CRAMPED);
}

static __attribute__((noinline)) void ring_ornate(LoopGroup *group, size_t first, float *memory)
{
    ring_vector(group, first, memory, ORNATE);
}

INLINE float *written_chunk(const LoopLanes *lanes, size_t lane, float *memory)
{
    return memory + lanes->write[lane];
}

/* Two vectors of frames at a time: more would not stay in registers with the narrowest ones. */
INLINE void add_to_sums(Sums *sums, const LoopLanes *lanes, size_t count, float *memory,
                        bool level_moves)
{
    for (int v = 0; v < CHUNK_VECTORS; v += 2) {
        const Floats early_left = (float)(CHUNK_FRAMES - 1 - v * FLOAT_LANES) - lane_numbers();
        const Floats late_left = early_left - (float)FLOAT_LANES;
        Floats early_output = {0};
        Floats late_output = {0};
        Floats early_bridge = {0};
        Floats late_bridge = {0};
        for (size_t lane = 0; lane < count; lane++) {
            const float *written = written_chunk(lanes, lane, memory) + v * FLOAT_LANES;
            const Floats early = load_floats(written);
            const Floats late = load_floats(written + FLOAT_LANES);
            const Floats level = floats(lanes->to[COEFFICIENT_LEVEL][lane]);
            const Floats step =
                (level - lanes->from[COEFFICIENT_LEVEL][lane]) * (1.0F / CHUNK_FRAMES);
            early_output += early * (level_moves ? level - step * early_left : level);
            late_output += late * (level_moves ? level - step * late_left : level);
            early_bridge += early * lanes->bridge[lane];
            late_bridge += late * lanes->bridge[lane];
        }
        sums->output[v] += early_output;
        sums->output[v + 1] += late_output;
        sums->bridge[v] += early_bridge;
        sums->bridge[v + 1] += late_bridge;
    }
}

INLINE void ring_group(LoopGroup *group, size_t count, float *memory, Sums *sums)
{
    const LoopLanes *lanes = &group->lanes;
    unsigned level_moves = 0;
    for (size_t first = 0; first < count; first += FLOAT_LANES) {
        if (group->has_more_stages || group->has_buzz) {
            ring_ornate(group, first, memory);
        } else if (group->run_frames < BLOCK_LANES) {
            ring_cramped(group, first, memory);
        } else if (group->is_ramping) {
            ring_ramping(group, first, memory);
        } else {
            ring_steady(group, first, memory);
        }
        const Floats level = GET(to[COEFFICIENT_LEVEL]);
        level_moves |= lanes_less(floats(0), magnitude(level - GET(from[COEFFICIENT_LEVEL])));
        sums->bridge_in_output += level * GET(bridge);
    }
    if (group->has_input) {
        memset(group->input, 0, sizeof group->input);
        group->has_input = false;
    }
    if (level_moves) {
        add_to_sums(sums, lanes, count, memory, true);
    } else {
        add_to_sums(sums, lanes, count, memory, false);
    }
}

INLINE size_t take_lowest_lane(unsigned *lane_bits)
{
    const size_t lane = (size_t)__builtin_ctz(*lane_bits);
    *lane_bits &= *lane_bits - 1;
    return lane;
}

/* Takes the bridge's answer off what was just written, and moves the rings on. */
INLINE void finish_vector(LoopLanes *lanes, size_t first, float *memory, const Sums *sums)
{
    for (unsigned coupled = lanes_less(floats(0), GET(bridge)); coupled;) {
        const size_t lane = first + take_lowest_lane(&coupled);
        float *written = written_chunk(lanes, lane, memory);
        const float weight = lanes->bridge[lane];
        UNROLL
        for (int v = 0; v < CHUNK_VECTORS; v++) {
            float *wave = written + v * FLOAT_LANES;
            store_floats(wave, load_floats(wave) - weight * sums->bridge[v]);
        }
    }
    const Ints ring_frames = load_ints(lanes->ring_frames + first);
    const Ints write = load_ints(lanes->write + first) + CHUNK_FRAMES;
    const Ints at_end = write == load_ints(lanes->line + first) + ring_frames;
    store_ints(lanes->write + first, write - (ring_frames & at_end));
    for (unsigned wrapped = lanes_less(to_floats(at_end), floats(0)); wrapped;) {
        const size_t lane = first + take_lowest_lane(&wrapped);
        float *prefix = memory + lanes->line[lane] - LINE_PREFIX;
        memcpy(prefix, prefix + lanes->ring_frames[lane], LINE_PREFIX * sizeof(float));
    }
}

void KERNEL(ring_loops)(LoopGroup *groups, size_t count, float *memory, Chunk *output)
{
    Sums sums = {0};
    for (size_t done = 0; done < count; done += GROUP_LANES) {
        const size_t left = count - done;
        ring_group(&groups[done / GROUP_LANES], left < GROUP_LANES ? left : GROUP_LANES, memory,
                   &sums);
    }
    for (size_t done = 0; done < count; done += FLOAT_LANES) {
        finish_vector(&groups[done / GROUP_LANES].lanes, done % GROUP_LANES, memory, &sums);
    }
    float bridge_in_output = 0;
    UNROLL
    for (int lane = 0; lane < FLOAT_LANES; lane++) {
        bridge_in_output += sums.bridge_in_output[lane];
    }
    UNROLL
    for (int v = 0; v < CHUNK_VECTORS; v++) {
        store_floats(output->at + v * FLOAT_LANES,
                     sums.output[v] - bridge_in_output * sums.bridge[v]);
    }
}
