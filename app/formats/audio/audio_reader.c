#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <sndfile.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/formats/audio/audio_frames.h"
#include "app/formats/audio/sound_track.h"
#include "app/formats/audio/unfinished_file.h"
#include "engine/base/memory.h"

enum {
    BLOCK_SAMPLES = 1 << 16, /* Above libsndfile's limit on channels. */
    FORMAT_MPEG = 0x230000,  /* libsndfile names it from 1.1 on. */
};

static bool read_samples(SNDFILE *sound, const SF_INFO *info, AudioFile *file, Error *error)
{
    AudioFrames frames = audio_frames_start(file, (size_t)info->channels, info->samplerate);
    /* A stream, or a FLAC file whose recording was interrupted, does not know its length. */
    if (info->seekable && info->frames != SF_COUNT_MAX &&
        !audio_frames_check_length(&frames, (size_t)info->frames, error)) {
        return false;
    }
    const int encoding = info->format & SF_FORMAT_SUBMASK;
    file->is_float = encoding == SF_FORMAT_FLOAT || encoding == SF_FORMAT_DOUBLE;
    file->is_lossy = (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG ||
                     (info->format & SF_FORMAT_TYPEMASK) == FORMAT_MPEG;
    g_autofree double *block = ALLOCATE(double, BLOCK_SAMPLES);
    for (sf_count_t count;
         (count = sf_readf_double(sound, block, BLOCK_SAMPLES / info->channels)) > 0;) {
        if (!audio_frames_append(&frames, block, (size_t)count, error)) {
            return false;
        }
    }
    return file->channels[0].length > 0 || error_set(error, "it holds no samples");
}

/* After libsndfile has failed to open it. */
static bool read_other_kind(int descriptor, bool is_regular, AudioFile *file, Error *error)
{
    const bool is_unknown = sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT;
    g_autofree char *cause = g_strdup(sf_strerror(NULL));
    const TrackOutcome outcome =
        is_regular ? sound_track_read(descriptor, file, error) : TRACK_UNKNOWN;
    if (outcome == TRACK_READ || (outcome == TRACK_REFUSED && is_unknown)) {
        return outcome == TRACK_READ;
    }
    if (is_unknown) {
        return error_set(error,
                         "it is not an audio file, such as WAV, AIFF, FLAC, Ogg, MP3 or%s M4A",
                         is_regular ? "" : ", but not through a pipe,");
    }
    return error_set(error,
                     "this audio file is damaged, or its encoding is not supported (as integers "
                     "above 32 bits are not): %s",
                     cause);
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
    UnfinishedFile unfinished;
    const bool is_regular = S_ISREG(status.st_mode);
    /* libsndfile closes the descriptor on some failures even when told not to, so it gets its own.
     */
    SNDFILE *sound =
        is_regular && unfinished_file_detect(descriptor, status.st_size, &unfinished)
            ? unfinished_file_open(&unfinished, &info)
            : sf_open_fd(fcntl(descriptor, F_DUPFD_CLOEXEC, 0), SFM_READ, &info, SF_TRUE);
    if (!sound) {
        return read_other_kind(descriptor, is_regular, file, error);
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
