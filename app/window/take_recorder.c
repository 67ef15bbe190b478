#include "app/window/take_recorder.h"

#include <glib.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "app/formats/audio/audio_file.h"
#include "app/realtime/clock.h"
#include "app/realtime/thread.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/signals/channel_mix.h"

#define ROUND_S 0.025
#define LISTENING_S 0.15
#define TAIL_S 4.0
#define LONGEST_S (MAX_AUDIO_FILE_SECONDS - 1.0)
#define METER_FALL_DB_PER_S 30.0
#define WARNING_S 3.0
#define FULL_SCALE 0.99
#define MOMENT_S 0.2
#define SETTLING_S 0.5 /* The input is still being connected. */
#define SILENCE_DB (-120.0)

struct TakeRecorder {
    InputQueue *input;
    char *path;
    pthread_t thread;
    atomic_bool should_stop;

    /* The thread's. */
    AudioWriter *writer;
    Signal tail[2]; /* The take's last `length` frames. */
    size_t frames, listened_frames;
    Findings findings;
    double clipped_s, dropped_s;
    double moment_sums[2], moment_energy[2];
    size_t moment_frames;
    TakeView own;

    pthread_mutex_t lock;
    TakeView shown;
};

static void measure_noise(TakeRecorder *recorder, double rate_hz)
{
    TakeView *view = &recorder->own;
    recorder->moment_frames += INPUT_PIECE_FRAMES;
    if ((double)recorder->moment_frames < MOMENT_S * rate_hz) {
        return;
    }
    const double frames = (double)recorder->moment_frames;
    double power = 0;
    for (size_t side = 0; side < 2; side++) {
        const double offset = recorder->moment_sums[side] / frames;
        power = fmax(power, recorder->moment_energy[side] / frames - offset * offset);
        recorder->moment_sums[side] = recorder->moment_energy[side] = 0;
    }
    recorder->moment_frames = 0;
    if (view->length_s > SETTLING_S + MOMENT_S) {
        view->noise_db = fmin(view->noise_db, power_to_db(power));
    }
}

static void take_in(TakeRecorder *recorder, const InputPiece *piece)
{
    TakeView *view = &recorder->own;
    double peak = 0;
    for (size_t side = 0; side < 2; side++) {
        Signal *tail = &recorder->tail[side];
        for (size_t i = 0; i < INPUT_PIECE_FRAMES; i++) {
            const double sample = clamp((double)piece->channels[side][i], -1, 1);
            tail->samples[tail->length++] = sample;
            recorder->moment_sums[side] += sample;
            recorder->moment_energy[side] += sample * sample;
            peak = fmax(peak, fabs(sample));
        }
    }
    recorder->frames += INPUT_PIECE_FRAMES;
    view->length_s = (double)recorder->frames / piece->rate_hz;
    view->level_db =
        fmax(gain_to_db(peak),
             view->level_db - METER_FALL_DB_PER_S * INPUT_PIECE_FRAMES / piece->rate_hz);
    view->loudest_db = fmax(view->loudest_db, view->level_db);
    recorder->clipped_s = peak > FULL_SCALE ? view->length_s : recorder->clipped_s;
    if (piece->follows_gap && view->length_s > SETTLING_S) {
        recorder->dropped_s = view->length_s;
    }
    view->has_clipped = view->length_s < recorder->clipped_s + WARNING_S;
    view->has_dropped_out = view->length_s < recorder->dropped_s + WARNING_S;
    measure_noise(recorder, piece->rate_hz);
}

static void list_sounds(TakeRecorder *recorder, double rate_hz)
{
    TakeView *view = &recorder->own;
    view->sound_count = 0;
    for (size_t i = 0; i < recorder->findings.count && view->sound_count < MAX_TAKE_SOUNDS; i++) {
        const Finding *finding = &recorder->findings.at[i];
        const double time_s = (double)finding->attack / rate_hz;
        const bool is_the_room = finding->kind >= HEARD_CHORD && time_s < SETTLING_S;
        const bool is_more_talk = finding->kind >= HEARD_SPEECH && view->sound_count > 0 &&
                                  view->sounds[view->sound_count - 1].kind == HEARD_SPEECH;
        if (finding_matters(&recorder->findings, i) && !is_the_room && !is_more_talk) {
            const double pitch =
                finding->kind == HEARD_NOTE ? hz_to_pitch(finding->series.fundamental_hz) : 0;
            view->sounds[view->sound_count++] =
                (TakeSound){finding->kind, time_s, finding->level_db, .pitch = pitch};
        }
    }
}

