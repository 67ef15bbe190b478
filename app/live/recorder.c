#include "app/live/recorder.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "app/formats/audio/audio_file.h"
#include "app/realtime/clock.h"
#include "app/realtime/ring.h"
#include "app/realtime/thread.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"

enum {
    PIECE_FRAMES = 64,
    RING_PIECES = 8192, /* Ten seconds at 48 kHz. */
    BATCH_FRAMES = 8192,
    RATE_IS_FIXED = 1 << 30,
};

/* What a kill can lose. */
static const double WRITE_INTERVAL_S = 0.05;

typedef struct {
    unsigned take; /* A piece can still arrive after its recording has been stopped. */
    size_t frames;
    float left[PIECE_FRAMES], right[PIECE_FRAMES];
} Piece;

struct Recorder {
    atomic_uint rate; /* In Hz, with RATE_IS_FIXED during a recording. */
    Ring *ring;       /* Made for the first take, so that starting to play does not wait for it. */
    atomic_uint take; /* 0 between recordings. */
    atomic_size_t fed_frames, lost_frames;
    atomic_bool has_failed;

    pthread_mutex_t lock; /* For the rest, but for what the thread uses while it runs. */
    unsigned last_take;
    AudioWriter *writer;
    pthread_t thread;
    Error failure;
    float left[BATCH_FRAMES], right[BATCH_FRAMES];
};

Recorder *recorder_create(double rate_hz)
{
    Recorder *recorder = ALLOCATE(Recorder, 1);
    recorder->rate = (unsigned)rate_hz;
    pthread_mutex_init(&recorder->lock, NULL);
    return recorder;
}

void recorder_destroy(Recorder *recorder)
{
    Error ignored;
    recorder_stop(recorder, &ignored);
    pthread_mutex_destroy(&recorder->lock);
    ring_destroy(recorder->ring);
    free(recorder);
}

void recorder_feed(Recorder *recorder, const float *left, const float *right, size_t frames)
{
    Piece piece;
    piece.take = atomic_load(&recorder->take);
    for (size_t start = 0; piece.take && start < frames; start += piece.frames) {
        piece.frames = min_size(frames - start, PIECE_FRAMES);
        memcpy(piece.left, left + start, piece.frames * sizeof(float));
        memcpy(piece.right, right + start, piece.frames * sizeof(float));
        bool fits = ring_push(recorder->ring, &piece);
        atomic_fetch_add(fits ? &recorder->fed_frames : &recorder->lost_frames, piece.frames);
    }
}

static unsigned rate_hz_of(const Recorder *recorder)
{
    return atomic_load(&recorder->rate) % RATE_IS_FIXED;
}

bool recorder_change_rate(Recorder *recorder, double rate_hz)
{
    unsigned unfixed = rate_hz_of(recorder);
    return atomic_compare_exchange_strong(&recorder->rate, &unfixed, (unsigned)rate_hz);
}

static size_t gather_batch(Recorder *recorder)
{
    size_t frames = 0;
    const Piece *piece;
    while (frames + PIECE_FRAMES <= BATCH_FRAMES && (piece = ring_peek(recorder->ring))) {
        if (piece->take == recorder->last_take) {
            memcpy(recorder->left + frames, piece->left, piece->frames * sizeof(float));
            memcpy(recorder->right + frames, piece->right, piece->frames * sizeof(float));
            frames += piece->frames;
        }
        ring_pop(recorder->ring);
    }
    return frames;
}

static void *run(void *context)
{
    Recorder *recorder = context;
    const float *const channels[] = {recorder->left, recorder->right};
    for (;;) {
        bool is_last_round = atomic_load(&recorder->take) == 0;
        for (size_t frames; (frames = gather_batch(recorder)) > 0;) {
            if (!audio_writer_write(recorder->writer, channels, frames, &recorder->failure)) {
                atomic_store(&recorder->has_failed, true);
                return NULL;
            }
        }
        if (is_last_round) {
            return NULL;
        }
        clock_sleep(WRITE_INTERVAL_S);
    }
}

static bool start(Recorder *recorder, const char *path, Error *error)
{
    if (recorder->writer) {
        return error_set(error, "%s: another recording is running; stop that first", path);
    }
    AudioFileFormat format = {.rate_hz = atomic_fetch_or(&recorder->rate, RATE_IS_FIXED),
                              .channel_count = 2,
                              .format = SAMPLES_PCM24,
                              .is_recording = true};
    recorder->writer = audio_writer_open(path, format, error);
    if (!recorder->writer) {
        atomic_fetch_xor(&recorder->rate, RATE_IS_FIXED);
        return false;
    }
    if (!recorder->ring) {
        recorder->ring = ring_create(RING_PIECES, sizeof(Piece));
    }
    atomic_store(&recorder->fed_frames, 0);
    atomic_store(&recorder->lost_frames, 0);
    atomic_store(&recorder->take, ++recorder->last_take);
    recorder->thread = thread_start("soundhole-disk", run, recorder);
    return true;
}

static bool stop(Recorder *recorder, Error *error)
{
    if (!recorder->writer) {
        return true;
    }
    atomic_store(&recorder->take, 0);
    pthread_join(recorder->thread, NULL);
    AudioWriter *writer = recorder->writer;
    recorder->writer = NULL;
    atomic_fetch_xor(&recorder->rate, RATE_IS_FIXED);
    if (atomic_exchange(&recorder->has_failed, false)) {
        audio_writer_abandon(writer);
        return error_set(error, "%s; the recording is kept up to there", recorder->failure.message);
    }
    size_t lost = atomic_load(&recorder->lost_frames);
    return audio_writer_finish(writer, error) &&
           (lost == 0 || error_set(error, "the disk was too slow: the recording lacks %.1f s",
                                   (double)lost / rate_hz_of(recorder)));
}

bool recorder_start(Recorder *recorder, const char *path, Error *error)
{
    pthread_mutex_lock(&recorder->lock);
    bool has_started = start(recorder, path, error);
    pthread_mutex_unlock(&recorder->lock);
    return has_started;
}

bool recorder_stop(Recorder *recorder, Error *error)
{
    pthread_mutex_lock(&recorder->lock);
    bool is_whole = stop(recorder, error);
    pthread_mutex_unlock(&recorder->lock);
    return is_whole;
}

bool recorder_has_failed(Recorder *recorder, Error *error)
{
    return atomic_load(&recorder->has_failed) && !recorder_stop(recorder, error);
}

bool recorder_is_recording(const Recorder *recorder)
{
    return atomic_load(&recorder->take) != 0;
}

double recorder_length_s(const Recorder *recorder)
{
    return (double)atomic_load(&recorder->fed_frames) / rate_hz_of(recorder);
}
