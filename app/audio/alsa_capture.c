#include "app/audio/alsa_capture.h"

#include <math.h>
#include <stdatomic.h>

#include "app/audio/alsa_pcm.h"
#include "app/realtime/clock.h"
#include "app/realtime/thread.h"
#include "engine/base/memory.h"

enum {
    PERIOD_FRAMES = 1024,
    WAIT_MS = 20,
    STALLED_ROUNDS = 100,
    RETRY_ROUNDS = 15,
};

struct AlsaCapture {
    const char *device;
    unsigned rate_hz;
    InputQueue *queue;
    pthread_t thread;
    atomic_bool should_stop;

    pthread_mutex_t lock;
    InputState state;
};

static void tell(AlsaCapture *capture, const char *source, const char *problem)
{
    pthread_mutex_lock(&capture->lock);
    g_strlcpy(capture->state.source, source, sizeof capture->state.source);
    g_strlcpy(capture->state.problem, problem, sizeof capture->state.problem);
    pthread_mutex_unlock(&capture->lock);
}

/* Returns ALSA's code for why it has ended, or 0 if it was told to. */
static int read_on(AlsaCapture *capture, const AlsaPcm *pcm)
{
    static const double GREATEST_LEAD_S = 1;
    char *packed = allocate(pcm->period_frames, alsa_pcm_frame_size(pcm));
    float *left = ALLOCATE(float, 2 * pcm->period_frames);
    float *right = left + pcm->period_frames;
    double due_s = clock_now_s();
    int code = snd_pcm_start(pcm->handle);
    for (int idle = 0; code >= 0 && !atomic_load(&capture->should_stop);) {
        const snd_pcm_sframes_t count = snd_pcm_readi(pcm->handle, packed, pcm->period_frames);
        if (count > 0) {
            idle = 0;
            alsa_pcm_unpack(pcm, packed, (size_t)count, left, right);
            input_queue_write(capture->queue, left, right, (size_t)count, pcm->rate_hz);
            /* `null` and `file` have no clock, and get ours. */
            due_s += (double)count / pcm->rate_hz;
            clock_sleep(fmax(due_s - GREATEST_LEAD_S - clock_now_s(), 0));
        } else if (count == -EPIPE || count == -ESTRPIPE) {
            input_queue_mark_gap(capture->queue);
            code = snd_pcm_prepare(pcm->handle);
            code = code < 0 ? code : snd_pcm_start(pcm->handle);
        } else if (count == 0 || count == -EAGAIN || count == -EINTR) {
            snd_pcm_wait(pcm->handle, WAIT_MS);
            due_s = clock_now_s();
            code = ++idle > STALLED_ROUNDS ? -ETIMEDOUT : 0;
        } else {
            code = (int)count;
        }
    }
    free(left);
    free(packed);
    return code;
}

static void *run(void *context)
{
    AlsaCapture *capture = context;
    while (!atomic_load(&capture->should_stop)) {
        AlsaPcm pcm;
        Error error;
        if (alsa_pcm_open(&pcm, SND_PCM_STREAM_CAPTURE, capture->device, capture->rate_hz,
                          PERIOD_FRAMES, &error)) {
            tell(capture, capture->device, "");
            const int code = read_on(capture, &pcm);
            snd_pcm_close(pcm.handle);
            input_queue_mark_gap(capture->queue);
            error_set(&error, "the ALSA device \"%s\" has stopped: %s", capture->device,
                      code == -ENODEV ? "it was unplugged" : snd_strerror(code));
        }
        tell(capture, "", error.message);
        for (int round = 0; round < RETRY_ROUNDS && !atomic_load(&capture->should_stop); round++) {
            clock_sleep(WAIT_MS * 1e-3);
        }
    }
    return NULL;
}

AlsaCapture *alsa_capture_start(const char *device, unsigned rate_hz, InputQueue *queue)
{
    AlsaCapture *capture = ALLOCATE(AlsaCapture, 1);
    capture->device = device;
    capture->rate_hz = rate_hz;
    capture->queue = queue;
    pthread_mutex_init(&capture->lock, NULL);
    capture->thread = thread_start("soundhole-input", run, capture);
    return capture;
}

void alsa_capture_stop(AlsaCapture *capture)
{
    atomic_store(&capture->should_stop, true);
    pthread_join(capture->thread, NULL);
    pthread_mutex_destroy(&capture->lock);
    free(capture);
}

InputState alsa_capture_state(AlsaCapture *capture)
{
    pthread_mutex_lock(&capture->lock);
    const InputState state = capture->state;
    pthread_mutex_unlock(&capture->lock);
    return state;
}
