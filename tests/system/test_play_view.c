/* A newcomer's window under Xvfb, and its patterns on a real JACK server's clock and transport. */
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "engine/midi/messages.h"
#include "engine/play/engine.h"
#include "tests/support/measure.h"
#include "tests/support/scratch.h"
#include "tests/system/display.h"
#include "tests/system/jack_probe.h"
#include "tests/system/jack_server.h"
#include "tests/system/live_checks.h"
#include "tests/system/own_session.h"
#include "tests/system/patience.h"
#include "ui/kit/style.h"

enum {
    RATE_HZ = 48000,
    STEPS = 6,
};

/* So short that each pluck starts from silence. */
#define STACCATO "--preset", "init", "--set", "string.decay=0.1"

static const double STEP_S = 0.2;
static const double LATENCY_S = (double)ENGINE_LATENCY_FRAMES / RATE_HZ;

/* A bar of C, as the arpeggio picks it. */
static const int NOTES[] = {48, 55, 60, 64, 60, 55, 60, 64};

static Process program;
static atomic_bool has_mentioned_priority;
static _Atomic double song_start_s; /* By the probe's clock. */

static bool shows_play_view(void)
{
    const uint32_t demo_button = display_pixel(1118, 84);
    return demo_button >> 16 > (demo_button & 0xff) + 100;
}

static void open_window(const char *const *argv)
{
    program = process_start(argv);
    const char *found = NULL;
    WAIT_UNTIL((found = xdotool("search --onlyvisible --name Soundhole")));
    xdotool("mousemove 2 2 windowfocus --sync %ld", strtol(found, NULL, 10));
    probe_attach();
    WAIT_UNTIL(display_pixel(20, 200) == color_pixel(COLOR_PANEL));
}

static void quit(void)
{
    xdotool("key ctrl+q");
    const Outcome *outcome = process_wait(program, PATIENCE_S);
    program.pid = 0;
    assert_status(outcome, 0);
}

static int stop_all(__attribute__((unused)) void **state)
{
    if (program.pid) {
        kill(program.pid, SIGTERM);
        print_message("%s", process_wait(program, PATIENCE_S)->err);
        program.pid = 0;
    }
    desktop_stop();
    return 0;
}

static bool is_silent_for(double length_s)
{
    return peak_of(probe_hear(0, probe_now_s(), length_s)) < 1e-4;
}

static void hear_terminal(const char *text)
{
    if (strstr(text, "priority")) {
        has_mentioned_priority = true;
    }
}

TEST(lack_of_priority_is_for_the_terminal_and_is_no_notice_in_the_window)
{
    jack_server_start(RATE_HZ, 256);
    Session *session = own_session_start_with(&(SessionSettings){
        .audio.choice = AUDIO_JACK, .midi.choice = MIDI_JACK, .on_notice = hear_terminal});
    WAIT_UNTIL(has_mentioned_priority);
    SessionStatus status;
    session_status(session, &status);
    session_stop(session);
    assert_null(strstr(status.notice.message, "priority"));
}

TEST(newcomer_strums_a_chord_and_returns_to_the_last_view)
{
    desktop_start(RATE_HZ);
    open_window(ARGV(SOUNDHOLE_PROGRAM, "play", RINGING));
    WAIT_UNTIL(shows_play_view());
    xdotool("keydown 6 key space keyup 6");
    WAIT_UNTIL(!is_silent_for(0.02));
    const Signal *sound = probe_hear(0, probe_now_s() + 0.1, 0.4);
    const double root = measure_partial(sound, 110, 0, 0.4).amplitude;
    assert_above(root, 1e-3);
    assert_above(measure_partial(sound, 261.63, 0, 0.4).amplitude, 0.1 * root);
    assert_below(measure_partial(sound, 82.41, 0, 0.4).amplitude, 0.03 * root);

    xdotool("key F3");
    WAIT_UNTIL(!shows_play_view());
    quit();
    open_window(ARGV(SOUNDHOLE_PROGRAM));
    assert_false(shows_play_view());
    xdotool("key F8");
    WAIT_UNTIL(shows_play_view());
    quit();
}

