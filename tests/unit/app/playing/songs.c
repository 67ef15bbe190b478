#include "tests/unit/app/playing/songs.h"

#include <glib.h>

#include "app/formats/player/profile_file.h"
#include "app/render/renderer.h"
#include "tests/support/scratch.h"

Song song_of_file(const char *path)
{
    Song song;
    MidiReading reading = {0};
    Error error;
    if (!midi_file_load(path, &reading, &song, &error)) {
        fail_msg("%s", error.message);
    }
    assert_string_equal(reading.warning.message, "");
    return song;
}

static bool append(void *samples, const float *const *channels, size_t frames,
                   __attribute__((unused)) Error *error)
{
    GArray *array = samples;
    const guint start = array->len;
    g_array_set_size(array, start + frames);
    for (size_t n = 0; n < frames; n++) {
        g_array_index(array, double, start + n) = 0.5 * (channels[0][n] + channels[1][n]);
    }
    return true;
}

Signal song_rendered(const Song *song, Patch *patch, const char *profile)
{
    scratch_use_as_home();
    Sound sound = {.preset = preset_create(patch), .tuning = tuning_equal()};
    GArray *samples = g_array_new(false, false, sizeof(double));
    const Rendering rendering = {48000, 256, 30, append, .context = samples};
    Error error;
    if (!profile_load(profile, &sound.profile, &error) ||
        !render_song(&sound, song, &rendering, NULL, &error)) {
        fail_msg("%s", error.message);
    }
    sound_free(&sound);
    const size_t length = samples->len;
    return (Signal){(double *)g_array_free(samples, false), length, rendering.rate_hz};
}
