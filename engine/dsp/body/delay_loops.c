#include "engine/dsp/body/delay_loops.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/dsp/body/delay_loop_tuning.h"
#include "engine/dsp/simd/glide.h"

/* One way round the loop, with its filters' states. A change of any value is a crossfade from one
 * such path to another. */
typedef struct {
    DelayLoopTuning tuning; /* No feed means that the loop is off. */
    double blocker, allpass, lowpass;
} Path;

typedef struct {
    double *line;
    size_t position; /* Frames written since the line was last emptied. */
    Path path, next;
    Crossfade fade;
    bool is_stale;
} Loop;

struct DelayLoops {
    Loop loops[MAX_BODY_LOOPS];
    size_t line_mask;
    double rate_hz;
    bool is_busy;
};

DelayLoops *delay_loops_create(double rate_hz)
{
    DelayLoops *loops = ALLOCATE(DelayLoops, 1);
    loops->rate_hz = rate_hz;
    size_t line_frames = 1;
    while ((double)line_frames <= rate_hz / LOWEST_LOOP_HZ) {
        line_frames *= 2;
    }
    loops->line_mask = line_frames - 1;
    for (size_t index = 0; index < MAX_BODY_LOOPS; index++) {
        loops->loops[index].line = ALLOCATE(double, line_frames);
        loops->loops[index].fade = crossfade_make(rate_hz);
    }
    return loops;
}

void delay_loops_destroy(DelayLoops *loops)
{
    for (size_t index = 0; index < MAX_BODY_LOOPS; index++) {
        free(loops->loops[index].line);
    }
    free(loops);
}

void delay_loops_notice(DelayLoops *loops)
{
    for (size_t index = 0; index < MAX_BODY_LOOPS; index++) {
        loops->loops[index].is_stale = true;
    }
    loops->is_busy = true;
}

static DelayLoopTuning wanted_tuning(const DelayLoops *loops, const ParamValues *values,
                                     size_t index)
{
    return (double)index < values->at[PARAM_BODY_LOOPS]
               ? delay_loop_tune(values, index, loops->rate_hz)
               : (DelayLoopTuning){0};
}

static bool is_on(const Path *path)
{
    return path->tuning.feed > 0;
}

void delay_loops_restart(DelayLoops *loops, const ParamValues *values)
{
    for (size_t index = 0; index < MAX_BODY_LOOPS; index++) {
        Loop *loop = &loops->loops[index];
        loop->path = (Path){.tuning = wanted_tuning(loops, values, index)};
        loop->position = 0;
        loop->fade.chunks_left = 0;
        loop->is_stale = false;
    }
    loops->is_busy = true;
}

/* What the path puts into the line next. */
static inline double follow(Path *path, const Loop *loop, size_t line_mask, double input)
{
    const DelayLoopTuning *tuning = &path->tuning;
    const size_t delay = tuning->delay_frames;
    const double delayed =
        loop->position >= delay ? loop->line[(loop->position - delay) & line_mask] : 0;
    const double shifted = tuning->allpass * delayed + path->allpass;
    path->allpass = delayed - tuning->allpass * shifted;
    path->lowpass = tuning->gain * shifted + tuning->pole * path->lowpass;
    const double blocked = input + path->blocker;
    path->blocker = tuning->blocker * blocked - input;
    return path->lowpass + tuning->feed * blocked;
}

static void run_steady(Loop *loop, size_t line_mask, const Chunk *input, Chunk *left, Chunk *right)
{
    Path path = loop->path;
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        const double wave = follow(&path, loop, line_mask, (double)input->at[frame]);
        loop->line[loop->position++ & line_mask] = wave;
        left->at[frame] += (float)(path.tuning.left_weight * wave);
        right->at[frame] += (float)(path.tuning.right_weight * wave);
    }
    loop->path = path;
}

static void run_fading(Loop *loop, size_t line_mask, const Chunk *input, Chunk *left, Chunk *right)
{
    Chunk shares;
    const bool is_last = crossfade_next(&loop->fade, &shares);
    const DelayLoopTuning *from = &loop->path.tuning;
    const DelayLoopTuning *to = &loop->next.tuning;
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        const double x = (double)input->at[frame];
        const double share = (double)shares.at[frame];
        const double wave = lerp(follow(&loop->path, loop, line_mask, x),
                                 follow(&loop->next, loop, line_mask, x), share);
        loop->line[loop->position++ & line_mask] = wave;
        left->at[frame] += (float)(lerp(from->left_weight, to->left_weight, share) * wave);
        right->at[frame] += (float)(lerp(from->right_weight, to->right_weight, share) * wave);
    }
    if (is_last) {
        loop->path = loop->next;
    }
}

static void start_fade(Loop *loop, DelayLoopTuning wanted)
{
    loop->is_stale = false;
    loop->next = loop->path;
    loop->next.tuning = wanted;
    if (!is_on(&loop->path)) {
        loop->position = 0;
    }
    if (is_on(&loop->path) || is_on(&loop->next)) {
        loop->fade.chunks_left = loop->fade.chunks;
    }
}

void delay_loops_process(DelayLoops *loops, const ParamValues *values, const Chunk *input,
                         Chunk *left, Chunk *right)
{
    if (!loops->is_busy) {
        return;
    }
    loops->is_busy = false;
    for (size_t index = 0; index < MAX_BODY_LOOPS; index++) {
        Loop *loop = &loops->loops[index];
        if (loop->is_stale && loop->fade.chunks_left == 0) {
            start_fade(loop, wanted_tuning(loops, values, index));
        }
        if (loop->fade.chunks_left > 0) {
            run_fading(loop, loops->line_mask, input, left, right);
            loops->is_busy = true;
        } else if (is_on(&loop->path)) {
            run_steady(loop, loops->line_mask, input, left, right);
            loops->is_busy = true;
        }
    }
}
