#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <sndfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/common/atomic_file.h"
#include "app/formats/common/paths.h"
#include "engine/base/random.h"
#include "engine/base/units.h"

enum {
    BLOCK_SAMPLES = 1 << 14
};

/* What a RIFF file's 32-bit sizes can hold, less room for its header. */
static const double PLAIN_WAV_BYTES = 0x1p32 - 4096;

const char *const SAMPLE_FORMAT_NAMES[] = {"pcm16", "pcm24", "float", NULL};

static const struct {
    int encoding, bits;
} SAMPLE_FORMATS[] = {
    [SAMPLES_PCM16] = {SF_FORMAT_PCM_16, 16},
    [SAMPLES_PCM24] = {SF_FORMAT_PCM_24, 24},
    [SAMPLES_FLOAT] = {SF_FORMAT_FLOAT, 32},
};

struct AudioWriter {
    char *path;
    AudioFileFormat format;
    AtomicFile *file; /* NULL once a recording is in its place. */
    int descriptor;
    int failure; /* The first failed write's errno, which libsndfile does not always pass on. */
    SNDFILE *sound;
    double frames_left;
    Random dither;
    size_t block_samples; /* Whole frames. */
    size_t buffered;
    union {
        float floats[BLOCK_SAMPLES];
        int integers[BLOCK_SAMPLES];
    } block;
};

static sf_count_t io_length(void *context)
{
    struct stat status;
    return fstat(((AudioWriter *)context)->descriptor, &status) == 0 ? status.st_size : -1;
}

static sf_count_t io_seek(sf_count_t offset, int whence, void *context)
{
    return lseek(((AudioWriter *)context)->descriptor, offset, whence);
}

static sf_count_t io_tell(void *context)
{
    return io_seek(0, SEEK_CUR, context);
}

static sf_count_t io_write(const void *bytes, sf_count_t size, void *context)
{
    AudioWriter *writer = context;
    if (!descriptor_write(writer->descriptor, bytes, (size_t)size)) {
        writer->failure = writer->failure ? writer->failure : errno;
        return 0;
    }
    return size;
}

static bool fail(const AudioWriter *writer, Error *error)
{
    return error_set(error, "%s: cannot write: %s", writer->path,
                     writer->failure ? g_strerror(writer->failure) : sf_strerror(writer->sound));
}

static bool start_sound(AudioWriter *writer, Error *error)
{
    const AudioFileFormat *format = &writer->format;
    const double frame_bytes =
        (double)format->channel_count * SAMPLE_FORMATS[format->format].bits / 8;
    const bool is_long =
        format->is_recording || format->longest_s * format->rate_hz * frame_bytes > PLAIN_WAV_BYTES;
    /* RF64 falls back to WAV if it stays short, but with a header that fewer programs read. */
    const int container = path_has_extension(writer->path, ".flac") ? SF_FORMAT_FLAC
                          : is_long                                 ? SF_FORMAT_RF64
                                                                    : SF_FORMAT_WAV;
    writer->frames_left = container == SF_FORMAT_WAV ? PLAIN_WAV_BYTES / frame_bytes : HUGE_VAL;
    if (container == SF_FORMAT_FLAC && format->format == SAMPLES_FLOAT) {
        return error_set(error, "%s: FLAC cannot hold float samples; write a .wav file, or pcm24",
                         writer->path);
    }
    SF_INFO info = {.samplerate = (int)lround(format->rate_hz),
                    .channels = (int)format->channel_count,
                    .format = container | SAMPLE_FORMATS[format->format].encoding};
    SF_VIRTUAL_IO io = {io_length, io_seek, NULL, io_write, io_tell};
    writer->sound = sf_open_virtual(&io, SFM_WRITE, &info, writer);
    if (!writer->sound) {
        return fail(writer, error);
    }
    if (container == SF_FORMAT_RF64) {
        sf_command(writer->sound, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
    } else {
        sf_command(writer->sound, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE); /* It holds the time. */
    }
    sf_command(writer->sound, SFC_UPDATE_HEADER_NOW, NULL, 0);
    return !writer->failure || fail(writer, error);
}

/* Names that promise a format which we don't write. */
static bool check_extension(const char *path, Error *error)
{
    static const char *const others[] = {".mp3",  ".ogg", ".opus", ".m4a", ".aif",
                                         ".aiff", ".mid", ".midi", ".json"};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        if (path_has_extension(path, others[i])) {
            return error_set(error, "%s: audio is written as .wav or .flac, not as %s", path,
                             others[i]);
        }
    }
    return true;
}

