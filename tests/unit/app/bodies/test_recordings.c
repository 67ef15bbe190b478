/* A knock with three modes, as phones, dying recorders, spaced microphones and noisy rooms leave
 * it. */
#include <glib.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/sources/body_file.h"
#include "engine/base/units.h"
#include "engine/fitting/body/factoring.h"
#include "engine/fitting/modes/series_form.h"
#include "engine/fitting/signals/channel_mix.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

enum {
    RATE = 48000,
    FRAMES = 40000
};

static const Resonance MODES[] = {{100, 4}, {200, 8}, {410, 12}};

static Error error;

static Signal make_knock(size_t delay, guint32 seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    Signal knock = signal_silent(FRAMES, RATE);
    for (size_t n = 0; n < FRAMES; n++) {
        const double time_s = n < delay ? 0 : (double)(n - delay) / RATE;
        knock.samples[n] = g_rand_double_range(random, -5e-5, 5e-5);
        for (size_t i = 0; i < COUNT_OF(MODES); i++) {
            knock.samples[n] += 0.25 * exp(-M_PI * MODES[i].bandwidth_hz * time_s) *
                                sin(TWO_PI * MODES[i].frequency_hz * time_s);
        }
    }
    return knock;
}

static const char *save_knock(const char *name, int format)
{
    Signal knock = make_knock(4800, 1);
    SNDFILE *sound = sf_open(scratch_path(name), SFM_WRITE,
                             &(SF_INFO){.samplerate = RATE, .channels = 1, .format = format});
    sf_write_double(sound, knock.samples, FRAMES);
    sf_close(sound);
    signal_free(&knock);
    return scratch_path(name);
}

/* Returns the length. */
static size_t assert_holds_knock(const char *path, double error_db)
{
    AudioFile file;
    if (!audio_file_read(path, &file, &error)) {
        fail_msg("%s", error.message);
        return 0;
    }
    Signal knock = make_knock(4800, 1);
    const Signal *read = &file.channels[file.channel_count - 1];
    const size_t length = read->length;
    double missed = 0;
    for (size_t n = 0; n < FRAMES; n++) {
        missed += pow((n < length ? read->samples[n] : 0) - knock.samples[n], 2);
    }
    assert_near(read->rate_hz, RATE, 0);
    assert_below(10 * log10(missed / signal_energy(&knock)), error_db);
    signal_free(&knock);
    audio_file_free(&file);
    return length;
}

static const char *encode(const char *name, const char *options)
{
    g_autofree char *ffmpeg = g_find_program_in_path("ffmpeg");
    if (!ffmpeg) {
        skip();
    }
    const char *source = save_knock("source.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_24);
    g_autofree char *command = g_strdup_printf("ffmpeg -v error -y -i \"$0\" %s \"$1\"", options);
    assert_status(process_run(ARGV("sh", "-c", command, source, scratch_path(name))), 0);
    return scratch_path(name);
}

#define PICTURE "-f lavfi -i color=s=16x16:d=1 -c:v mpeg4 "

TEST(what_phones_record_is_read_in_step_and_at_its_level)
{
    assert_int_equal(assert_holds_knock(encode("a.m4a", "-c:a alac"), -100), FRAMES);
    assert_holds_knock(encode("b.m4a", "-c:a aac -af 'pan=stereo|c1=c0'"), -20);
    assert_holds_knock(encode("c.webm", "-c:a libopus -b:a 128k -live 1"), -20);
    assert_holds_knock(encode("d.mov", PICTURE "-c:a pcm_s16le -af 'pan=stereo|c1=c0'"), -60);
    assert_holds_knock(encode("e.mp4", PICTURE "-c:a aac -map 1 -map 0"), -20);
}

TEST(what_a_codec_adds_becomes_few_modes)
{
    const char *const paths[] = {encode("a.m4a", "-c:a aac"),
                                 encode("b.webm", "-c:a libopus -b:a 128k")};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        const FactorOptions options = factor_defaults();
        Factoring *body = body_file_factor(paths[i], NULL, &options, NULL, &error);
        size_t true_count = 0;
        for (const BodyMode *found = body->modes.at; found < body->modes.at + body->modes.count;
             found++) {
            for (size_t mode = 0; mode < COUNT_OF(MODES); mode++) {
                true_count += fabs(found->pole.frequency_hz - MODES[mode].frequency_hz) < 0.5;
            }
        }
        assert_int_equal(true_count, COUNT_OF(MODES));
        assert_in_range(body->modes.count, 0, 2 * COUNT_OF(MODES));
        factoring_destroy(body);
    }
}

