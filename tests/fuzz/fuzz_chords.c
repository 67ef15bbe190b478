/* A sheet is whole bars, and its first chords can be played. */
#include "app/formats/midi/chord_song.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    Error error;
    g_autofree char *text = g_strndup((const char *)bytes, size);
    g_autoptr(GArray) sheet = chord_sheet_parse(text ? text : "", &error);
    if (!sheet) {
        return 0;
    }
    int steps = 0;
    for (guint i = 0; i < sheet->len; i++) {
        g_assert(g_array_index(sheet, SheetChord, i).steps > 0);
        steps += g_array_index(sheet, SheetChord, i).steps;
    }
    g_assert(steps % PATTERN_STEPS == 0);
    g_array_set_size(sheet, MIN(sheet->len, 4));
    const Accompanist ukulele = {{4, {69, 64, 60, 67}, 0}, (Pattern)(size % PATTERNS), 120, 0.01};
    Song song = chord_song(sheet, &ukulele, &error);
    song_free(&song);
    return 0;
}
