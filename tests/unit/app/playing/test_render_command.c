/* `soundhole render`, as a user runs it. */
#include <glib.h>

#include "app/formats/audio/audio_file.h"
#include "tests/support/playing.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

/* A4, and after half a second a program change, CC 20 at its top, and the same key again. */
static const char SONG[] = "MThd\0\0\0\6\0\0\0\1\0\x64MTrk\0\0\0\x1b"
                           "\0\x90\x45\x64\x50\x80\x45\0\0\xc0\1\0\xb0\x14\x7f"
                           "\x78\x90\x45\x64\x64\x80\x45\0\0\xff\x2f\0";

static const char *song_path(void)
{
    return scratch_write_bytes("song.mid", SONG, sizeof SONG - 1);
}

#define RENDER(name, ...)                                                                          \
    run_soundhole("render", song_path(), "-o", scratch_path(name), __VA_ARGS__)

static Signal left_of(const Outcome *outcome, const char *name)
{
    assert_status(outcome, 0);
    assert_string_equal(outcome->out, "");
    AudioFile file;
    Error error;
    assert_true(audio_file_read(scratch_path(name), &file, &error));
    assert_int_equal(file.channel_count, 2);
    const Signal left = signal_copy(&file.channels[0]);
    audio_file_free(&file);
    return left;
}

TEST(the_file_is_the_same_every_time_and_for_any_block_size)
{
    const char *formats[][3] = {{"float", "a.wav", "b.wav"}, {"pcm16", "a.flac", "b.flac"}};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        assert_status(RENDER(formats[i][1], "--format", formats[i][0], "--block", "8192"), 0);
        assert_status(RENDER(formats[i][2], "--format", formats[i][0], "--block", "13"), 0);
        assert_true(scratch_are_same(formats[i][1], formats[i][2]));
    }
}

TEST(rate_tuning_and_controller_options_reach_the_sound)
{
    Signal sound = left_of(RENDER("a.flac", "--preset", "init"), "a.flac");
    assert_near(sound.rate_hz, 48000, 0);
    assert_pitch(&sound, 0.1, 69);
    signal_free(&sound);

    const char *scale = scratch_write("quarters.scl", "\n1\n50.0\n");
    sound = left_of(RENDER("a.wav", "--preset", "init", "--rate", "44100", "--scl", scale,
                           "--controller", "guitar", "--set", "controller.string_order=low-first",
                           "--set", "tuning.string_6=-2"),
                    "a.wav");
    assert_near(sound.rate_hz, 44100, 0);
    assert_pitch(&sound, 0.1, 63.5);
    signal_free(&sound);
}

TEST(a_mapped_change_of_the_tables_holds_for_a_note_at_the_same_moment)
{
    static const char song[] = "MThd\0\0\0\6\0\0\0\1\0\x64MTrk\0\0\0\x0c"
                               "\x10\xb0\x14\x7f\0\x90\x45\x64\x20\xff\x2f\0";
    const char *path = scratch_write_bytes("soon.mid", song, sizeof song - 1);
    const char *options[][2] = {{"--map", "cc20=pluck.tone"}, {"--set", "pluck.tone=20000"}};
    Signal sounds[2];
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        sounds[i] = left_of(run_soundhole("render", path, "-o", scratch_path("a.wav"), "--preset",
                                          "init", options[i][0], options[i][1]),
                            "a.wav");
    }
    assert_below(measure_error_db(&sounds[0], &sounds[1]), -100);
    signal_free(&sounds[0]);
    signal_free(&sounds[1]);
}

TEST(a_program_change_takes_the_set_lists_next_preset_with_the_same_settings)
{
    scratch_write("short.json", "{\"parameters\": {\"string.decay\": 1}}");
    const char *set = scratch_write("set.txt", "init\nshort.json\n");
    Signal sound = left_of(RENDER("a.wav", "--set-list", set, "--set", "tuning.capo=12"), "a.wav");
    assert_near(measure_partial(&sound, 880, 0.1, 0.2).loss_db_per_s, 15, 1);
    assert_near(measure_partial(&sound, 880, 1.1, 0.2).loss_db_per_s, 60, 3);
    signal_free(&sound);
}

TEST(a_mapping_can_move_a_parameter_that_needs_new_tables)
{
    Signal sound =
        left_of(RENDER("a.wav", "--preset", "init", "--map", "cc20=pluck.tone:1k:100"), "a.wav");
    const double before_db = level_at(&sound, 0.05, 93) - level_at(&sound, 0.05, 69);
    assert_below(level_at(&sound, 1.05, 93) - level_at(&sound, 1.05, 69), before_db - 5);
    signal_free(&sound);
}

TEST(a_file_cut_short_is_rendered_with_a_warning)
{
    const char *path = scratch_write_bytes("cut.mid", SONG, 30);
    const Outcome *outcome =
        run_soundhole("render", path, "-o", scratch_path("a.wav"), "--preset", "init");
    assert_contains(outcome->err, "cut.mid: the file is cut short");
    Signal sound = left_of(outcome, "a.wav");
    assert_pitch(&sound, 0.1, 69);
    signal_free(&sound);
}

TEST(a_mistake_is_explained_and_leaves_every_file_as_it_was)
{
    const struct {
        const char *option, *value;
        int status;
        const char *message;
    } cases[] = {
        {"--set", "string.decai=1", 2, "string.decay"},
        {"--set", "controller.gaet=1", 2, "controller.gate"},
        {"--set", "controller.strings=3", 2,
         "controller.strings: it must be a whole number from 4 to 8"},
        {"--map", "cc200=room.mix", 2, "is no control"},
        {"--controller", "gitar", 1, "guitar"},
        {"--scl", "missing.scl", 1, "missing.scl"},
        {"--block", "0", 2, "8192"},
        {"--demo", "--tail=1", 2, "either"},
    };
    scratch_write("kept.wav", "old");
    scratch_write("old", "old");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Outcome *outcome = RENDER("kept.wav", cases[i].option, cases[i].value);
        assert_status(outcome, cases[i].status);
        assert_contains(outcome->err, cases[i].message);
    }
    assert_true(scratch_are_same("kept.wav", "old"));
    assert_status(RENDER("song.mid", "--tail=1"), 1);
    scratch_write_bytes("copy", SONG, sizeof SONG - 1);
    assert_true(scratch_are_same("song.mid", "copy"));
}

TEST(controllers_are_listed_with_their_mappings)
{
    const Outcome *outcome = run_soundhole("list", "controllers", "--json");
    assert_status(outcome, 0);
    assert_contains(outcome->out, "\"name\": \"roland-gk\"");
    assert_contains(outcome->out, "\"parameter\": \"play.palm_mute\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_file_is_the_same_every_time_and_for_any_block_size),
        cmocka_unit_test(rate_tuning_and_controller_options_reach_the_sound),
        cmocka_unit_test(a_mapped_change_of_the_tables_holds_for_a_note_at_the_same_moment),
        cmocka_unit_test(a_program_change_takes_the_set_lists_next_preset_with_the_same_settings),
        cmocka_unit_test(a_mapping_can_move_a_parameter_that_needs_new_tables),
        cmocka_unit_test(a_file_cut_short_is_rendered_with_a_warning),
        cmocka_unit_test(a_mistake_is_explained_and_leaves_every_file_as_it_was),
        cmocka_unit_test(controllers_are_listed_with_their_mappings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
