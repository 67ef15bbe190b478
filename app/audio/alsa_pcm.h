/* Opens an ALSA device in whatever form it grants, and packs and unpacks its samples. */
#pragma once

#include "app/audio/alsa.h"
#include "engine/base/error.h"

typedef struct {
    snd_pcm_t *handle; /* It never blocks. Release with snd_pcm_close(). */
    snd_pcm_stream_t stream;
    snd_pcm_format_t format;
    unsigned channel_count, rate_hz;
    snd_pcm_uframes_t period_frames, buffer_frames;
} AlsaPcm;

/* The rate and the period are wishes. */
bool alsa_pcm_open(AlsaPcm *pcm, snd_pcm_stream_t stream, const char *name, unsigned rate_hz,
                   size_t period_frames, Error *error);

size_t alsa_pcm_frame_size(const AlsaPcm *pcm);

/* Audio thread. Interleaves one period into the first two channels of `packed`, or mixes it into
 * the only one. Other channels are left as they are. */
void alsa_pcm_pack(const AlsaPcm *pcm, const float *left, const float *right, void *packed);

/* The first two channels, or the only one twice. */
void alsa_pcm_unpack(const AlsaPcm *pcm, const void *packed, size_t frames, float *left,
                     float *right);
