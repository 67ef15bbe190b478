#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <sndfile.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/formats/audio/audio_file.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"

enum {
    BLOCK_SAMPLES = 1 << 16, /* Above libsndfile's limit on channels. */
};

/* Far beyond any recording, even one of floats on an integer's scale, and safe to square and sum.
 */
static const double LARGEST_SAMPLE = 1e30;

static bool check_length(size_t frames, const SF_INFO *info, Error *error)
{
    if (frames > (size_t)MAX_AUDIO_FILE_SECONDS * (size_t)info->samplerate) {
        return error_set(error, "it is longer than the limit of %d minutes; trim it first",
                         MAX_AUDIO_FILE_SECONDS / 60);
    }
    return frames <= MAX_AUDIO_FILE_SAMPLES / (size_t)info->channels ||
           error_set(error, "its %d channels hold more than the limit of %d samples; trim it first",
                     info->channels, MAX_AUDIO_FILE_SAMPLES);
}

/* Appends interleaved frames. Room doubles as needed, since a header's length can't be trusted. */
static bool append_frames(AudioFile *file, size_t *capacity, const double *block, size_t frames,
                          Error *error)
{
    const size_t start = file->channels[0].length;
    const bool must_grow = start + frames > *capacity;
    *capacity = must_grow ? max_size(2 * start, start + frames) : *capacity;
    for (size_t channel = 0; channel < file->channel_count; channel++) {
        Signal *signal = &file->channels[channel];
        if (must_grow) {
            signal->samples = g_renew(double, signal->samples, *capacity);
        }
        for (size_t i = 0; i < frames; i++) {
            const double sample = block[i * file->channel_count + channel];
            if (!(fabs(sample) <= LARGEST_SAMPLE)) {
                return error_set(error, "it is damaged: a sample at %.3f s in channel %zu is %s",
                                 (double)(start + i) / signal->rate_hz, channel + 1,
                                 isfinite(sample) ? "absurdly large" : "not a finite number");
            }
            signal->samples[start + i] = sample;
        }
        signal->length += frames;
    }
    return true;
}

static bool read_samples(SNDFILE *sound, const SF_INFO *info, AudioFile *file, Error *error)
{
    /* A stream, or a FLAC file whose recording was interrupted, does not know its length. */
    if (info->seekable && info->frames != SF_COUNT_MAX &&
        !check_length((size_t)info->frames, info, error)) {
        return false;
    }
    const int encoding = info->format & SF_FORMAT_SUBMASK;
    file->is_float = encoding == SF_FORMAT_FLOAT || encoding == SF_FORMAT_DOUBLE;
    file->channel_count = (size_t)info->channels;
    file->channels = ALLOCATE(Signal, file->channel_count);
    for (size_t channel = 0; channel < file->channel_count; channel++) {
        file->channels[channel].rate_hz = info->samplerate;
    }
    g_autofree double *block = ALLOCATE(double, BLOCK_SAMPLES);
    size_t capacity = 0;
    for (sf_count_t frames;
         (frames = sf_readf_double(sound, block, BLOCK_SAMPLES / info->channels)) > 0;) {
        if (!check_length(file->channels[0].length + (size_t)frames, info, error) ||
            !append_frames(file, &capacity, block, (size_t)frames, error)) {
            return false;
        }
    }
    return file->channels[0].length > 0 || error_set(error, "it holds no samples");
}

static bool read_descriptor(int descriptor, AudioFile *file, Error *error)
{
    struct stat status = {0};
    if (fstat(descriptor, &status) == 0 && S_ISDIR(status.st_mode)) {
        return error_set(error, "it is a folder, not an audio file");
    }
    if (S_ISREG(status.st_mode) && status.st_size == 0) {
        return error_set(error, "it is empty");
    }
    SF_INFO info = {0};
    /* libsndfile closes the descriptor on some failures even when told not to, so it gets its own.
     */
    SNDFILE *sound = sf_open_fd(fcntl(descriptor, F_DUPFD_CLOEXEC, 0), SFM_READ, &info, SF_TRUE);
    if (!sound) {
        return sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT
                   ? error_set(error,
                               "it is not an audio file, such as WAV, AIFF, FLAC, Ogg or MP3")
                   : error_set(error,
                               "this audio file is damaged, or its encoding is not supported (as "
                               "integers above 32 bits are not): %s",
                               sf_strerror(NULL));
    }
    const bool is_read = read_samples(sound, &info, file, error);
    sf_close(sound);
    return is_read;
}

bool audio_file_read(const char *path, AudioFile *file, Error *error)
{
    *file = (AudioFile){0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return error_set(error, "%s: %s", path, g_strerror(errno));
    }
    const bool is_read = read_descriptor(descriptor, file, error);
    close(descriptor);
    if (!is_read) {
        audio_file_free(file);
        return error_prefix(error, "%s", path);
    }
    return true;
}

void audio_file_free(AudioFile *file)
{
    for (size_t channel = 0; channel < file->channel_count; channel++) {
        signal_free(&file->channels[channel]);
    }
    free(file->channels);
    *file = (AudioFile){0};
}
