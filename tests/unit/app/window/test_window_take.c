/* Recording an instrument in the window. The test stands in for the driver, and so is not held to
 * the clock. */
#include <glob.h>
#include <stdlib.h>

#include "app/formats/audio/audio_file.h"
#include "engine/base/units.h"
#include "engine/fitting/signals/resample.h"
#include "tests/support/bodies.h"
#include "tests/support/made_takes.h"
#include "tests/support/measure.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/unit/app/window/user.h"
#include "ui/take/guide.h"

static const TakeView *take(void)
{
    return user.desk.live.take;
}

/* Frees `sound`, and lets the input run on until `length_s` has passed. */
static void feed(Signal sound, double length_s, double gain)
{
    Signal whole = signal_silent((size_t)(length_s * TAKE_RATE_HZ), TAKE_RATE_HZ);
    add_signal(&whole, &sound, 0, gain);
    add_noise(&whole, -85, 1);
    const double until_s = take()->length_s + length_s - 0.01;
    for (size_t i = 0; i < whole.length; i++) {
        input_queue_write(session_input(user.desk.session), &(float){(float)whole.samples[i]},
                          &(float){0}, 1, TAKE_RATE_HZ);
    }
    signal_free(&whole);
    signal_free(&sound);
    USER_WAITS_UNTIL(take()->length_s > until_s || take()->has_ended);
}

static void knock(void)
{
    feed(body_of_modes(KNOWN_BODY, KNOWN_MODES, 1, TAKE_RATE_HZ), 1.2, 0.5);
}

/* As with a device that works, which this session lacks. */
static const Guide *guide(void)
{
    static TakeView view;
    static Guide told;
    view = *take();
    view.problem = view.has_ended ? view.problem : (Error){0};
    told = guide_for(&view, &user.desk.live.engine.performer.neck);
    return &told;
}

static void start_take(void)
{
    user_start(patch_create(), VIEW_STRINGS);
    assert_false(input_queue_is_wanted(session_input(user.desk.session)));
    user_click_on("take", 0);
    assert_contains(take()->problem.message, "no audio device");
    feed((Signal){0}, 1, 0);
}

/* How long the one take in the home folder is, or 0 if there is none. It is then deleted. */
static double kept_length_s(void)
{
    glob_t found;
    if (glob(scratch_path("home/soundhole-take-*.wav"), 0, NULL, &found) != 0) {
        return 0;
    }
    assert_int_equal(found.gl_pathc, 1);
    AudioFile file;
    Error error;
    assert_true(audio_file_read(found.gl_pathv[0], &file, &error));
    const double length_s = (double)file.channels->length / file.channels->rate_hz;
    audio_file_free(&file);
    remove(found.gl_pathv[0]);
    globfree(&found);
    return length_s;
}

static void finish(void)
{
    user_key(SDLK_RETURN, 0);
    assert_false(input_queue_is_wanted(session_input(user.desk.session)));
    assert_non_null(user.desk.job);
    USER_WAITS_UNTIL(!user.desk.job);
    assert_int_equal(user.ui->sheet.kind, SHEET_REPORT);
}

static const Signal *last_played;

static void note_what_is_played(__attribute__((unused)) void *context, const Signal *sound)
{
    last_played = sound;
}

static void check_comparison(void)
{
    user.desk.host.play = note_what_is_played;
    user_key(SDLK_SPACE, 0);
    for (size_t pair = 0; pair < user.ui->likeness->count; pair++) {
        const Signal *sounds = user.ui->likeness->pairs[pair].sounds;
        assert_ptr_equal(last_played, &sounds[VERSION_RECORDED]);
        user_key(SDLK_SPACE, 0);
        assert_ptr_equal(last_played, &sounds[VERSION_MODELLED]);
        assert_near(measure_rms_db(&sounds[0], 0, 0.4), measure_rms_db(&sounds[1], 0, 0.4), 0.5);
        user_wait(0.1);
        user_key(SDLK_RIGHT, 0);
    }
    user_key(SDLK_ESCAPE, 0);
    assert_null(last_played);
}

