/* Standard MIDI files of types 0, 1 and 2, plain or wrapped in RIFF. */
#pragma once

#include "app/formats/midi/song_parts.h"

enum {
    MAX_MIDI_FILE_BYTES = 32 << 20,
    MAX_SONG_EVENTS = 8000000,
    MAX_SONG_HOURS = 24,
};

typedef struct {
    PartChoice choice; /* All zeros for everything. */
    SongParts *parts;  /* If not NULL, it receives all of the file's: see song_parts_free(). */
    Error warning;     /* Empty, unless something could not be played. */
} MidiReading;

/* Release `song` with song_free(). Of a damaged file, such as one cut short, what can be read is
 * kept, with a warning. */
bool midi_file_load(const char *path, MidiReading *reading, Song *song, Error *error);
bool midi_file_parse(const uint8_t *bytes, size_t size, MidiReading *reading, Song *song,
                     Error *error);
