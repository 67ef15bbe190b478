#include "engine/dsp/string/loops.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"

#define SETTING_TIME_S 0.003
#define SETTLING_TIME_S (15 * SETTING_TIME_S)
#define BEND_TIME_S 0.0006

/* The corners of a faster leap would click. */
#define FASTEST_SEMITONES_PER_S 800.0

/* No partial loses less than this share of what the fundamental does. */
#define LEAST_LOSS_SHARE 0.1

/* Beyond this stiffness three allpasses miss the first ten partials by more than 3 cents. */
#define VERY_STIFF 3e-4

enum {
    LONGEST_PERIOD_FRAMES = 16384, /* Bounds the memory at the highest rates. */
    LANE_FIELDS = sizeof(LoopLanes) / sizeof(Lanes),
    /* Unused lanes all run one silent loop, on the line before the first real one. */
    IDLE_PERIOD_FRAMES = 256,
    IDLE_RING_FRAMES = 1024,
    IDLE_LINE_FRAMES = LINE_PREFIX + IDLE_RING_FRAMES + CHUNK_FRAMES,
    SHORTEST_RING_FRAMES = 2 * LINE_PREFIX, /* A shorter one would spend its time wrapping. */
    CACHE_LINE_FRAMES = 16,
    /* A loop with the most allpasses can still be bent up by two octaves from this period. */
    STIFF_PERIOD_FRAMES = 6 * MOST_STIFFNESS_STAGES,
};

static Lines lines_without_memory(double lowest_hz, double rate_hz)
{
    return (Lines){.rate_hz = rate_hz,
                   .max_period_frames = fmin(rate_hz / lowest_hz, LONGEST_PERIOD_FRAMES)};
}

static int32_t ring_frames_for(double delay_frames)
{
    const int32_t frames = (int32_t)fmax(delay_frames + LINE_MARGIN, SHORTEST_RING_FRAMES);
    return (frames / CHUNK_FRAMES + 1) * CHUNK_FRAMES;
}

/* A shelf that rises makes the read's delay longer than the period, by less than this. */
static double max_delay_frames(const Lines *lines)
{
    return 1.125 * lines->max_period_frames + 1;
}

Lines lines_create(size_t count, double lowest_hz, double rate_hz)
{
    Lines lines = lines_without_memory(lowest_hz, rate_hz);
    /* After the ring comes room for a vector that hangs over its end, and then one cache line, so
     * that the rings do not all fall into the same sets. */
    lines.line_frames = LINE_PREFIX + (size_t)ring_frames_for(max_delay_frames(&lines)) +
                        CHUNK_FRAMES + CACHE_LINE_FRAMES;
    lines.memory = ALLOCATE(float, IDLE_LINE_FRAMES + count * lines.line_frames);
    return lines;
}

void lines_destroy(Lines *lines)
{
    free(lines->memory);
    *lines = (Lines){0};
}

double loop_law_loss_db_per_s(const LoopLaw *law, double fundamental_hz, double ratio)
{
    const double first = fundamental_hz * fundamental_hz;
    const double own = first * ratio * ratio;
    const double mid = law->mid_frequency_hz * law->mid_frequency_hz;
    const double loss =
        law->loss_db_per_s + law->mid_loss_db_per_s * (own / (own + mid) - first / (first + mid)) +
        law->treble_loss_db_per_s * (own - first) / (TREBLE_REFERENCE_HZ * TREBLE_REFERENCE_HZ);
    return fmax(loss, LEAST_LOSS_SHARE * law->loss_db_per_s);
}

double stiff_partial_ratio(double number, double stiffness)
{
    return number * sqrt((1 + stiffness * number * number) / (1 + stiffness));
}

/* The fundamental over the break frequency of allpasses whose phase has the stiff string's cubic
 * term. It is then raised, so that the next term's error is spread over the first ten partials. */
static double stretch_for(double stiffness, double stages)
{
    const double cubic = cbrt(1.5 * M_PI * stiffness / stages);
    if (stages > STIFFNESS_STAGES) { /* A curve through the minimax solutions. */
        return cubic * (1 + 0.52 * cubic - 13 * stiffness * stiffness / (stiffness + 6e-4));
    }
    const double matched_partial_squared = 80 / (1 + 400 * stiffness);
    const double error = 0.2 * matched_partial_squared * cubic * cubic;
    return cubic * (1 + error * (1 + 0.7 * error));
}

