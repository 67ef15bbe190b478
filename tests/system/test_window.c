/* The real window under Xvfb, driven by xdotool and heard through a JACK server. */
#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/formats/audio/audio_file.h"
#include "engine/base/units.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/scratch.h"
#include "tests/system/display.h"
#include "tests/system/jack_probe.h"
#include "tests/system/jack_server.h"
#include "tests/system/live_checks.h"
#include "tests/system/patience.h"
#include "ui/kit/style.h"

/* A3 has its second partial on the mode, which lifts it by 20 dB, and its third in the notch. */
static const char PRESET[] =
    "{\"parameters\": {\"string.decay\": 60, \"string.treble_decay\": 60, \"string.release\": 0.02,"
    " \"output.gain\": -20, \"phaser.type\": \"notch\", \"phaser.stages\": 1, \"phaser.sweep\": 0,"
    " \"phaser.frequency\": 660, \"phaser.width\": 0.05, \"phaser.depth\": 0.9},"
    " \"body.mode\": [{\"frequency\": 440, \"bandwidth\": 30, \"strength\": 19.1}]}";

enum {
    GRAPH_TOP = 100,
    GRAPH_BOTTOM = 450,
};

static Process program;
static long window;

static void open_window(const char *const *argv)
{
    program = process_start(argv);
    WAIT_UNTIL((window = display_find_window()));
    xdotool("mousemove 460 4 windowfocus --sync %ld", window);
}

static const Outcome *close_window(int signal_number)
{
    const Process ending = program;
    program.pid = 0;
    kill(ending.pid, signal_number);
    return process_wait(ending, PATIENCE_S);
}

static int stop_all(__attribute__((unused)) void **state)
{
    display_freeze(false);
    if (program.pid) {
        print_message("The window was left open. It said:\n%s", close_window(SIGTERM)->err);
    }
    desktop_stop();
    return 0;
}

static bool title_is(const char *title)
{
    const char *found = xdotool("getwindowname %ld", window);
    return found && strncmp(found, title, strlen(title)) == 0;
}

static bool is_silent(void)
{
    return peak_of(probe_hear(0, probe_now_s(), 0.02)) == 0;
}

typedef struct {
    double second_db, third_db; /* Against the fundamental. */
} Partials;

/* Plays A3 on the computer's keyboard. */
static Partials play_note(void)
{
    WAIT_UNTIL(is_silent());
    xdotool("keydown h");
    WAIT_UNTIL(!is_silent());
    const Signal *sound = probe_hear(0, probe_now_s() + 0.15, 0.2);
    assert_near(cents_off(sound, 57), 0, 1);
    const double first = measure_partial(sound, 220, 0, 0.2).amplitude;
    const Partials partials = {gain_to_db(measure_partial(sound, 440, 0, 0.2).amplitude / first),
                               gain_to_db(measure_partial(sound, 660, 0, 0.2).amplitude / first)};
    xdotool("keyup h");
    return partials;
}

static bool sounds_like(Partials expected)
{
    const Partials heard = play_note();
    return fabs(heard.second_db - expected.second_db) < 0.3 &&
           fabs(heard.third_db - expected.third_db) < 0.3;
}

/* The selected handle is the one solid disc of the accent's colour in a graph. */
static bool finds_handle(int *x, int *y)
{
    static const int rim[][2] = {{7, 0}, {-7, 0}, {0, 7},  {0, -7},
                                 {5, 5}, {-5, 5}, {5, -5}, {-5, -5}};
    const uint32_t accent = color_pixel(COLOR_ACCENT);
    for (*y = GRAPH_TOP; *y < GRAPH_BOTTOM; ++*y) {
        for (*x = 60; *x < DISPLAY_WIDTH - 20; ++*x) {
            size_t matches = 0;
            while (matches < COUNT_OF(rim) &&
                   display_pixel(*x + rim[matches][0], *y + rim[matches][1]) == accent) {
                matches++;
            }
            if (matches == COUNT_OF(rim)) {
                return true;
            }
        }
    }
    return false;
}

/* Waits for a handle to show at or beyond `least_x`, and left of `most_x`; drags it to the right.
 */
static int drag_handle(int least_x, int most_x, int distance)
{
    int x = 0;
    int y = 0;
    WAIT_UNTIL(finds_handle(&x, &y) && x >= least_x && x < most_x);
    xdotool("mousemove %d %d mousedown 1 mousemove %d %d mousemove %d %d mouseup 1", x, y,
            x + distance / 2, y, x + distance, y);
    const int from = x;
    WAIT_UNTIL(finds_handle(&x, &y) && abs(x - from - distance) <= 2);
    return from;
}

