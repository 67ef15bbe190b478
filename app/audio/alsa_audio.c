/* Audio straight to an ALSA device, from a thread of our own. */
#include <math.h>
#include <stdatomic.h>

#include "app/audio/alsa_capture.h"
#include "app/audio/alsa_pcm.h"
#include "app/audio/audio_driver.h"
#include "app/audio/pipewire.h"
#include "app/realtime/clock.h"
#include "app/realtime/thread.h"
#include "engine/base/memory.h"

enum {
    WAIT_MS = 50,
    STALLED_MS = 2000,
    /* Unless the user chose it, the period doubles after so many dropouts close together. */
    TROUBLED_XRUNS = 5,
    TROUBLED_SECONDS = 5,
    LONGEST_OWN_PERIOD = 1024,
};

typedef struct {
    AudioSettings settings;
    AudioClient client;
    size_t wanted_period;
    unsigned calm_xruns; /* How many there had been at `calm_s`. */
    double calm_s;

    const char *device;
    AlsaPcm pcm;
    float *samples; /* One period of the left channel, then of the right. */
    char *packed;
    pthread_t thread;
    bool is_started;
    AlsaCapture *capture; /* NULL unless the input is wanted. */

    atomic_bool should_stop;
    atomic_int failure; /* ALSA's code for why the thread has ended. */
    atomic_uint xruns;
    _Atomic pid_t thread_id;
} AlsaAudio;

/* The audio thread. Its functions return ALSA's codes, which are negative for a failure. */

/* snd_pcm_recover() would wait for ever on a device that never resumes. */
static int recover(AlsaAudio *audio, int code)
{
    if (code == -EINTR || code == -EAGAIN) {
        return 0;
    }
    if (code != -EPIPE && code != -ESTRPIPE) {
        return code;
    }
    atomic_fetch_add(&audio->xruns, code == -EPIPE);
    for (int waited_ms = 0; code == -ESTRPIPE && waited_ms < STALLED_MS; waited_ms += WAIT_MS) {
        int resumed = snd_pcm_resume(audio->pcm.handle);
        if (resumed == 0 || atomic_load(&audio->should_stop)) {
            return 0;
        }
        if (resumed != -EAGAIN) {
            break;
        }
        clock_sleep(WAIT_MS * 1e-3);
    }
    return snd_pcm_prepare(audio->pcm.handle);
}

/* Returns the frames of room if it succeeds. */
static int wait_for_room(AlsaAudio *audio, snd_pcm_uframes_t frames)
{
    for (int waited_ms = 0; !atomic_load(&audio->should_stop);) {
        snd_pcm_sframes_t room = snd_pcm_avail_update(audio->pcm.handle);
        if (room < 0 || (snd_pcm_uframes_t)room >= frames) {
            return (int)room;
        }
        int ready = snd_pcm_wait(audio->pcm.handle, WAIT_MS);
        waited_ms += ready == 0 ? WAIT_MS : 0;
        if (ready < 0 || waited_ms > STALLED_MS) {
            return ready < 0 ? ready : -ETIMEDOUT;
        }
    }
    return -ECANCELED;
}

static int write_period(AlsaAudio *audio)
{
    const AlsaPcm *pcm = &audio->pcm;
    size_t frame_size = alsa_pcm_frame_size(pcm);
    for (snd_pcm_uframes_t done = 0; done < pcm->period_frames;) {
        snd_pcm_uframes_t rest = pcm->period_frames - done;
        snd_pcm_sframes_t written =
            snd_pcm_writei(pcm->handle, audio->packed + done * frame_size, rest);
        done += written > 0 ? (snd_pcm_uframes_t)written : 0;
        int code = written == 0 || written == -EAGAIN ? wait_for_room(audio, rest) : (int)written;
        if (code < 0 && code != -EINTR) {
            return code;
        }
    }
    return 0;
}

static int play_period(AlsaAudio *audio)
{
    const AlsaPcm *pcm = &audio->pcm;
    int room = wait_for_room(audio, pcm->period_frames);
    if (room < 0) {
        return room;
    }
    double late_s = (room - (double)pcm->period_frames) / pcm->rate_hz;
    AudioBlock block = {
        .outputs = {.left = audio->samples, .right = audio->samples + pcm->period_frames},
        .frames = pcm->period_frames,
        .rate_hz = pcm->rate_hz,
        .time_s = clock_now_s() - late_s,
    };
    audio->client.process(audio->client.context, &block);
    alsa_pcm_pack(pcm, block.outputs.left, block.outputs.right, audio->packed);
    return write_period(audio);
}

