/* Files that are dropped on the window, chosen in it, saved from it and left behind by it. */
#include <sndfile.h>

#include "app/window/preferences_file.h"
#include "app/window/recovery.h"
#include "engine/base/units.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/unit/app/window/user.h"

static const char *write_sound(const char *name, const Signal *sound)
{
    const char *path = scratch_write(name, "");
    SF_INFO info = {.samplerate = (int)sound->rate_hz,
                    .channels = 1,
                    .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    assert_non_null(file);
    sf_write_double(file, sound->samples, (sf_count_t)sound->length);
    sf_close(file);
    return path;
}

static const char *write_tap(void)
{
    Signal tap = signal_silent(8000, 16000);
    for (size_t index = 0; index < tap.length; index++) {
        const double time_s = (double)index / tap.rate_hz;
        tap.samples[index] = (index == 0 ? 0.5 : 0) +
                             0.2 * exp(-20 * time_s) * sin(TWO_PI * 123 * time_s) +
                             0.1 * exp(-35 * time_s) * sin(TWO_PI * 410 * time_s);
    }
    const char *path = write_sound("taps/knock.wav", &tap);
    signal_free(&tap);
    return path;
}

static void wait_for_job(void)
{
    assert_non_null(user.desk.job);
    WAIT_UNTIL((desk_poll(&user.desk), !user.desk.job));
    user_wait(0);
}

static const Patch *patch_now(void)
{
    return editor_patch(user.ui->editor);
}

static double nearest_mode_hz(double frequency_hz)
{
    double nearest_hz = 0;
    for (size_t mode = 0; mode < (size_t)user_heard(PARAM_BODY_MODES); mode++) {
        const double hz = user_heard(param_of_mode(mode, MODE_FREQUENCY));
        nearest_hz = fabs(hz - frequency_hz) < fabs(nearest_hz - frequency_hz) ? hz : nearest_hz;
    }
    return nearest_hz;
}

TEST(tap_from_the_file_browser_becomes_the_body_is_reported_and_can_be_undone)
{
    write_tap();
    user_start(patch_with("string.decay=7"), VIEW_STRINGS);
    g_strlcpy(user.preferences.folder, scratch_path("taps"), sizeof user.preferences.folder);
    user_key(SDLK_o, KMOD_CTRL);
    user_key(SDLK_DOWN, 0);
    user_key(SDLK_RETURN, 0);
    wait_for_job();
    assert_near(nearest_mode_hz(123), 123, 0.2);
    assert_near(nearest_mode_hz(410), 410, 0.5);
    assert_near(user_heard(PARAM_STRING_DECAY), 7, 0);
    assert_non_null(user.ui->sheet.picture);
    assert_true(editor_is_unsaved(user.ui->editor, SIDE_A));
    user_click_on("report", 2);
    assert_near(user_heard(PARAM_BODY_MODES), 0, 0);
    assert_int_equal(user.ui->sheet.kind, SHEET_NONE);
}

TEST(dropped_notes_are_cloned_unless_that_is_cancelled)
{
    for (int key = 57; key <= 64; key += 7) {
        Rig rig = rig_create(patch_with("string.decay=1.5"), 22050);
        rig_note(&rig, 0.01, key, 96, 0);
        write_sound(key == 57 ? "lute/a.wav" : "lute/e.wav", rig_play(&rig, 1));
        rig_destroy(&rig);
    }
    scratch_write("lute/broken.wav", "not sound");
    user_start(patch_create(), VIEW_STRINGS);
    user_drop(ARGV(scratch_path("lute")));
    ui_ask(user.ui, ASK_CANCEL_JOB, NULL);
    wait_for_job();
    assert_false(editor_can_undo(user.ui->editor));

    user_drop(ARGV(scratch_path("lute/a.wav"), scratch_path("lute/broken.wav"),
                   scratch_path("lute/e.wav")));
    wait_for_job();
    assert_string_equal(patch_now()->name, "lute");
    assert_int_equal(patch_now()->fitted.count, 2);
    assert_near(user.ui->sheet.notes[2].pitch, 64, 0.02);
    assert_contains(user.ui->sheet.notes[1].problem.message, "broken.wav");
}

TEST(each_other_kind_of_dropped_file_does_the_obvious_thing)
{
    user_start(patch_create(), VIEW_STRINGS);
    user_drop(ARGV(scratch_write("dark.json", "{\"parameters\": {\"string.decay\": 2.5}}")));
    assert_near(user_heard(PARAM_STRING_DECAY), 2.5, 0);

    const Preset *untoned = ui_controller(user.ui)->preset;
    user_drop(ARGV(scratch_write("slope.txt", "50 0\n200 0\n1000 -3\n4000 -12\n16000 -24\n")));
    wait_for_job();
    assert_false(tone_filter_is_empty(&patch_now()->tone));
    assert_ptr_equal(ui_controller(user.ui)->preset->origin, untoned); /* Ringing notes follow. */

    user_drop(ARGV(scratch_write("modes.csv", "frequency,bandwidth\n150,4\n330,9\n")));
    wait_for_job();
    assert_near(nearest_mode_hz(330), 330, 0.5);
    user_key(SDLK_RETURN, 0);

    user_drop(ARGV(scratch_write("quarters.scl", "Quarter tones\n1\n50.0\n")));
    user_hold(SDL_SCANCODE_A, true);
    const StringStatus *string = &user.desk.live.engine.rack.strings[3];
    USER_WAITS_UNTIL(string->is_held);
    assert_near(string->pitch, 54, 0.01);

    static const char song[] = "MThd\0\0\0\6\0\0\0\1\0\1MTrk\0\0\0\x08\0\x90\x45\x64\x7f\xff\x2f\0";
    user_drop(ARGV(scratch_write_bytes("song.mid", song, sizeof song - 1)));
    USER_WAITS_UNTIL(user.desk.live.song_name);
    user_click_on("song", 0);
    USER_WAITS_UNTIL(!user.desk.live.song_name);

    user_drop(ARGV(scratch_write("tonight.txt", "init\ndark.json\n")));
    USER_WAITS_UNTIL(controller_entry(ui_controller(user.ui)) == 0);
    user_key(SDLK_PAGEDOWN, 0);
    USER_WAITS_UNTIL(g_str_equal(patch_now()->name, "dark"));
}

static void expect_key_on_string(size_t index, double pitch)
{
    const StringStatus *string = &user.desk.live.engine.rack.strings[index];
    user_key(SDLK_ESCAPE, 0); /* Lets go of Control. */
    user_hold(SDL_SCANCODE_A, true);
    USER_WAITS_UNTIL(string->is_held);
    assert_near(string->pitch, pitch, 0.01);
    user_hold(SDL_SCANCODE_A, false);
    USER_WAITS_UNTIL(!string->is_held);
}

TEST(scale_profile_and_set_list_are_undone_and_redone_without_their_files)
{
    user_start(patch_create(), VIEW_STRINGS);
    const Live *live = user.ui->live;
    user_drop(ARGV(scratch_write("narrow.scl", "Narrow steps\n1\n75.0\n")));
    user_drop(ARGV(scratch_write("rig.json", "{\"mode\": \"keyboard\", \"bend_range\": 7}")));
    user_drop(ARGV(scratch_write("tonight.txt", "init\nharp\n")));
    USER_WAITS_UNTIL(controller_entry(ui_controller(user.ui)) == 0);
    scratch_write("narrow.scl", "");
    scratch_write("rig.json", "");
    scratch_write("tonight.txt", "");

    user_key(SDLK_z, KMOD_CTRL); /* The first entry's sound, */
    user_key(SDLK_z, KMOD_CTRL); /* and then the list. */
    assert_int_equal(ui_controller(user.ui)->set_list.count, 0);
    USER_WAITS_UNTIL(live->engine.performer.bend_range_semitones == 7);
    user_key(SDLK_z, KMOD_CTRL);
    USER_WAITS_UNTIL(live->engine.performer.bend_range_semitones == KEYBOARD_BEND_RANGE);
    user_key(SDLK_z, KMOD_CTRL);
    assert_null(live->scale_name);
    assert_false(editor_can_undo(user.ui->editor));
    expect_key_on_string(4, 48);

    for (int step = 0; step < 3; step++) {
        user_key(SDLK_y, KMOD_CTRL);
    }
    assert_string_equal(live->scale_name, "narrow.scl");
    assert_string_equal(ui_controller(user.ui)->profile.name, "rig");
    assert_string_equal(ui_controller(user.ui)->set_list.presets[1]->patch->name, "harp");
    expect_key_on_string(3, 51);
}

TEST(bad_file_is_named_in_the_window_and_changes_nothing)
{
    static const char *const names[] = {"a.json", "b.wav", "c.mid", "d.csv",
                                        "e.scl",  "f.txt", "g.png"};
    user_start(patch_create(), VIEW_STRINGS);
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        user_drop(ARGV(scratch_write(names[index], "{ no such thing\n")));
        if (user.desk.job) {
            wait_for_job();
        }
        assert_contains(user_notice(), names[index]);
        assert_int_equal(user.ui->notices[0].kind, NOTICE_PROBLEM);
    }
    assert_false(editor_can_undo(user.ui->editor));
}

