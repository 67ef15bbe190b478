/* Standard MIDI files of types 0, 1 and 2, plain or wrapped in RIFF. */
#pragma once

#include "engine/base/error.h"
#include "engine/midi/song.h"

enum {
    MAX_MIDI_FILE_BYTES = 32 << 20,
    MAX_SONG_EVENTS = 8000000,
    MAX_SONG_HOURS = 24,
};

/* Release `song` with song_free(). Of a damaged file, such as one cut short, what can be read is
 * kept, and `warning` says what was wrong; otherwise its message is empty. */
bool midi_file_load(const char *path, Song *song, Error *warning, Error *error);
bool midi_file_parse(const uint8_t *bytes, size_t size, Song *song, Error *warning, Error *error);