static void set_targets(LoopLanes *lanes, size_t lane, const LoopLaw *law, double rate_hz)
{
    const double per_frame = NEPERS_PER_DB / rate_hz;
    const double half_reference = M_PI * TREBLE_REFERENCE_HZ / rate_hz;
    const double targets[LOOP_SETTINGS] = {
        [SETTING_LOSS] = law->loss_db_per_s * per_frame,
        [SETTING_TREBLE] =
            law->treble_loss_db_per_s * per_frame / (half_reference * half_reference),
        [SETTING_MID] = law->mid_loss_db_per_s * per_frame,
        [SETTING_MID_TAN] = tan(M_PI * fmin(law->mid_frequency_hz / rate_hz, 0.4)),
        [SETTING_STRETCH] = stretch_for(law->stiffness, (double)lanes->stages[lane]),
        [SETTING_COUPLING] = sqrt(law->coupling_db_per_s * per_frame),
        [SETTING_DETUNE] = law->detune_semitones,
        [SETTING_VIBRATO] = law->vibrato_semitones,
        [SETTING_BUZZ] = law->buzz,
        [SETTING_LEVEL] = law->level,
    };
    for (int setting = 0; setting < LOOP_SETTINGS; setting++) {
        lanes->target[setting][lane] = (float)targets[setting];
    }
}

static void copy_lane(LoopLanes *to, size_t to_lane, const LoopLanes *from, size_t from_lane)
{
    for (size_t field = 0; field < LANE_FIELDS; field++) {
        memcpy((char *)to + field * sizeof(Lanes) + to_lane * sizeof(float),
               (const char *)from + field * sizeof(Lanes) + from_lane * sizeof(float),
               sizeof(float));
    }
}

/* Leaves a lane that is harmless to run. */
static void make_idle(LoopGroup *group, size_t lane)
{
    static const LoopLanes idle = {
        .line = {LINE_PREFIX},
        .write = {LINE_PREFIX},
        .ring_frames = {IDLE_RING_FRAMES},
        .plucked_period = {IDLE_PERIOD_FRAMES},
        .period = {IDLE_PERIOD_FRAMES},
        .to[COEFFICIENT_DELAY] = {IDLE_PERIOD_FRAMES},
        .from[COEFFICIENT_DELAY] = {IDLE_PERIOD_FRAMES},
        .fade = {1},
        .stages = {STIFFNESS_STAGES},
        .value = {[SETTING_LOSS] = {1}, [SETTING_MID_TAN] = {1}},
        .eased = {[SETTING_LOSS] = {1}, [SETTING_MID_TAN] = {1}},
        .target = {[SETTING_LOSS] = {1}, [SETTING_MID_TAN] = {1}},
    };
    copy_lane(&group->lanes, lane, &idle, 0);
    group->input[lane] = (Chunk){0};
    group->needs_tuning = true;
}

static void start_lane(LoopGroup *group, size_t lane, double frequency_hz, const LoopLaw *law,
                       const Lines *lines)
{
    const double rate_hz = lines->rate_hz;
    LoopLanes *lanes = &group->lanes;
    make_idle(group, lane);
    if (law->may_take_stages && law->stiffness > VERY_STIFF &&
        rate_hz >= STIFF_PERIOD_FRAMES * frequency_hz) {
        lanes->stages[lane] = MOST_STIFFNESS_STAGES;
    }
    set_targets(lanes, lane, law, rate_hz);
    for (int setting = 0; setting < LOOP_SETTINGS; setting++) {
        lanes->eased[setting][lane] = lanes->target[setting][lane];
        lanes->value[setting][lane] = lanes->target[setting][lane];
    }
    lanes->plucked_period[lane] = (float)(rate_hz / frequency_hz);
    lanes->period[lane] =
        (float)clamp(rate_hz / frequency_hz, MIN_PERIOD_FRAMES, lines->max_period_frames);
}

static float follow_per_chunk(double time_s, double rate_hz)
{
    return (float)-expm1(-CHUNK_FRAMES / (time_s * rate_hz));
}

