/* Reads what libsndfile does and what phones record, and writes WAV and FLAC. Errors name the file.
 */
#pragma once

#include <stddef.h>

#include "engine/base/error.h"
#include "engine/base/signal.h"

enum {
    MAX_AUDIO_FILE_SECONDS = 600,
    MAX_AUDIO_FILE_SAMPLES = 1 << 28, /* Of all channels together. */
};

typedef struct {
    Signal *channels; /* Owned. Of one length, at least 1, and one rate. Full scale is 1. */
    size_t channel_count;
    bool is_float; /* Then samples at or beyond full scale need not be clipped. */
    bool is_lossy;
} AudioFile;

/* Refuses what is not audio, is empty, is over a limit or holds a sample that is not finite. */
bool audio_file_read(const char *path, AudioFile *file, Error *error);
void audio_file_free(AudioFile *file);

typedef enum {
    SAMPLES_PCM16, /* Dithered, the same way each time. */
    SAMPLES_PCM24,
    SAMPLES_FLOAT,
} SampleFormat;

/* "pcm16", "pcm24", "float" and NULL. */
extern const char *const SAMPLE_FORMAT_NAMES[];

typedef struct {
    double rate_hz;
    size_t channel_count;
    SampleFormat format;
    /* A recording is written in place, and is playable at every moment, even after a kill. Any
     * other file appears only when it is finished. */
    bool is_recording;
    double longest_s; /* If it may come near 4 GiB, where plain WAV ends. A recording always may. */
} AudioFileFormat;

/* Streams to FLAC if the name ends in .flac, else to WAV, which becomes RF64 beyond 4 GiB. The same
 * samples always give the same bytes. Not for the audio thread. */
typedef struct AudioWriter AudioWriter;

/* NULL on failure. */
AudioWriter *audio_writer_open(const char *path, AudioFileFormat format, Error *error);

/* `channels` holds one array for each. Integer formats clip at full scale. */
bool audio_writer_write(AudioWriter *writer, const float *const *channels, size_t frames,
                        Error *error);

/* Either one releases `writer`. An abandoned recording keeps what was written. */
bool audio_writer_finish(AudioWriter *writer, Error *error);
void audio_writer_abandon(AudioWriter *writer);

/* One channel, at once. */
bool audio_file_save(const char *path, const Signal *signal, SampleFormat format, Error *error);