TEST(the_guide_leads_through_knocks_and_notes_and_one_is_redone)
{
    start_take();
    assert_contains(guide()->order, "Knock on the bridge (1 of 3)");
    knock();
    knock();
    assert_contains(guide()->order, "(3 of 3)");
    feed(made_string(40), 1.5, 1);
    assert_contains(guide()->order, "Pluck A2: string 5, open");
    feed(made_talk(0.8, 1), 1.9, 1);
    assert_contains(guide()->warning, "speech");
    feed(made_string(64), 1.5, 1);
    assert_string_equal(guide()->lacks,
                        "Not heard yet: A2, D3, G3, B3, A4, E5, a note both soft and hard.");
    user_key(SDLK_BACKSPACE, 0);
    assert_contains(guide()->order, "Play E4 again");
    user_wait(0.1);
    Signal sharper = made_string(64);
    sharper.rate_hz *= exp2(0.2 / 12);
    feed(sound_resample(&sharper, TAKE_RATE_HZ), 1.5, 1);
    signal_free(&sharper);
    user_click((Point){2, 2}, 1);
    assert_int_equal(guide()->keys, 2);

    finish();
    user_wait(0.1);
    const Patch *patch = editor_patch(user.ui->editor);
    assert_int_equal(patch->fitted.count, 2);
    assert_near(patch->fitted.notes[1].pitch, 64.2, 0.02);
    assert_near(user_value(param_of_mode(0, MODE_FREQUENCY)), KNOWN_BODY[0].frequency_hz, 0.5);
    assert_near(kept_length_s(), 9.8, 0.02);
    check_comparison();
}

TEST(knocks_alone_give_a_voiced_body)
{
    start_take();
    knock();
    knock();
    finish();
    assert_near(user_value(param_of_mode(0, MODE_FREQUENCY)), KNOWN_BODY[0].frequency_hz, 0.5);
    assert_true(editor_patch(user.ui->editor)->fitted.key_level_db[45] != 0);
    assert_above(kept_length_s(), 3);
    check_comparison();
}

TEST(a_bad_input_is_warned_of_and_a_take_that_is_given_up_is_kept)
{
    start_take();
    feed((Signal){0}, 2, 0);
    assert_contains(guide()->warning, "silent");
    user_key(SDLK_RETURN, 0);
    user_click_on("take", 2);
    assert_near(kept_length_s(), 0, 0);

    Signal hiss = signal_silent((size_t)3 * TAKE_RATE_HZ, TAKE_RATE_HZ);
    add_noise(&hiss, -30, 2);
    feed(hiss, 3, 1);
    assert_contains(guide()->warning, "too much noise");
    feed(made_string(50), 1.5, 60);
    assert_contains(guide()->warning, "clipped");
    assert_int_equal(guide()->keys, 0);

    float silence[2 * INPUT_PIECE_FRAMES] = {0};
    input_queue_write(session_input(user.desk.session), silence, silence, COUNT_OF(silence), 48000);
    USER_WAITS_UNTIL(strstr(guide()->warning, "sample rate has changed"));
    user_key(SDLK_ESCAPE, 0);
    assert_null(take());
    assert_contains(user_notice(), "soundhole-take-");
    assert_near(kept_length_s(), 4.5, 0.02);
    assert_false(editor_can_undo(user.ui->editor));
}

TEST(a_dropped_take_of_several_notes_is_cloned)
{
    Signal notes = signal_silent((size_t)2 * TAKE_RATE_HZ, TAKE_RATE_HZ);
    for (int i = 0; i < 2; i++) {
        Signal note = made_string(72 + 4 * i);
        add_signal(&notes, &note, i, 1);
        signal_free(&note);
    }
    Error error;
    assert_true(audio_file_save(scratch_path("two.wav"), &notes, SAMPLES_PCM16, &error));
    signal_free(&notes);
    user_start(patch_create(), VIEW_STRINGS);
    user_drop(ARGV(scratch_path("two.wav")));
    USER_WAITS_UNTIL(!user.desk.job);
    assert_int_equal(editor_patch(user.ui->editor)->fitted.count, 2);
}

int main(void)
{
    setenv("SOUNDHOLE_ASSETS", SOUNDHOLE_SOURCE "/assets", true);
#define WINDOW_TEST(name) cmocka_unit_test_teardown(name, user_stop)
    const struct CMUnitTest tests[] = {
        WINDOW_TEST(the_guide_leads_through_knocks_and_notes_and_one_is_redone),
        WINDOW_TEST(knocks_alone_give_a_voiced_body),
        WINDOW_TEST(a_bad_input_is_warned_of_and_a_take_that_is_given_up_is_kept),
        WINDOW_TEST(a_dropped_take_of_several_notes_is_cloned),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