void loops_init(LoopBank *bank, const Lines *lines, Isa isa)
{
    bank->lines = *lines;
    bank->context = (TuningContext){
        .setting_follow = follow_per_chunk(SETTING_TIME_S, lines->rate_hz),
        .bend_follow = follow_per_chunk(BEND_TIME_S, lines->rate_hz),
        .fastest_bend = (float)(FASTEST_SEMITONES_PER_S * CHUNK_FRAMES / lines->rate_hz),
        .max_period = (float)lines->max_period_frames};
    bank->settling_chunks = (size_t)ceil(SETTLING_TIME_S * lines->rate_hz / CHUNK_FRAMES);
    bank->tune = KERNEL_FOR(isa, tune_loops);
    bank->ring = KERNEL_FOR(isa, ring_loops);
    for (size_t place = 0; place < MAX_LOOPS; place++) {
        make_idle(&bank->groups[place / GROUP_LANES], place % GROUP_LANES);
    }
}

void loops_add(LoopBank *bank, size_t loop, const LoopStart *start, const LoopLaw *law)
{
    const size_t place = bank->count++;
    bank->place_of_loop[loop] = (uint16_t)place;
    bank->loop_at_place[place] = (uint16_t)loop;

    LoopGroup *group = &bank->groups[place / GROUP_LANES];
    LoopLanes *lanes = &group->lanes;
    const size_t lane = place % GROUP_LANES;
    start_lane(group, lane, start->frequency_hz, law, &bank->lines);
    lanes->buzz_gap[lane] = (float)start->buzz_gap;
    lanes->glide[lane] = (float)start->glide_semitones;
    lanes->glide_decay[lane] = 1 - follow_per_chunk(start->glide_s, bank->lines.rate_hz);

    float *prefix = bank->lines.memory + IDLE_LINE_FRAMES + loop * bank->lines.line_frames;
    lanes->line[lane] = (int32_t)(prefix + LINE_PREFIX - bank->lines.memory);
    lanes->write[lane] = lanes->line[lane];
    lanes->ring_frames[lane] = ring_frames_for((double)lanes->period[lane]);
    memset(prefix, 0, (LINE_PREFIX + (size_t)lanes->ring_frames[lane]) * sizeof(float));
}

void loops_remove(LoopBank *bank, size_t loop)
{
    const size_t place = bank->place_of_loop[loop];
    const size_t last = --bank->count;
    LoopGroup *hole = &bank->groups[place / GROUP_LANES];
    LoopGroup *tail = &bank->groups[last / GROUP_LANES];
    if (place != last) {
        copy_lane(&hole->lanes, place % GROUP_LANES, &tail->lanes, last % GROUP_LANES);
        hole->input[place % GROUP_LANES] = tail->input[last % GROUP_LANES];
        hole->has_input |= tail->has_input;
        hole->settling_chunks = max_size(hole->settling_chunks, tail->settling_chunks);
        hole->needs_tuning = true;
        bank->loop_at_place[place] = bank->loop_at_place[last];
        bank->place_of_loop[bank->loop_at_place[place]] = (uint16_t)place;
    }
    make_idle(tail, last % GROUP_LANES);
}

void loops_set_law(LoopBank *bank, size_t loop, const LoopLaw *law)
{
    const size_t place = bank->place_of_loop[loop];
    LoopGroup *group = &bank->groups[place / GROUP_LANES];
    set_targets(&group->lanes, place % GROUP_LANES, law, bank->lines.rate_hz);
    group->settling_chunks = bank->settling_chunks;
    group->needs_tuning = true;
}

void loops_fade_out(LoopBank *bank, size_t loop, size_t chunks)
{
    const size_t place = bank->place_of_loop[loop];
    LoopGroup *group = &bank->groups[place / GROUP_LANES];
    group->lanes.fade_step[place % GROUP_LANES] =
        group->lanes.fade[place % GROUP_LANES] / (float)chunks;
    group->needs_tuning = true;
}

