#include <glib.h>
#include <sndfile.h>
#include <unistd.h>

#include "app/formats/audio/audio_file.h"
#include "engine/base/units.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

enum {
    FRAMES = 48000,
    PERIOD = 48,
};

static Error error;

static double sine(size_t frame)
{
    return sin(TWO_PI * (double)frame / PERIOD);
}

/* The right channel is the left one inverted. */
static const char *write_sine(const char *name, AudioFileFormat format, double amplitude,
                              size_t block)
{
    static float left[FRAMES];
    static float right[FRAMES];
    for (size_t i = 0; i < FRAMES; i++) {
        left[i] = (float)(amplitude * sine(i));
        right[i] = -left[i];
    }
    format.rate_hz = 48000;
    format.channel_count = 2;
    const char *path = scratch_path(name);
    AudioWriter *writer = audio_writer_open(path, format, &error);
    assert_non_null(writer);
    for (size_t i = 0; i < FRAMES; i += block) {
        assert_true(audio_writer_write(writer, (const float *[]){left + i, right + i},
                                       min_size(block, FRAMES - i), &error));
    }
    assert_true(audio_writer_finish(writer, &error));
    return path;
}

static AudioFile read_back(const char *path)
{
    AudioFile file;
    if (!audio_file_read(path, &file, &error)) {
        fail_msg("%s", error.message);
    }
    return file;
}

static const struct {
    const char *name;
    AudioFileFormat format;
    double tolerance;
} KINDS[] = {
    {"a.wav", {.format = SAMPLES_PCM16}, 0x2p-15},
    {"a.wav", {.format = SAMPLES_PCM24}, 0x1p-23},
    {"a.wav", {.format = SAMPLES_FLOAT}, 0x1p-23},
    {"a.wav", {.format = SAMPLES_FLOAT, .longest_s = 86400}, 0x1p-23},
    {"a.flac", {.format = SAMPLES_PCM16}, 0x2p-15},
    {"a.FLAC", {.format = SAMPLES_PCM24}, 0x1p-23},
};

TEST(every_format_holds_its_samples_and_only_integers_clip)
{
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++) {
        AudioFile file = read_back(write_sine(KINDS[kind].name, KINDS[kind].format, 1.5, 1000));
        assert_int_equal(file.channels[1].length, FRAMES);
        assert_int_equal(file.is_float, KINDS[kind].format.format == SAMPLES_FLOAT);
        for (size_t i = 0; i < FRAMES; i++) {
            const double expected = file.is_float ? -1.5 * sine(i) : clamp(-1.5 * sine(i), -1, 1);
            assert_near(file.channels[1].samples[i], expected, KINDS[kind].tolerance);
        }
        audio_file_free(&file);
    }
}

TEST(the_bytes_depend_on_neither_the_time_nor_the_blocks)
{
    char *first[COUNT_OF(KINDS)];
    size_t sizes[COUNT_OF(KINDS)];
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++) {
        const char *path = write_sine(KINDS[kind].name, KINDS[kind].format, 0.5, FRAMES);
        first[kind] = read_whole_file(path, &sizes[kind]);
    }
    sleep(1); /* A header's clock counts seconds. */
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++) {
        size_t size = 0;
        g_autofree char *second =
            read_whole_file(write_sine(KINDS[kind].name, KINDS[kind].format, 0.5, 37), &size);
        assert_int_equal(size, sizes[kind]);
        assert_true(memcmp(second, first[kind], size) == 0);
        g_free(first[kind]);
    }
}

TEST(dither_keeps_a_tone_that_rounding_would_erase)
{
    const double step = 0x1p-15;
    AudioFile file = read_back(write_sine("quiet.wav", KINDS[0].format, 0.4 * step, FRAMES));
    double amplitude = 0;
    double noise_power = 0;
    for (size_t i = 0; i < FRAMES; i++) {
        const double steps = file.channels[0].samples[i] / step;
        amplitude += 2 * steps * sine(i) / FRAMES;
        noise_power += pow(steps - 0.4 * sine(i), 2) / FRAMES;
    }
    assert_near(amplitude, 0.4, 0.02);
    assert_near(noise_power, 1.0 / 12 + 1.0 / 6, 0.01); /* Rounding, and triangular dither. */
    audio_file_free(&file);
}

static const char *write_mono(const char *name, int rate_hz, const float *samples, sf_count_t count)
{
    SF_INFO info = {
        .samplerate = rate_hz, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
    const char *path = scratch_path(name);
    SNDFILE *sound = sf_open(path, SFM_WRITE, &info);
    sf_write_float(sound, samples, count);
    sf_close(sound);
    return path;
}

TEST(a_file_that_cannot_be_used_is_refused_with_its_name_and_the_cause)
{
    static const float silence[60001];
    const char *const cases[][2] = {
        {scratch_path("absent.wav"), "No such file"},
        {scratch_path(""), "folder"},
        {scratch_write("empty.wav", ""), "empty"},
        {scratch_write("text.wav", "Dear diary, today I tapped a guitar."), "not an audio file"},
        {scratch_write("stub.wav", "RIFF\x24\1\1\1WAVEfmt "), "damaged"},
        {write_mono("none.wav", 100, silence, 0), "no samples"},
        {write_mono("long.wav", 100, silence, COUNT_OF(silence)), "10 minutes"},
        {write_mono("nan.wav", 100, (float[]){0, NAN}, 2), "0.010 s in channel 1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        AudioFile file;
        assert_false(audio_file_read(cases[i][0], &file, &error));
        assert_contains(error.message, cases[i][0]);
        assert_contains(error.message, cases[i][1]);
    }
}

TEST(unusual_wav_files_are_read_as_their_names_say_or_refused)
{
    const char *folder = test_data("formats/wav");
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    int read_count = 0;
    for (const char *name; (name = g_dir_read_name(listing));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        AudioFile file;
        if (audio_file_read(path, &file, &error)) {
            g_autofree char *rate = g_strdup_printf("-%.0fHz-", file.channels[0].rate_hz);
            g_autofree char *channels = g_strdup_printf("-%zuch-", file.channel_count);
            assert_contains(name, rate);
            assert_contains(name, channels);
            read_count++;
            audio_file_free(&file);
        } else if (g_str_has_suffix(name, ".wav")) {
            assert_contains(error.message, "not supported");
        }
    }
    assert_above(read_count, 14);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_holds_its_samples_and_only_integers_clip),
        cmocka_unit_test(the_bytes_depend_on_neither_the_time_nor_the_blocks),
        cmocka_unit_test(dither_keeps_a_tone_that_rounding_would_erase),
        cmocka_unit_test(a_file_that_cannot_be_used_is_refused_with_its_name_and_the_cause),
        cmocka_unit_test(unusual_wav_files_are_read_as_their_names_say_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