TEST(dragged_mode_and_notch_are_heard_undone_saved_and_opened_again)
{
    desktop_start(48000);
    open_window(ARGV(SOUNDHOLE_PROGRAM, "play", "--preset", scratch_write("wood.json", PRESET)));
    probe_attach();
    const Partials first = play_note();

    xdotool("key F2");
    const int mode_x = drag_handle(0, DISPLAY_WIDTH, 400);
    const Partials without_mode = play_note();
    assert_near(first.second_db - without_mode.second_db, 20, 1);

    xdotool("key F3");
    drag_handle(mode_x + 20, mode_x + 200, 300);
    const Partials without_notch = play_note();
    assert_near(without_notch.third_db - without_mode.third_db, gain_to_db(1.9 / 0.1), 1);

    xdotool("key ctrl+z");
    WAIT_UNTIL(sounds_like(without_mode));
    xdotool("key ctrl+z");
    WAIT_UNTIL(title_is("wood - "));
    WAIT_UNTIL(sounds_like(first));

    xdotool("key ctrl+shift+z ctrl+y ctrl+s m i n e Return");
    WAIT_UNTIL(title_is("mine - "));
    xdotool("key ctrl+q");
    assert_status(close_window(0), 0);

    open_window(ARGV(SOUNDHOLE_PROGRAM, "play", "--preset", "mine"));
    probe_attach();
    assert_true(sounds_like(without_notch));
    assert_status(close_window(SIGTERM), 0);
}

TEST(unsaved_work_survives_a_kill)
{
    /* With no server yet, since one that waits for its clients would hang on the killed one. */
    display_start();
    jack_server_reserve();
    open_window(ARGV(SOUNDHOLE_PROGRAM, "play", "--audio", "jack", "--preset",
                     scratch_write("wood.json", PRESET)));
    xdotool("key F2");

    int x = 0;
    int y = 0;
    WAIT_UNTIL(finds_handle(&x, &y));
    xdotool("mousemove %d %d click 1 key Delete", x, y);
    WAIT_UNTIL(access(scratch_path("state/soundhole/unsaved-1.json"), F_OK) == 0);
    close_window(SIGKILL);

    jack_server_start(48000, 256);
    probe_open();

    open_window(ARGV(SOUNDHOLE_PROGRAM));
    WAIT_UNTIL(title_is("wood (edited)"));
    probe_attach();
    WAIT_UNTIL(play_note().third_db < -20);
    assert_below(play_note().second_db, 3);
    xdotool("key ctrl+z ctrl+q");
    assert_status(close_window(0), 0);
}

TEST(window_frozen_for_seconds_leaves_every_sample_as_it_should_be)
{
    desktop_start(48000);
    open_window(ARGV(SOUNDHOLE_PROGRAM, "play", RINGING));
    probe_attach();
    const double start_s = probe_send(NOTE_ON, 57, 100);
    probe_wait_until(start_s + 0.2);
    display_freeze(true);
    probe_wait_until(probe_now_s() + 1);
    const double second_s = probe_send(NOTE_ON, 64, 100) - start_s;
    const double length_s = second_s + 1.5;
    const Signal *heard = probe_hear(0, start_s, length_s);
    display_freeze(false);

    Rig rig = rig_create(patch_with("string.decay=60"), 48000);
    rig_note(&rig, 0, 57, 100, 0);
    rig_note(&rig, second_s, 64, 100, 0);
    rig_play(&rig, length_s);
    assert_below(measure_error_db(heard, &rig.left), -100);
    rig_destroy(&rig);
    assert_status(close_window(SIGTERM), 0);
}

static bool shows_the_banner(void)
{
    const uint32_t pixel = display_pixel(DISPLAY_WIDTH / 2, 54);
    return pixel >> 16 > (pixel & 0xff) + 12;
}

TEST(without_a_device_it_opens_says_so_and_then_plays_and_records_the_fretboard)
{
    display_start();
    jack_server_reserve();
    open_window(ARGV(SOUNDHOLE_PROGRAM, "play", "--audio", "jack", RINGING));
    WAIT_UNTIL(shows_the_banner());
    jack_server_start(48000, 256);
    probe_open();
    probe_attach();
    WAIT_UNTIL(!shows_the_banner());

    /* The Record button, then the A string behind its third fret. */
    xdotool("key F2 mousemove 1154 780 click 1 mousemove 243 715 click 1");
    WAIT_UNTIL(!is_silent());
    assert_near(cents_off(probe_hear(0, probe_now_s() + 0.05, 0.4), 48), 0, 1);
    xdotool("key ctrl+r ctrl+q");
    assert_status(close_window(0), 0);

    glob_t found = {0};
    assert_int_equal(glob(scratch_path("home/soundhole-*.wav"), 0, NULL, &found), 0);
    AudioFile file;
    Error error;
    assert_true(audio_file_read(found.gl_pathv[0], &file, &error));
    Signal note = signal_slice(&file.channels[0], onset_frame(&file.channels[0]), 16000);
    assert_near(cents_off(&note, 48), 0, 1);
    signal_free(&note);
    audio_file_free(&file);
    globfree(&found);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(dragged_mode_and_notch_are_heard_undone_saved_and_opened_again,
                                  stop_all),
        cmocka_unit_test_teardown(unsaved_work_survives_a_kill, stop_all),
        cmocka_unit_test_teardown(window_frozen_for_seconds_leaves_every_sample_as_it_should_be,
                                  stop_all),
        cmocka_unit_test_teardown(
            without_a_device_it_opens_says_so_and_then_plays_and_records_the_fretboard, stop_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