static void listen(TakeRecorder *recorder, bool is_the_end)
{
    Signal *tail = recorder->tail;
    const size_t offset = recorder->frames - tail->length;
    Signal sound = channels_to_mono(tail, 2);
    take_centre(&sound);
    findings_extend(&recorder->findings, &sound, offset, is_the_end);
    signal_free(&sound);
    recorder->listened_frames = recorder->frames;
    list_sounds(recorder, tail->rate_hz);

    const size_t judged = recorder->findings.judged - offset;
    const size_t spent = judged - min_size(judged, (size_t)(FINDINGS_MEMORY_S * tail->rate_hz));
    for (size_t side = 0; side < 2; side++) {
        tail[side].length -= spent;
        memmove(tail[side].samples, tail[side].samples + spent, tail[side].length * sizeof(double));
    }
}

static bool open_file(TakeRecorder *recorder, double rate_hz, Error *error)
{
    for (size_t side = 0; side < 2; side++) {
        recorder->tail[side] = signal_silent((size_t)(TAIL_S * rate_hz), rate_hz);
        recorder->tail[side].length = 0;
    }
    const AudioFileFormat format = {
        .rate_hz = rate_hz, .channel_count = 2, .format = SAMPLES_PCM24, .is_recording = true};
    recorder->writer = audio_writer_open(recorder->path, format, error);
    return recorder->writer;
}

static bool record(TakeRecorder *recorder, const InputPiece *piece, Error *error)
{
    if (!recorder->writer && !open_file(recorder, piece->rate_hz, error)) {
        return false;
    }
    if (piece->rate_hz != recorder->tail->rate_hz) {
        return error_set(error, "the input's sample rate has changed");
    }
    if (recorder->own.length_s > LONGEST_S) {
        return error_set(error, "a take lasts ten minutes at most");
    }
    if (!audio_writer_write(recorder->writer,
                            (const float *[]){piece->channels[0], piece->channels[1]},
                            INPUT_PIECE_FRAMES, error)) {
        return false;
    }
    take_in(recorder, piece);
    if ((double)(recorder->frames - recorder->listened_frames) > LISTENING_S * piece->rate_hz) {
        listen(recorder, false);
    }
    return true;
}

static void copy_view(TakeRecorder *recorder, TakeView *to, const TakeView *from)
{
    pthread_mutex_lock(&recorder->lock);
    memcpy(to, from, offsetof(TakeView, sounds) + from->sound_count * sizeof(TakeSound));
    pthread_mutex_unlock(&recorder->lock);
}

static void *run(void *context)
{
    TakeRecorder *recorder = context;
    TakeView *view = &recorder->own;
    for (bool is_last = false; !is_last && !view->has_ended;) {
        clock_sleep(ROUND_S);
        is_last = atomic_load(&recorder->should_stop);
        InputPiece piece;
        while (!view->has_ended && input_queue_read(recorder->input, &piece)) {
            view->has_ended = !record(recorder, &piece, &view->problem);
            /* After each piece, since on a busy machine the queue may not run empty for long. */
            copy_view(recorder, &recorder->shown, view);
        }
    }
    input_queue_want(recorder->input, false);
    if (recorder->writer) {
        Error error;
        if (!audio_writer_finish(recorder->writer, &error) && !view->has_ended) {
            view->problem = error;
        }
        listen(recorder, true);
    }
    view->level_db = SILENCE_DB;
    copy_view(recorder, &recorder->shown, view);
    return NULL;
}

TakeRecorder *take_recorder_start(InputQueue *input, const char *path)
{
    TakeRecorder *recorder = ALLOCATE(TakeRecorder, 1);
    recorder->input = input;
    recorder->path = g_strdup(path);
    recorder->clipped_s = recorder->dropped_s = -HUGE_VAL;
    recorder->own.level_db = recorder->own.loudest_db = SILENCE_DB;
    recorder->own.noise_db = (double)NAN;
    recorder->shown = recorder->own;
    pthread_mutex_init(&recorder->lock, NULL);
    input_queue_want(input, true);
    recorder->thread = thread_start("soundhole-take", run, recorder);
    return recorder;
}

void take_recorder_look(TakeRecorder *recorder, TakeView *view)
{
    copy_view(recorder, view, &recorder->shown);
}

void take_recorder_stop(TakeRecorder *recorder, TakeView *view)
{
    atomic_store(&recorder->should_stop, true);
    input_queue_want(recorder->input, false);
    pthread_join(recorder->thread, NULL);
    take_recorder_look(recorder, view);
    pthread_mutex_destroy(&recorder->lock);
    signal_free(&recorder->tail[0]);
    signal_free(&recorder->tail[1]);
    free(recorder->findings.at);
    g_free(recorder->path);
    free(recorder);
}