TEST(saving_refuses_a_factory_name_and_takes_any_other)
{
    user_start(patch_create(), VIEW_STRINGS);
    editor_set(user.ui->editor, PARAM_STRING_DECAY, 11);
    user_key(SDLK_s, KMOD_CTRL);
    user_type("init");
    assert_contains(user.ui->sheet.problem.message, "factory");
    user_type("琵琶 <i>/..");
    assert_false(editor_is_unsaved(user.ui->editor, SIDE_A));

    user_key(SDLK_PAGEDOWN, 0);
    assert_true(user_heard(PARAM_STRING_DECAY) != 11);
    user_key(SDLK_PAGEUP, 0);
    assert_string_equal(patch_now()->name, "琵琶 <i>-..");
    assert_near(user_heard(PARAM_STRING_DECAY), 11, 0);

    user_key(SDLK_s, KMOD_CTRL);
    user_type("琵琶 <i>/..");
    assert_contains(user.ui->sheet.problem.message, "would replace");
}

static Recovery *start_again(Recovery *last, bool keeps_the_sound)
{
    if (last) {
        recovery_close(last);
    }
    user_stop(NULL);
    user_start(patch_create(), VIEW_STRINGS);
    return recovery_open(user.ui, keeps_the_sound);
}

TEST(unsaved_work_comes_back_until_it_is_put_aside)
{
    Recovery *recovery = start_again(NULL, false);
    editor_set(user.ui->editor, PARAM_STRING_DECAY, 13);

    recovery = start_again(recovery, true);
    assert_near(user_heard(PARAM_STRING_DECAY), 4, 0);
    user_key(SDLK_t, KMOD_CTRL);
    assert_near(user_heard(PARAM_STRING_DECAY), 13, 0);

    recovery = start_again(recovery, false);
    assert_near(user_heard(PARAM_STRING_DECAY), 13, 0);
    user_key(SDLK_z, KMOD_CTRL);

    recovery = start_again(recovery, false);
    assert_false(editor_is_unsaved(user.ui->editor, SIDE_A) ||
                 editor_is_unsaved(user.ui->editor, SIDE_B));
    recovery_close(recovery);
}