TEST(a_silent_film_a_cut_file_and_a_list_of_other_files_are_refused)
{
    size_t size = 0;
    g_autofree char *whole = read_whole_file(encode("whole.m4a", "-c:a aac"), &size);
    g_autofree char *playlist =
        g_strdup_printf("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n%s\n#EXT-X-ENDLIST\n",
                        scratch_path("whole.m4a"));
    const char *const cases[][2] = {
        {encode("film.mp4", PICTURE "-an"), "no sound track"},
        {scratch_write_bytes("cut.m4a", whole, size / 2), "not finished"},
        {scratch_write("list.m3u8", playlist), "not an audio file"},
        {scratch_write("list.m4a", "ffconcat version 1.0\nfile whole.m4a\n"), "not an audio file"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        AudioFile file;
        assert_false(audio_file_read(cases[i][0], &file, &error));
        assert_contains(error.message, cases[i][1]);
    }
}

TEST(the_program_starts_without_the_libraries_for_videos)
{
    const Outcome *outcome = process_run(ARGV("ldd", SOUNDHOLE_PROGRAM));
    assert_contains(outcome->out, "libsndfile");
    assert_null(strstr(outcome->out, "libavcodec"));
}

static void put_size(char *at, uint32_t size, bool is_big_endian)
{
    size = is_big_endian ? GUINT32_TO_BE(size) : GUINT32_TO_LE(size);
    memcpy(at, &size, sizeof size);
}

TEST(a_file_whose_recorder_died_is_read_whole)
{
    static const int FORMATS[] = {SF_FORMAT_WAV | SF_FORMAT_PCM_16, SF_FORMAT_WAV | SF_FORMAT_FLOAT,
                                  SF_FORMAT_WAVEX | SF_FORMAT_PCM_24,
                                  SF_FORMAT_RF64 | SF_FORMAT_PCM_24,
                                  SF_FORMAT_AIFF | SF_FORMAT_PCM_16};
    static const uint32_t SIZES[] = {0, 9600, 0x7fffffff, 0xffffffff};
    for (size_t i = 0; i < COUNT_OF(FORMATS) * COUNT_OF(SIZES); i++) {
        size_t size = 0;
        g_autofree char *bytes =
            read_whole_file(save_knock("dead", FORMATS[i / COUNT_OF(SIZES)]), &size);
        const bool is_aiff = bytes[0] == 'F', is_rf64 = bytes[1] == 'F';
        char *chunk = memmem(bytes, size, is_aiff ? "SSND" : "data", 4);
        const uint32_t written = SIZES[i % COUNT_OF(SIZES)];
        put_size(is_rf64 ? bytes + 28 : chunk + 4, written, is_aiff);
        put_size(bytes + (is_rf64 ? 20 : 4),
                 written + (written == 9600 ? (uint32_t)(chunk - bytes) : 0), is_aiff);
        assert_int_equal(assert_holds_knock(scratch_write_bytes("dead", bytes, size), -60), FRAMES);
    }
}

TEST(tags_after_the_samples_are_not_sound)
{
    static const char TAGS[][8] = {{'I', 'D', '3', 3}, {'i', 'X', 'M', 'L', 0, 8}};
    for (size_t i = 0; i < COUNT_OF(TAGS); i++) {
        size_t size = 0;
        g_autofree char *bytes =
            read_whole_file(save_knock("tagged.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_16), &size);
        char *tagged = g_malloc0(size + 2056);
        memcpy(tagged, bytes, size);
        memcpy(tagged + size, TAGS[i], sizeof TAGS[i]);
        const char *path = scratch_write_bytes("tagged.wav", tagged, size + 2056);
        g_free(tagged);
        assert_int_equal(assert_holds_knock(path, -60), FRAMES);
    }
}

TEST(spaced_microphones_are_not_summed_but_coincident_ones_are)
{
    static const size_t DELAYS[] = {0, 20, 32, 120, 480};
    for (size_t i = 0; i < COUNT_OF(DELAYS); i++) {
        Signal pair[] = {make_knock(480, 1), make_knock(480 + DELAYS[i], 2)};
        assert_int_equal(channels_are_in_phase(pair, 2), DELAYS[i] == 0);
        Signal mono = channels_to_mono(pair, 2);
        assert_near(signal_energy(&mono) / signal_energy(&pair[0]), 1, 1e-3);
        TapResponse response;
        assert_true(tap_import(pair, 2, &(TapOptions){0}, &response, &(Notices){0}, &error));
        assert_int_equal(response.channel == CHANNEL_AUTO, DELAYS[i] == 0);
        signal_free(&response.whole);
        signal_free(&mono);
        signal_free(&pair[0]);
        signal_free(&pair[1]);
    }
}

TEST(rumble_becomes_no_modes)
{
    static const struct {
        double level, corner_hz;
        size_t delay;
    } ROOMS[] = {{0.002, 25, 0}, {0.007, 12, 1000}, {0.02, 20, 9600}};
    for (size_t i = 0; i < COUNT_OF(ROOMS); i++) {
        Signal knock = make_knock(ROOMS[i].delay, 1), rumble = make_knock(FRAMES, 2);
        for (int pass = 0; pass < 2; pass++) {
            const double corner_hz = ROOMS[i].corner_hz / M_SQRT2;
            section_filter(&rumble, (Resonance){0, RATE}, (Resonance){corner_hz, 2 * corner_hz});
        }
        const double gain = ROOMS[i].level / sqrt(signal_energy(&rumble) / FRAMES);
        for (size_t n = 0; n < FRAMES; n++) {
            knock.samples[n] += gain * rumble.samples[n];
        }
        const FactorOptions options = factor_defaults();
        Factoring *body = factor_recording(&knock, 1, &options, NULL, &error);
        assert_int_equal(body->modes.count, COUNT_OF(MODES));
        for (size_t mode = 0; mode < COUNT_OF(MODES); mode++) {
            const Resonance pole = body->modes.at[mode].pole;
            assert_near(pole.frequency_hz, MODES[mode].frequency_hz, 0.2);
            assert_near(pole.bandwidth_hz / MODES[mode].bandwidth_hz, 1, 0.05);
        }
        factoring_destroy(body);
        signal_free(&rumble);
        signal_free(&knock);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_phones_record_is_read_in_step_and_at_its_level),
        cmocka_unit_test(what_a_codec_adds_becomes_few_modes),
        cmocka_unit_test(a_silent_film_a_cut_file_and_a_list_of_other_files_are_refused),
        cmocka_unit_test(the_program_starts_without_the_libraries_for_videos),
        cmocka_unit_test(a_file_whose_recorder_died_is_read_whole),
        cmocka_unit_test(tags_after_the_samples_are_not_sound),
        cmocka_unit_test(spaced_microphones_are_not_summed_but_coincident_ones_are),
        cmocka_unit_test(rumble_becomes_no_modes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
