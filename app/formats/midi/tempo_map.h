/* From a MIDI file's ticks to seconds. */
#pragma once

#include "app/formats/midi/song_builder.h"

enum {
    SMPTE_BIT = 0x8000, /* In the header's division of time. */
    DEFAULT_BEAT_US = 500000,
};

typedef struct {
    double tick;
    double beat_us;
} Tempo;

/* Sorts the `tempos` and the song, and gives its events their times. Returns that of `last_tick`.
 */
double tempo_map_apply(GArray *tempos, uint32_t division, SongBuilder *song, double last_tick);
