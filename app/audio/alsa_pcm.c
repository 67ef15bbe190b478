#include "app/audio/alsa_pcm.h"

#include <glib.h>
#include <stdint.h>

#include "engine/base/units.h"

enum {
    PERIODS = 3,          /* USB devices need the third. */
    CAPTURE_PERIODS = 32, /* Nobody waits for it, and its thread has no priority. */
};

/* These return ALSA's codes, which are negative for a failure. */

static int choose_format(AlsaPcm *pcm, snd_pcm_hw_params_t *params)
{
    static const snd_pcm_format_t FORMATS[] = {SND_PCM_FORMAT_FLOAT, SND_PCM_FORMAT_S32,
                                               SND_PCM_FORMAT_S16};
    int code = -EINVAL;
    for (size_t i = 0; i < G_N_ELEMENTS(FORMATS) && code < 0; i++) {
        pcm->format = FORMATS[i];
        code = snd_pcm_hw_params_set_format(pcm->handle, params, pcm->format);
    }
    return code;
}

static int set_hardware(AlsaPcm *pcm, snd_pcm_hw_params_t *params)
{
    snd_pcm_t *handle = pcm->handle;
    int code = snd_pcm_hw_params_any(handle, params);
    if (code >= 0) {
        /* The engine plays at any rate, better than ALSA converts. */
        snd_pcm_hw_params_set_rate_resample(handle, params, 0);
        code = snd_pcm_hw_params_set_access(handle, params, SND_PCM_ACCESS_RW_INTERLEAVED);
    }
    if (code >= 0) {
        code = choose_format(pcm, params);
    }
    if (code >= 0) {
        code = snd_pcm_hw_params_set_channels_near(handle, params, &pcm->channel_count);
    }
    if (code >= 0) {
        code = snd_pcm_hw_params_set_rate_near(handle, params, &pcm->rate_hz, NULL);
    }
    if (code >= 0) {
        code = snd_pcm_hw_params_set_period_size_near(handle, params, &pcm->period_frames, NULL);
    }
    if (code >= 0) {
        pcm->buffer_frames = (pcm->stream == SND_PCM_STREAM_CAPTURE ? CAPTURE_PERIODS : PERIODS) *
                             pcm->period_frames;
        code = snd_pcm_hw_params_set_buffer_size_near(handle, params, &pcm->buffer_frames);
    }
    return code < 0 ? code : snd_pcm_hw_params(handle, params);
}

/* It starts once it is full, and wakes us for each period. */
static int set_software(const AlsaPcm *pcm, snd_pcm_sw_params_t *params)
{
    snd_pcm_uframes_t full = pcm->buffer_frames / pcm->period_frames * pcm->period_frames;
    snd_pcm_sw_params_current(pcm->handle, params);
    snd_pcm_sw_params_set_start_threshold(pcm->handle, params, full);
    snd_pcm_sw_params_set_avail_min(pcm->handle, params, pcm->period_frames);
    return snd_pcm_sw_params(pcm->handle, params);
}

static int open_as(AlsaPcm *pcm, snd_pcm_stream_t stream, const char *name, unsigned rate_hz,
                   size_t period_frames)
{
    *pcm = (AlsaPcm){
        .stream = stream, .channel_count = 2, .rate_hz = rate_hz, .period_frames = period_frames};
    int code = snd_pcm_open(&pcm->handle, name, stream, SND_PCM_NONBLOCK);
    if (code < 0) {
        return code;
    }
    snd_pcm_hw_params_t *hardware;
    snd_pcm_hw_params_alloca(&hardware);
    snd_pcm_sw_params_t *software;
    snd_pcm_sw_params_alloca(&software);
    code = set_hardware(pcm, hardware);
    if (code >= 0) {
        code = set_software(pcm, software);
    }
    if (code < 0) {
        snd_pcm_close(pcm->handle);
    }
    return code;
}

bool alsa_pcm_open(AlsaPcm *pcm, snd_pcm_stream_t stream, const char *name, unsigned rate_hz,
                   size_t period_frames, Error *error)
{
    alsa_silence_messages();
    int code = open_as(pcm, stream, name, rate_hz, period_frames);
    if (code == -EINVAL) { /* ALSA converts to rarer layouts, such as three bytes a sample. */
        g_autofree char *converted = g_strdup_printf("plug:{SLAVE=\"%s\"}", name);
        code = open_as(pcm, stream, converted, rate_hz, period_frames);
    }
    if (code >= 0) {
        return true;
    }
    const char *cause = code == -EBUSY                       ? "another program is using it"
                        : code == -ENOENT || code == -ENODEV ? "there is no such device"
                                                             : snd_strerror(code);
    return error_set(error, "cannot open the ALSA device \"%s\": %s", name, cause);
}

size_t alsa_pcm_frame_size(const AlsaPcm *pcm)
{
    return (size_t)snd_pcm_format_size(pcm->format, pcm->channel_count);
}

static void pack_sample(snd_pcm_format_t format, float sample, void *packed, size_t index)
{
    if (format == SND_PCM_FORMAT_FLOAT) {
        ((float *)packed)[index] = sample;
    } else if (format == SND_PCM_FORMAT_S32) {
        ((int32_t *)packed)[index] = (int32_t)lrint(clamp((double)sample, -1, 1) * INT32_MAX);
    } else {
        ((int16_t *)packed)[index] = (int16_t)lrint(clamp((double)sample, -1, 1) * INT16_MAX);
    }
}

void alsa_pcm_pack(const AlsaPcm *pcm, const float *left, const float *right, void *packed)
{
    for (size_t frame = 0; frame < pcm->period_frames; frame++) {
        size_t first = frame * pcm->channel_count;
        if (pcm->channel_count == 1) {
            pack_sample(pcm->format, (left[frame] + right[frame]) / 2, packed, first);
        } else {
            pack_sample(pcm->format, left[frame], packed, first);
            pack_sample(pcm->format, right[frame], packed, first + 1);
        }
    }
}

static float unpack_sample(snd_pcm_format_t format, const void *packed, size_t index)
{
    if (format == SND_PCM_FORMAT_FLOAT) {
        return ((const float *)packed)[index];
    }
    return format == SND_PCM_FORMAT_S32
               ? (float)((const int32_t *)packed)[index] / -(float)INT32_MIN
               : (float)((const int16_t *)packed)[index] / -(float)INT16_MIN;
}

void alsa_pcm_unpack(const AlsaPcm *pcm, const void *packed, size_t frames, float *left,
                     float *right)
{
    for (size_t frame = 0; frame < frames; frame++) {
        size_t first = frame * pcm->channel_count;
        left[frame] = unpack_sample(pcm->format, packed, first);
        right[frame] = unpack_sample(pcm->format, packed, first + (pcm->channel_count > 1));
    }
}