AudioWriter *audio_writer_open(const char *path, AudioFileFormat format, Error *error)
{
    AtomicFile *file = check_extension(path, error) ? atomic_file_open(path, error) : NULL;
    if (!file) {
        return NULL;
    }
    AudioWriter *writer = g_new0(AudioWriter, 1);
    writer->path = g_strdup(path);
    writer->format = format;
    writer->block_samples = BLOCK_SAMPLES - BLOCK_SAMPLES % format.channel_count;
    writer->file = file;
    writer->descriptor = fcntl(atomic_file_descriptor(file), F_DUPFD_CLOEXEC, 0);
    bool is_open = start_sound(writer, error);
    if (is_open && format.is_recording && atomic_file_is_replacement(file)) {
        is_open = atomic_file_commit(g_steal_pointer(&writer->file), error);
    }
    if (!is_open) {
        audio_writer_abandon(writer);
        return NULL;
    }
    return writer;
}

/* At the top of 32 bits, as libsndfile takes integers. */
static int quantize(AudioWriter *writer, float sample)
{
    const int bits = SAMPLE_FORMATS[writer->format.format].bits;
    const double full_scale = 1 << (bits - 1);
    double scaled = (double)sample * full_scale;
    /* Triangular dither makes the error independent of the signal. Exact silence stays so. */
    if (writer->format.format == SAMPLES_PCM16 && sample != 0) {
        scaled += random_unit(&writer->dither);
        scaled -= random_unit(&writer->dither);
    }
    return (int)lrint(clamp(scaled, -full_scale, full_scale - 1)) * (1 << (32 - bits));
}

static bool flush(AudioWriter *writer, Error *error)
{
    const sf_count_t count = (sf_count_t)writer->buffered;
    writer->buffered = 0;
    const sf_count_t written = writer->format.format == SAMPLES_FLOAT
                                   ? sf_write_float(writer->sound, writer->block.floats, count)
                                   : sf_write_int(writer->sound, writer->block.integers, count);
    if (writer->format.is_recording) {
        sf_command(writer->sound, SFC_UPDATE_HEADER_NOW, NULL, 0);
    }
    return (written == count && !writer->failure) || fail(writer, error);
}

static bool make_room(AudioWriter *writer, size_t frames, Error *error)
{
    writer->frames_left -= (double)frames;
    return writer->frames_left >= 0 ||
           error_set(error, "%s: it has reached WAV's limit of 4 GiB; write a .flac file",
                     writer->path);
}

static bool put_sample(AudioWriter *writer, float sample, Error *error)
{
    sample = isfinite(sample) ? sample : 0;
    if (writer->format.format == SAMPLES_FLOAT) {
        writer->block.floats[writer->buffered++] = sample;
    } else {
        writer->block.integers[writer->buffered++] = quantize(writer, sample);
    }
    return writer->buffered < writer->block_samples || flush(writer, error);
}

bool audio_writer_write(AudioWriter *writer, const float *const *channels, size_t frames,
                        Error *error)
{
    bool is_written = make_room(writer, frames, error);
    for (size_t frame = 0; is_written && frame < frames; frame++) {
        for (size_t channel = 0; is_written && channel < writer->format.channel_count; channel++) {
            is_written = put_sample(writer, channels[channel][frame], error);
        }
    }
    return is_written && (!writer->format.is_recording || flush(writer, error));
}

bool audio_writer_finish(AudioWriter *writer, Error *error)
{
    bool is_done = flush(writer, error);
    const int closed = sf_close(g_steal_pointer(&writer->sound));
    is_done = is_done && ((closed == 0 && !writer->failure) || fail(writer, error));
    if (is_done && writer->file) {
        is_done = atomic_file_commit(g_steal_pointer(&writer->file), error);
    }
    audio_writer_abandon(writer);
    return is_done;
}

void audio_writer_abandon(AudioWriter *writer)
{
    if (!writer) {
        return;
    }
    if (writer->sound) {
        sf_close(writer->sound);
    }
    close(writer->descriptor);
    atomic_file_abandon(writer->file);
    g_free(writer->path);
    g_free(writer);
}

bool audio_file_save(const char *path, const Signal *signal, SampleFormat format, Error *error)
{
    AudioWriter *writer = audio_writer_open(
        path, (AudioFileFormat){.rate_hz = signal->rate_hz, .channel_count = 1, .format = format},
        error);
    bool is_written = writer && make_room(writer, signal->length, error);
    for (size_t i = 0; is_written && i < signal->length; i++) {
        is_written = put_sample(writer, (float)signal->samples[i], error);
    }
    if (!is_written) {
        audio_writer_abandon(writer);
        return false;
    }
    return audio_writer_finish(writer, error);
}
