/* The audio input against a real JACK server, and ALSA's devices without a card. */
#include <signal.h>

#include "engine/base/units.h"
#include "tests/support/measure.h"
#include "tests/system/jack_probe.h"
#include "tests/system/jack_server.h"
#include "tests/system/live_checks.h"
#include "tests/system/microphone.h"
#include "tests/system/own_session.h"
#include "tests/system/patience.h"

#define IN_LEFT "soundhole:in_left"

enum {
    RATE_HZ = 48000
};

static Session *session;

static int stop_all(__attribute__((unused)) void **state)
{
    g_clear_pointer(&session, session_stop);
    microphone_unplug();
    probe_close();
    jack_server_stop(SIGTERM);
    return 0;
}

static const InputState *input(void)
{
    return &own_session_status(session)->audio.input;
}

static void want(bool is_wanted)
{
    input_queue_want(session_input(session), is_wanted);
}

static Signal tone(double length_s, double rate_hz)
{
    const Signal sound = signal_silent((size_t)(length_s * rate_hz), rate_hz);
    for (size_t i = 0; i < sound.length; i++) {
        sound.samples[i] = 0.5 * sin(TWO_PI * 440 * (double)i / rate_hz);
    }
    return sound;
}

static void check_that_the_microphone_is_heard(void)
{
    WAIT_UNTIL(probe_is_connected(MICROPHONE_PORT, IN_LEFT) && *input()->source);
    want(true);
    Signal sound = tone(0.3, RATE_HZ);
    microphone_play(&sound);
    assert_near(signal_energy(own_session_input(session, 0.8)) / signal_energy(&sound), 1, 1e-6);
    signal_free(&sound);
}

TEST(jack_input_is_there_only_while_wanted_and_never_reaches_the_speakers)
{
    jack_server_start(RATE_HZ, 1024);
    probe_open();
    session = own_session_start((AudioSettings){.choice = AUDIO_JACK});
    probe_attach();
    assert_null(jack_port_by_name(probe_client(), IN_LEFT));
    microphone_plug();
    for (int round = 0; round < 2; round++) {
        want(true);
        WAIT_UNTIL(probe_is_connected("system:capture_1", IN_LEFT) &&
                   probe_is_connected("system:capture_2", "soundhole:in_right"));
        if (round == 0) {
            probe_connect(MICROPHONE_PORT, IN_LEFT);
            clock_sleep(0.2);
        }
        check_that_the_microphone_is_heard();
        want(false);
        WAIT_UNTIL(!jack_port_by_name(probe_client(), IN_LEFT));
    }
    assert_true(peak_of(probe_hear(0, 0, probe_now_s())) == 0);
}

TEST(jack_input_that_is_missing_or_lost_is_named_and_the_sound_goes_on)
{
    jack_server_start(RATE_HZ, 1024);
    probe_open();
    session = own_session_start((AudioSettings){.choice = AUDIO_JACK, .input = "micro"});
    own_session_hold(session, 69);
    want(true);
    for (int round = 0; round < 2; round++) {
        WAIT_UNTIL(strstr(input()->problem, "nothing is connected to " IN_LEFT));
        WAIT_UNTIL(own_session_sounds(session));
        microphone_plug();
        check_that_the_microphone_is_heard();
        microphone_unplug();
    }
    probe_close();
    jack_server_stop(SIGTERM);
    /* A client of ours that joined any sooner would have JACK free the session's. */
    WAIT_UNTIL(!own_session_status(session)->has_audio);
    jack_server_start(RATE_HZ, 1024);
    probe_open();
    microphone_plug();
    check_that_the_microphone_is_heard();
}

static void count_capture_port(void *count, const char *name, G_GNUC_UNUSED const char *alias)
{
    *(int *)count += g_str_has_prefix(name, "system:capture_");
}

static int listed_capture_ports(void)
{
    int count = 0;
    JACK_DRIVER.list_inputs(count_capture_port, &count, &(Error){""});
    return count;
}

TEST(inputs_can_be_listed_in_the_moment_in_which_the_server_dies)
{
    for (int round = 0; round < 3; round++) {
        jack_server_start(RATE_HZ, 1024);
        session = own_session_start((AudioSettings){.choice = AUDIO_JACK});
        assert_int_equal(listed_capture_ports(), 2);
        jack_server_stop(SIGKILL);
        WAIT_UNTIL(listed_capture_ports() == 0 && !own_session_status(session)->has_audio);
        g_clear_pointer(&session, session_stop);
    }
}

TEST(alsa_input_that_is_missing_is_named_and_the_sound_goes_on)
{
    session = own_session_start(
        (AudioSettings){.choice = AUDIO_ALSA, .device = "null", .input = "nowhere"});
    own_session_hold(session, 69);
    want(true);
    WAIT_UNTIL(strstr(input()->problem, "\"nowhere\": there is no such device"));
    WAIT_UNTIL(own_session_sounds(session));
}

TEST(clip_plays_at_its_pitch_and_gives_way_without_a_click)
{
    jack_server_start(RATE_HZ, 1024);
    probe_open();
    session = own_session_start((AudioSettings){.choice = AUDIO_JACK});
    probe_attach();
    Signal sound = tone(5, 22050);
    for (size_t i = 0; i < 2000; i++) {
        sound.samples[i] *= smooth_step((double)i / 2000);
    }
    const double start_s = probe_now_s();
    for (int round = 0; round < 3; round++) {
        session_play_clip(session, &sound);
        probe_wait_until(probe_now_s() + 0.15);
    }
    assert_near(cents_off(probe_hear(0, probe_now_s(), 0.2), 69), 0, 0.1);
    session_send(session, (Event){.type = EVENT_PANIC});
    assert_true(peak_of(probe_hear(0, probe_now_s() + 0.15, 0.05)) == 0);
    const double length_s = probe_now_s() - start_s;
    assert_below(measure_click_db(probe_hear(0, start_s, length_s), 4000, 0, length_s), -70);
    signal_free(&sound);
}

int main(void)
{
    setenv("SOUNDHOLE_ASSETS", SOUNDHOLE_SOURCE "/assets", true);
    signal(SIGPIPE, SIG_IGN);
#define INPUT_TEST(name) cmocka_unit_test_teardown(name, stop_all)
    const struct CMUnitTest tests[] = {
        INPUT_TEST(jack_input_is_there_only_while_wanted_and_never_reaches_the_speakers),
        INPUT_TEST(jack_input_that_is_missing_or_lost_is_named_and_the_sound_goes_on),
        INPUT_TEST(inputs_can_be_listed_in_the_moment_in_which_the_server_dies),
        INPUT_TEST(alsa_input_that_is_missing_is_named_and_the_sound_goes_on),
        INPUT_TEST(clip_plays_at_its_pitch_and_gives_way_without_a_click),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
