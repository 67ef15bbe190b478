/* A song's events are in order, within its length, and end by releasing every note. */
#include "app/formats/midi/midi_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    Song song;
    SongParts parts;
    MidiReading reading = {{size % 4 == 0 ? "2,guitar" : NULL, NULL}, .parts = &parts};
    if (!midi_file_parse(bytes, size, &reading, &song, &(Error){""})) {
        return 0;
    }
    song_parts_free(&parts);
    g_assert(isfinite(song.length_s) && song.events[song.count - 1].type == EVENT_SOURCE_LOST);
    for (size_t i = 0; i < song.count; i++) {
        g_assert(song.events[i].time_s >= (i > 0 ? song.events[i - 1].time_s : 0));
        g_assert(song.events[i].time_s <= song.length_s && song.events[i].port < MAX_PORTS);
    }
    song_free(&song);
    return 0;
}
