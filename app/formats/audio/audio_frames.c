#include "app/formats/audio/audio_frames.h"

#include <glib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"

/* Far beyond any recording, even of floats on an integer's scale, and safe to square and sum. */
static const double LARGEST_SAMPLE = 1e30;

AudioFrames audio_frames_start(AudioFile *file, size_t channel_count, double rate_hz)
{
    file->channel_count = channel_count;
    file->channels = ALLOCATE(Signal, channel_count);
    for (size_t channel = 0; channel < channel_count; channel++) {
        file->channels[channel].rate_hz = rate_hz;
    }
    return (AudioFrames){file, 0};
}

bool audio_frames_check_length(const AudioFrames *frames, size_t count, Error *error)
{
    const AudioFile *file = frames->file;
    if ((double)count > MAX_AUDIO_FILE_SECONDS * file->channels[0].rate_hz) {
        return error_set(error, "it is longer than the limit of %d minutes; trim it first",
                         MAX_AUDIO_FILE_SECONDS / 60);
    }
    return count <= MAX_AUDIO_FILE_SAMPLES / file->channel_count ||
           error_set(error,
                     "its %zu channels hold more than the limit of %d samples; trim it first",
                     file->channel_count, MAX_AUDIO_FILE_SAMPLES);
}

/* Room doubles as needed, since a header's length can't be trusted. */
bool audio_frames_append(AudioFrames *frames, const double *block, size_t count, Error *error)
{
    AudioFile *file = frames->file;
    const size_t start = file->channels[0].length;
    if (!audio_frames_check_length(frames, start + count, error)) {
        return false;
    }
    const bool must_grow = start + count > frames->capacity;
    frames->capacity = must_grow ? max_size(2 * start, start + count) : frames->capacity;
    for (size_t channel = 0; channel < file->channel_count; channel++) {
        Signal *signal = &file->channels[channel];
        if (must_grow) {
            signal->samples = g_renew(double, signal->samples, frames->capacity);
        }
        for (size_t i = 0; i < count; i++) {
            const double sample = block[i * file->channel_count + channel];
            if (!(fabs(sample) <= LARGEST_SAMPLE)) {
                return error_set(error, "it is damaged: a sample at %.3f s in channel %zu is %s",
                                 (double)(start + i) / signal->rate_hz, channel + 1,
                                 isfinite(sample) ? "absurdly large" : "not a finite number");
            }
            signal->samples[start + i] = sample;
        }
        signal->length += count;
    }
    return true;
}