/* `null` and `file` have no clock, and are empty again as soon as they are written to. They get
 * ours, so that they play in time. Returns when the next period is due. */
static double keep_time(const AlsaPcm *pcm, double due_s)
{
    double now_s = clock_now_s();
    double period_s = (double)pcm->period_frames / pcm->rate_hz;
    if (snd_pcm_avail_update(pcm->handle) < (snd_pcm_sframes_t)pcm->buffer_frames ||
        now_s - due_s > STALLED_MS * 1e-3) {
        return now_s + period_s;
    }
    clock_sleep(due_s - now_s);
    return due_s + period_s;
}

static void *run(void *context)
{
    AlsaAudio *audio = context;
    thread_request_realtime(AUDIO_PRIORITY);
    atomic_store(&audio->thread_id, gettid());
    double due_s = clock_now_s();
    Breath breath = {0};
    int code = 0;
    while (code >= 0) {
        thread_keep_breathing(&breath);
        code = play_period(audio);
        if (code < 0) {
            code = recover(audio, code);
        } else {
            due_s = keep_time(&audio->pcm, due_s);
        }
    }
    atomic_store(&audio->failure, code);
    return NULL;
}

/* The rest is for the thread that supervises. */

static void *create(const AudioSettings *settings, AudioClient client)
{
    AlsaAudio *audio = ALLOCATE(AlsaAudio, 1);
    audio->settings = *settings;
    audio->client = client;
    audio->wanted_period =
        settings->period_frames > 0 ? (size_t)settings->period_frames : DEFAULT_PERIOD_FRAMES;
    return audio;
}

static void describe(AlsaAudio *audio, AudioState *state)
{
    pid_t thread = atomic_load(&audio->thread_id);
    *state = (AudioState){
        .driver = "ALSA",
        .rate_hz = audio->pcm.rate_hz,
        .period_frames = audio->pcm.period_frames,
        .latency_frames = audio->pcm.buffer_frames - audio->pcm.period_frames,
        .xruns = atomic_load(&audio->xruns),
        .is_realtime = thread && thread_is_realtime(thread),
    };
    g_strlcpy(state->device, audio->device, sizeof state->device);
}

static bool open_device(AlsaAudio *audio, const char *name, Error *error)
{
    int rate_hz = audio->settings.rate_hz > 0 ? audio->settings.rate_hz : DEFAULT_RATE_HZ;
    audio->device = name;
    return alsa_pcm_open(&audio->pcm, SND_PCM_STREAM_PLAYBACK, name, (unsigned)rate_hz,
                         audio->wanted_period, error);
}

/* Where PipeWire runs but `default` is still the card, that would silence the whole desktop. */
static bool open_default(AlsaAudio *audio, Error *error)
{
    bool spares_card = audio->settings.choice == AUDIO_AUTO && pipewire_lacks_library() &&
                       alsa_default_is_the_card();
    return (spares_card &&
            (open_device(audio, "pipewire", error) || open_device(audio, "pulse", error))) ||
           open_device(audio, "default", error);
}

static bool open_driver(void *driver, AudioState *state, Error *error)
{
    AlsaAudio *audio = driver;
    const char *chosen = audio->settings.device;
    if (!(chosen ? open_device(audio, chosen, error) : open_default(audio, error))) {
        return false;
    }
    audio->samples = ALLOCATE(float, 2 * audio->pcm.period_frames);
    audio->packed = allocate(audio->pcm.period_frames, alsa_pcm_frame_size(&audio->pcm));
    atomic_store(&audio->thread_id, 0);
    describe(audio, state);
    return true;
}

static bool start(void *driver, Error *error)
{
    (void)error;
    AlsaAudio *audio = driver;
    atomic_store(&audio->should_stop, false);
    atomic_store(&audio->failure, 0);
    audio->calm_s = -HUGE_VAL;
    audio->thread = thread_start("soundhole-audio", run, audio);
    audio->is_started = true;
    return true;
}

