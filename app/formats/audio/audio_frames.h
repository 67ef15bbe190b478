/* Gathers a decoder's frames into an AudioFile, within its limits. */
#pragma once

#include "app/formats/audio/audio_file.h"

typedef struct {
    AudioFile *file;
    size_t capacity;
} AudioFrames;

/* `file` is empty. The rate and the count are above 0. */
AudioFrames audio_frames_start(AudioFile *file, size_t channel_count, double rate_hz);

/* Whether a file of so many frames would be within the limits. */
bool audio_frames_check_length(const AudioFrames *frames, size_t count, Error *error);

/* `block` is interleaved. */
bool audio_frames_append(AudioFrames *frames, const double *block, size_t count, Error *error);