static void expect_arpeggio(double start_s, size_t first_step, size_t bar_steps)
{
    static const double EARLY_S = 0.02;
    for (size_t step = 0; step < STEPS; step++) {
        const double due_s = start_s + (double)step * STEP_S + LATENCY_S;
        const Signal *sound = probe_hear(0, due_s - EARLY_S, 2 * EARLY_S);
        size_t onset = 0;
        while (onset < sound->length && fabs(sound->samples[onset]) < 1e-3) {
            onset++;
        }
        assert_near((double)onset / RATE_HZ, EARLY_S, 0.0005);
        const double hz = 440 * exp2((NOTES[(first_step + step) % bar_steps] - 69) / 12.0);
        const Partial heard = measure_partial(probe_hear(0, due_s + 0.01, 0.07), hz, 0, 0.07);
        assert_near(cents_between(heard.frequency_hz, hz), 0, 20);
    }
}

/* 150 beats a minute, in 3/4. */
static void tell_bars(jack_transport_state_t state, jack_nframes_t frames, jack_position_t *at,
                      int is_new, void *context)
{
    (void)frames;
    (void)is_new;
    (void)context;
    const double beats = at->frame / (2 * STEP_S * RATE_HZ);
    at->valid = JackPositionBBT;
    at->beats_per_bar = 3;
    at->beat_type = 4;
    at->ticks_per_beat = 1920;
    at->beats_per_minute = 30 / STEP_S;
    at->bar = 1 + (int)beats / 3;
    at->beat = 1 + (int)beats % 3;
    at->tick = (int)(1920 * fmod(beats, 1));
    if (state == JackTransportRolling) {
        song_start_s = probe_now_s() - (double)at->frame / RATE_HZ;
    }
}

TEST(pattern_follows_midi_clock_and_then_the_transport)
{
    desktop_start(RATE_HZ);
    open_window(ARGV(SOUNDHOLE_PROGRAM, "play", STACCATO));
    WAIT_UNTIL(shows_play_view());
    xdotool("mousemove 1020 510 click 1");
    WAIT_UNTIL(!is_silent_for(0.02));

    probe_send(MIDI_CLOCK, 0, 0);
    probe_send(MIDI_STOP, 0, 0);
    const double start_s = probe_now_s() + 0.4;
    probe_send_at(start_s, MIDI_SONG_POSITION, 6, 0);
    probe_send_at(start_s, MIDI_CONTINUE, 0, 0);
    for (int tick = 0; tick < 12 * STEPS; tick++) {
        probe_send_at(start_s + tick * STEP_S / 12, MIDI_CLOCK, 0, 0);
    }
    probe_send_at(start_s + STEPS * STEP_S, MIDI_STOP, 0, 0);
    expect_arpeggio(start_s, 3, COUNT_OF(NOTES));
    assert_below(peak_of(probe_hear(0, start_s + STEPS * STEP_S, 0.35)), 1e-4);

    assert_int_equal(jack_set_timebase_callback(probe_client(), false, tell_bars, NULL), 0);
    jack_transport_locate(probe_client(), (jack_nframes_t)(8.5 * STEP_S * RATE_HZ));
    assert_true(is_silent_for(0.05));
    jack_transport_start(probe_client());
    WAIT_UNTIL(song_start_s != 0 && !is_silent_for(0.02));
    expect_arpeggio(song_start_s + 9 * STEP_S, 3, 6);
    jack_transport_stop(probe_client());
    WAIT_UNTIL(is_silent_for(0.35));
    quit();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(
            lack_of_priority_is_for_the_terminal_and_is_no_notice_in_the_window, stop_all),
        cmocka_unit_test_teardown(newcomer_strums_a_chord_and_returns_to_the_last_view, stop_all),
        cmocka_unit_test_teardown(pattern_follows_midi_clock_and_then_the_transport, stop_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