TEST(preferences_come_back_and_a_faulty_file_is_named)
{
    scratch_use_as_home();
    Preferences preferences = {1.5, 1400, 900, VIEW_STAGE, .holds_peaks = true, .folder = "/täps"};
    Error error;
    assert_true(preferences_save(&preferences, &error));
    assert_true(preferences_load(&preferences, &error));
    assert_near(preferences.scale, 1.5, 0);
    assert_int_equal(preferences.height, 900);
    assert_int_equal(preferences.view, VIEW_STAGE);
    assert_true(preferences.holds_peaks && !preferences.has_bark_axis);
    assert_string_equal(preferences.folder, "/täps");

    scratch_write("config/soundhole/window.json", "{\n\"scale\": 90}");
    assert_false(preferences_load(&preferences, &error));
    assert_contains(error.message, "window.json: line 2, scale");
    assert_near(preferences.scale, 0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(
            tap_from_the_file_browser_becomes_the_body_is_reported_and_can_be_undone, user_stop),
        cmocka_unit_test_teardown(dropped_notes_are_cloned_unless_that_is_cancelled, user_stop),
        cmocka_unit_test_teardown(
            scale_profile_and_set_list_are_undone_and_redone_without_their_files, user_stop),
        cmocka_unit_test_teardown(each_other_kind_of_dropped_file_does_the_obvious_thing,
                                  user_stop),
        cmocka_unit_test_teardown(bad_file_is_named_in_the_window_and_changes_nothing, user_stop),
        cmocka_unit_test_teardown(saving_refuses_a_factory_name_and_takes_any_other, user_stop),
        cmocka_unit_test_teardown(unsaved_work_comes_back_until_it_is_put_aside, user_stop),
        cmocka_unit_test(preferences_come_back_and_a_faulty_file_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