/* Rings are kept short, so that they stay in the cache. One grows by moving its older part up. */
static void grow_rings(const Lines *lines, LoopLanes *lanes)
{
    for (size_t lane = 0; lane < GROUP_LANES; lane++) {
        const float delay = lanes->to[COEFFICIENT_DELAY][lane];
        const int32_t frames = lanes->ring_frames[lane];
        if (delay + LINE_MARGIN > (float)frames) {
            const int32_t grown =
                ring_frames_for(fmin(1.125 * (double)delay, max_delay_frames(lines)));
            float *older = lines->memory + lanes->write[lane];
            memmove(older + (grown - frames), older,
                    (size_t)(lanes->line[lane] + frames - lanes->write[lane]) * sizeof(float));
            memset(older, 0, (size_t)(grown - frames) * sizeof(float));
            lanes->ring_frames[lane] = grown;
        }
    }
}

/* Returns whether the group is to be tuned for this chunk. */
static bool begin_chunk(LoopGroup *group)
{
    const bool was_ramping = group->is_ramping;
    group->is_ramping = group->needs_tuning;
    if (group->is_ramping) {
        group->needs_tuning = group->settling_chunks > 1;
        group->needs_room = false;
        group->has_more_stages = false;
        group->has_buzz = false;
        group->run_frames = CHUNK_FRAMES;
    } else if (was_ramping) {
        memcpy(group->lanes.from, group->lanes.to, sizeof group->lanes.from);
    }
    return group->is_ramping;
}

void loops_process(LoopBank *bank, double vibrato_phase, Chunk *output)
{
    const LoopGroup *end = bank->groups + (bank->count + GROUP_LANES - 1) / GROUP_LANES;
    bool any_ramps = false;
    for (LoopGroup *group = bank->groups; group < end; group++) {
        any_ramps |= begin_chunk(group);
    }
    if (any_ramps) {
        bank->context.vibrato = sinf((float)(TWO_PI * vibrato_phase));
        bank->tune(bank->groups, bank->count, &bank->context);
        for (LoopGroup *group = bank->groups; group < end; group++) {
            group->settling_chunks -= group->is_ramping && group->settling_chunks > 0;
            if (group->is_ramping && group->needs_room) {
                grow_rings(&bank->lines, &group->lanes);
            }
        }
    }
    bank->ring(bank->groups, bank->count, bank->lines.memory, output);
}

void loops_add_output(const LoopBank *bank, size_t loop, GainRamp gain, Chunk *sum)
{
    const size_t place = bank->place_of_loop[loop];
    const LoopLanes *lanes = &bank->groups[place / GROUP_LANES].lanes;
    const size_t lane = place % GROUP_LANES;
    /* Just after a wrap this is the prefix, which holds the same frames. */
    const float *wave = bank->lines.memory + lanes->write[lane] - CHUNK_FRAMES;
    const float from = gain.from * lanes->from[COEFFICIENT_LEVEL][lane];
    const float step = (gain.to * lanes->to[COEFFICIENT_LEVEL][lane] - from) / CHUNK_FRAMES;
    for (int n = 0; n < CHUNK_FRAMES; n++) {
        sum->at[n] += wave[n] * (from + step * (float)(n + 1));
    }
}

float loops_take_energy(LoopBank *bank, size_t loop)
{
    const size_t place = bank->place_of_loop[loop];
    float *energy = &bank->groups[place / GROUP_LANES].lanes.energy[place % GROUP_LANES];
    const float taken = *energy;
    *energy = 0;
    return taken;
}

float loops_period_frames(const LoopBank *bank, size_t loop)
{
    const size_t place = bank->place_of_loop[loop];
    return bank->groups[place / GROUP_LANES].lanes.period[place % GROUP_LANES];
}

void loops_tune_alone(LoopGroup *group, double frequency_hz, const LoopLaw *law, double rate_hz)
{
    *group = (LoopGroup){.is_ramping = true};
    for (size_t lane = 0; lane < GROUP_LANES; lane++) {
        make_idle(group, lane);
    }
    const Lines lines = lines_without_memory(LOWEST_LOOP_HZ, rate_hz);
    start_lane(group, 0, frequency_hz, law, &lines);
    group->lanes.value[SETTING_VIBRATO][0] = 0;
    tune_loops_baseline(group, 1, &(TuningContext){.max_period = (float)lines.max_period_frames});
}
