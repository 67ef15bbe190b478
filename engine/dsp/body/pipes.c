#include "engine/dsp/body/pipes.h"

#include <stdlib.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "engine/dsp/body/pipe_tuning.h"
#include "engine/dsp/simd/glide.h"

/* One way through the pipe and back, with its filters' states. A change of any value is a crossfade
 * from one such path to another. */
typedef struct {
    PipeTuning tuning; /* No feed means that the pipe is off. */
    double blocker, allpass, lowpass;
} Path;

typedef struct {
    double *line;
    size_t position; /* Frames written since the line was last emptied. */
    Path path, next;
    Crossfade fade;
    bool is_stale;
} Pipe;

struct Pipes {
    Pipe pipes[MAX_PIPES];
    size_t line_mask;
    double rate_hz;
    bool is_busy;
};

Pipes *pipes_create(double rate_hz)
{
    Pipes *pipes = ALLOCATE(Pipes, 1);
    pipes->rate_hz = rate_hz;
    size_t line_frames = 1;
    while ((double)line_frames <= rate_hz / LOWEST_PIPE_HZ) {
        line_frames *= 2;
    }
    pipes->line_mask = line_frames - 1;
    for (size_t index = 0; index < MAX_PIPES; index++) {
        pipes->pipes[index].line = ALLOCATE(double, line_frames);
        pipes->pipes[index].fade = crossfade_make(rate_hz);
    }
    return pipes;
}

void pipes_destroy(Pipes *pipes)
{
    for (size_t index = 0; index < MAX_PIPES; index++) {
        free(pipes->pipes[index].line);
    }
    free(pipes);
}

void pipes_notice(Pipes *pipes)
{
    for (size_t index = 0; index < MAX_PIPES; index++) {
        pipes->pipes[index].is_stale = true;
    }
    pipes->is_busy = true;
}

static PipeTuning wanted_tuning(const Pipes *pipes, const ParamValues *values, size_t index)
{
    return (double)index < values->at[PARAM_BODY_PIPES] ? pipe_tune(values, index, pipes->rate_hz)
                                                        : (PipeTuning){0};
}

static bool is_on(const Path *path)
{
    return path->tuning.feed > 0;
}

void pipes_restart(Pipes *pipes, const ParamValues *values)
{
    for (size_t index = 0; index < MAX_PIPES; index++) {
        Pipe *pipe = &pipes->pipes[index];
        pipe->path = (Path){.tuning = wanted_tuning(pipes, values, index)};
        pipe->position = 0;
        pipe->fade.chunks_left = 0;
        pipe->is_stale = false;
    }
    pipes->is_busy = true;
}

/* What the path puts into the line next. */
static inline double follow(Path *path, const Pipe *pipe, size_t line_mask, double input)
{
    const PipeTuning *tuning = &path->tuning;
    const size_t delay = tuning->delay_frames;
    const double delayed =
        pipe->position >= delay ? pipe->line[(pipe->position - delay) & line_mask] : 0;
    const double shifted = tuning->allpass * delayed + path->allpass;
    path->allpass = delayed - tuning->allpass * shifted;
    path->lowpass = tuning->gain * shifted + tuning->pole * path->lowpass;
    const double blocked = input + path->blocker;
    path->blocker = tuning->blocker * blocked - input;
    return path->lowpass + tuning->feed * blocked;
}

static void run_steady(Pipe *pipe, size_t line_mask, const Chunk *input, Chunk *left, Chunk *right)
{
    Path path = pipe->path;
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        const double wave = follow(&path, pipe, line_mask, (double)input->at[frame]);
        pipe->line[pipe->position++ & line_mask] = wave;
        left->at[frame] += (float)(path.tuning.left_weight * wave);
        right->at[frame] += (float)(path.tuning.right_weight * wave);
    }
    pipe->path = path;
}

static void run_fading(Pipe *pipe, size_t line_mask, const Chunk *input, Chunk *left, Chunk *right)
{
    Chunk shares;
    const bool is_last = crossfade_next(&pipe->fade, &shares);
    const PipeTuning *from = &pipe->path.tuning;
    const PipeTuning *to = &pipe->next.tuning;
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        const double x = (double)input->at[frame];
        const double share = (double)shares.at[frame];
        const double wave = lerp(follow(&pipe->path, pipe, line_mask, x),
                                 follow(&pipe->next, pipe, line_mask, x), share);
        pipe->line[pipe->position++ & line_mask] = wave;
        left->at[frame] += (float)(lerp(from->left_weight, to->left_weight, share) * wave);
        right->at[frame] += (float)(lerp(from->right_weight, to->right_weight, share) * wave);
    }
    if (is_last) {
        pipe->path = pipe->next;
    }
}

static void start_fade(Pipe *pipe, PipeTuning wanted)
{
    pipe->is_stale = false;
    INVARIANT(pipe->fade.chunks_left == 0);
    pipe->next = pipe->path;
    pipe->next.tuning = wanted;
    if (!is_on(&pipe->path)) {
        pipe->position = 0;
    }
    if (is_on(&pipe->path) || is_on(&pipe->next)) {
        pipe->fade.chunks_left = pipe->fade.chunks;
    }
}

void pipes_process(Pipes *pipes, const ParamValues *values, const Chunk *input, Chunk *left,
                   Chunk *right)
{
    if (!pipes->is_busy) {
        return;
    }
    pipes->is_busy = false;
    for (size_t index = 0; index < MAX_PIPES; index++) {
        Pipe *pipe = &pipes->pipes[index];
        if (pipe->is_stale && pipe->fade.chunks_left == 0) {
            start_fade(pipe, wanted_tuning(pipes, values, index));
        }
        if (pipe->fade.chunks_left > 0) {
            run_fading(pipe, pipes->line_mask, input, left, right);
            pipes->is_busy = true;
        } else if (is_on(&pipe->path)) {
            run_steady(pipe, pipes->line_mask, input, left, right);
            pipes->is_busy = true;
        }
    }
}