static bool needs_longer_period(AlsaAudio *audio)
{
    unsigned xruns = atomic_load(&audio->xruns);
    if (clock_now_s() - audio->calm_s > TROUBLED_SECONDS) {
        audio->calm_s = clock_now_s();
        audio->calm_xruns = xruns;
    }
    return xruns - audio->calm_xruns >= TROUBLED_XRUNS && audio->settings.period_frames == 0 &&
           MAX(audio->wanted_period, audio->pcm.period_frames) < LONGEST_OWN_PERIOD;
}

/* Unless another is named, the input is that of the device that plays. */
static InputState tend_input(AlsaAudio *audio)
{
    if (!input_queue_is_wanted(audio->client.input)) {
        g_clear_pointer(&audio->capture, alsa_capture_stop);
        return (InputState){0};
    }
    if (!audio->capture) {
        const char *device = audio->settings.input ? audio->settings.input : audio->device;
        audio->capture = alsa_capture_start(device, audio->pcm.rate_hz, audio->client.input);
    }
    return alsa_capture_state(audio->capture);
}

static bool tend(void *driver, AudioState *state, Error *error)
{
    AlsaAudio *audio = driver;
    int code = atomic_load(&audio->failure);
    if (code < 0) {
        return error_set(error, "the ALSA device \"%s\" has stopped: %s", audio->device,
                         code == -ENODEV ? "it was unplugged" : snd_strerror(code));
    }
    if (needs_longer_period(audio)) {
        audio->wanted_period = 2 * MAX(audio->wanted_period, audio->pcm.period_frames);
        return error_set(error, "the sound keeps dropping out at %lu frames a period",
                         audio->pcm.period_frames);
    }
    describe(audio, state);
    state->input = tend_input(audio);
    return true;
}

static void close_driver(void *driver)
{
    AlsaAudio *audio = driver;
    g_clear_pointer(&audio->capture, alsa_capture_stop);
    if (audio->is_started) {
        atomic_store(&audio->should_stop, true);
        pthread_join(audio->thread, NULL);
        audio->is_started = false;
    }
    snd_pcm_close(audio->pcm.handle);
    free(audio->samples);
    free(audio->packed);
}

/* ALSA names its plug-ins too, such as `null`, whether or not they lead anywhere. */
static bool leads_somewhere(const char *name, snd_pcm_stream_t stream)
{
    if (strstr(name, "CARD=")) {
        return true;
    }
    snd_pcm_t *pcm;
    bool is_server = g_strv_contains((const char *[]){"default", "pipewire", "pulse", NULL}, name);
    return is_server && snd_pcm_open(&pcm, name, stream, SND_PCM_NONBLOCK) >= 0 &&
           snd_pcm_close(pcm) >= 0;
}

static bool list_streams(snd_pcm_stream_t stream, DeviceVisitor *visit, void *context, Error *error)
{
    alsa_silence_messages();
    void **hints;
    int code = snd_device_name_hint(-1, "pcm", &hints);
    if (code < 0) {
        return error_set(error, "ALSA cannot list its devices: %s", snd_strerror(code));
    }
    for (void **hint = hints; *hint; hint++) {
        char *name = snd_device_name_get_hint(*hint, "NAME");
        char *description = snd_device_name_get_hint(*hint, "DESC");
        char *direction = snd_device_name_get_hint(*hint, "IOID");
        if (name &&
            (!direction ||
             strcmp(direction, stream == SND_PCM_STREAM_CAPTURE ? "Input" : "Output") == 0) &&
            leads_somewhere(name, stream)) {
            visit(context, name, description ? g_strdelimit(description, "\n", ' ') : "");
        }
        free(name);
        free(description);
        free(direction);
    }
    snd_device_name_free_hint(hints);
    return true;
}

static bool list_outputs(DeviceVisitor *visit, void *context, Error *error)
{
    return list_streams(SND_PCM_STREAM_PLAYBACK, visit, context, error);
}

static bool list_inputs(DeviceVisitor *visit, void *context, Error *error)
{
    return list_streams(SND_PCM_STREAM_CAPTURE, visit, context, error);
}

const AudioDriver ALSA_DRIVER = {
    .list_outputs = list_outputs,
    .list_inputs = list_inputs,
    .create = create,
    .destroy = free,
    .open = open_driver,
    .start = start,
    .tend = tend,
    .close = close_driver,
};
