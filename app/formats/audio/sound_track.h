/* The sound in what phones, cameras and browsers record: M4A, WebM, a video. */
#pragma once

#include "app/formats/audio/audio_file.h"

typedef enum {
    TRACK_READ,
    TRACK_REFUSED,
    TRACK_UNKNOWN, /* The file is of no such kind. */
} TrackOutcome;

/* Reads the regular file at `descriptor`, and opens no other, whatever that one refers to. Free
 * `file` whatever the outcome. */
TrackOutcome sound_track_read(int descriptor, AudioFile *file, Error *error);
