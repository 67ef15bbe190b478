/* `soundhole play` against a real JACK server. */
#include <glib.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>

#include "app/formats/audio/audio_file.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/scratch.h"
#include "tests/system/jack_probe.h"
#include "tests/system/jack_server.h"
#include "tests/system/live_checks.h"
#include "tests/system/patience.h"

#define LEFT "soundhole:out_left"
#define RIGHT "soundhole:out_right"
#define MIDI_IN "soundhole:midi_in"

static void start_server(int rate_hz, int period_frames)
{
    jack_server_start(rate_hz, period_frames);
    probe_open();
}

static int stop_all(__attribute__((unused)) void **state)
{
    player_abandon();
    probe_close();
    jack_server_stop(SIGTERM);
    return 0;
}

static double play_and_measure(int channel, int key, double pitch)
{
    double cents =
        cents_off(probe_hear(0, probe_send(NOTE_ON | channel, key, 100) + 0.02, 0.2), pitch);
    probe_send(NOTE_OFF | channel, key, 0);
    return cents;
}

static void wait_for_silence(void)
{
    WAIT_UNTIL(peak_of(probe_hear(0, probe_now_s(), 0.02)) == 0);
}

TEST(connects_itself_and_plays_in_tune_and_on_the_frame_at_every_rate)
{
    static const int PERIODS[] = {1024, 64, 256};
    for (size_t i = 0; i < COUNT_OF(TEST_RATES_HZ); i++) {
        const double rate_hz = TEST_RATES_HZ[i];
        start_server((int)rate_hz, PERIODS[i]);
        start_player(RINGING);
        assert_true(probe_is_connected(LEFT, "system:playback_1"));
        assert_true(probe_is_connected(RIGHT, "system:playback_2"));
        assert_false(probe_is_connected(PROBE_KEYS, MIDI_IN)); /* A program, not a device. */
        probe_attach();
        size_t first_delay = 0;
        for (int note = 0; note < 3; note++) {
            probe_send_at(probe_now_s() + 0.03 + 0.00037 * note, CONTROL, 1, 0);
            const double time_s = probe_send(NOTE_ON, 69, 100);
            const size_t delay = onset_frame(probe_hear(1, time_s, 0.01));
            first_delay = note == 0 ? delay : first_delay;
            assert_int_equal(delay, first_delay);
            assert_below((double)delay / rate_hz, 0.001);
            assert_near(cents_off(probe_hear(0, time_s + 0.02, 0.1), 69), 0, 0.1);
            probe_send(NOTE_OFF, 69, 0);
            wait_for_silence();
        }
        assert_status(player_stop(SIGTERM), 0);
        stop_all(NULL);
    }
}

TEST(held_note_plays_on_sample_for_sample_while_the_period_changes)
{
    start_server(48000, 1024);
    start_player(RINGING);
    probe_attach();
    const double start_s = probe_send(NOTE_ON, 57, 100);
    static const jack_nframes_t PERIODS[] = {2048, 512, 8192, 32, 1024};
    for (size_t i = 0; i < COUNT_OF(PERIODS); i++) {
        probe_wait_until(probe_now_s() + 0.1);
        assert_int_equal(jack_set_buffer_size(probe_client(), PERIODS[i]), 0);
    }
    const double length_s = probe_now_s() + 0.1 - start_s;
    Rig rig = rig_create(patch_with("string.decay=60"), 48000);
    rig_note(&rig, 0, 57, 100, 0);
    rig_play(&rig, length_s);
    assert_below(measure_error_db(probe_hear(0, start_s, length_s), &rig.left), -100);
    rig_destroy(&rig);
    assert_status(player_stop(SIGTERM), 0);
}

static void send_bend_range(int semitones)
{
    probe_send(CONTROL, 101, 0);
    probe_send(CONTROL, 100, 0);
    probe_send(CONTROL, 6, semitones);
}

static void survive_restart(int signal_number, int rate_hz)
{
    probe_send(NOTE_ON, 50, 100); /* Its note-off is never sent. */
    probe_close();
    jack_server_stop(signal_number);
    jack_server_start(rate_hz, 256);
    probe_open();
    const double back_s = clock_now_s(); /* Only now is there all that it was connected to. */
    WAIT_UNTIL(probe_is_connected(LEFT, PROBE_LEFT) && probe_is_connected(PROBE_KEYS, MIDI_IN) &&
               probe_is_connected(LEFT, "system:playback_1"));
    print_message("reconnected in %.2f s\n", clock_now_s() - back_s);
    assert_below(clock_now_s() - back_s, 2);
    assert_false(probe_is_connected(RIGHT, "system:playback_2"));

    wait_for_silence();
    g_autofree char *news = g_strdup_printf("The engine now runs at %d Hz", rate_hz);
    WAIT_UNTIL(rate_hz == 48000 || player_has_said(news));
    probe_send(BEND, 0, 0); /* Down by the range that was sent before, from the entry's own A. */
    assert_near(play_and_measure(0, 81, 81 - 12 + 12 * log2(450.0 / 440)), 0, 1);
}

/* The second entry is 39 cents sharp. */
#define TWO_ENTRIES                                                                                \
    "--set-list", two_entries(), "--set", "string.decay=60", "--set", "string.release=0.02"

static const char *two_entries(void)
{
    scratch_write("sharp.json", "{\"format\": 1, \"parameters\": {\"tuning.reference\": 450}}");
    return scratch_write("set.txt", "init\nsharp.json\n");
}

TEST(returns_with_its_connections_and_its_sound_after_the_server_has_died)
{
    start_server(48000, 256);
    start_player(TWO_ENTRIES);
    probe_attach();
    probe_stall(); /* JACK tells of a change at once, but shows it only from its next cycle. */
    assert_int_equal(jack_disconnect(probe_client(), RIGHT, "system:playback_2"), 0);
    clock_sleep(0.15);
    probe_resume();
    send_bend_range(12);
    probe_wait_until(probe_send(PROGRAM, 1, 0) + 1); /* A disconnection takes a moment to count. */

    survive_restart(SIGKILL, 48000);
    survive_restart(SIGTERM, 44100);
    survive_restart(SIGKILL, 96000);
    probe_send(PROGRAM, 0, 0);
    assert_near(play_and_measure(0, 81, 81 - 12), 0, 1);
    assert_status(player_stop(SIGTERM), 0);
}

TEST(unplugged_controller_is_released_and_plays_again_when_it_returns)
{
    start_server(48000, 256);
    probe_unplug_keys();
    start_player(RINGING);
    probe_connect(LEFT, PROBE_LEFT);
    for (int round = 0; round < 2; round++) {
        probe_plug_keys(true);
        WAIT_UNTIL(player_has_said("MIDI input connected: keys:out") > (size_t)round);
        probe_send(CONTROL, 64, 127);
        const double time_s = probe_send(NOTE_ON, 64, 100);
        assert_near(cents_off(probe_hear(0, time_s + 0.02, 0.2), 64), 0, 0.1);
        probe_unplug_keys();
        WAIT_UNTIL(player_has_said("MIDI input disconnected") > (size_t)round);
        assert_true(peak_of(probe_hear(0, probe_now_s() + 0.3, 0.05)) == 0);
    }
    assert_status(player_stop(SIGTERM), 0);
}

TEST(mono_speaker_gets_both_channels_at_their_own_level_and_no_other_card_gets_any)
{
    jack_server_start_with_speakers(48000, 256, 1);
    probe_open();
    probe_add_port("other_card", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput | JackPortIsPhysical);
    start_player(RINGING);
    WAIT_UNTIL(probe_is_connected(LEFT, "system:playback_1"));
    assert_false(probe_is_connected(RIGHT, "ears:other_card"));
    assert_true(probe_is_connected(RIGHT, "system:playback_1"));
    assert_status(player_stop(SIGTERM), 0);

    start_player(RINGING, "--audio", "jack", "--device", PROBE_LEFT);
    probe_connect(PROBE_KEYS, MIDI_IN);
    probe_wait_until(probe_now_s() + 0.1);
    Rig rig = rig_create(patch_with("string.decay=60"), 48000);
    rig_note(&rig, 0, 57, 100, 0);
    rig_play(&rig, 0.2);
    assert_below(measure_error_db(probe_hear(0, probe_send(NOTE_ON, 57, 100), 0.2), &rig.left),
                 -100);
    rig_destroy(&rig);
    assert_status(player_stop(SIGTERM), 0);
}

TEST(card_whose_ports_come_one_by_one_is_not_left_in_mono)
{
    start_server(48000, 256);
    start_player(RINGING, "--audio", "jack", "--device", "late");
    probe_add_port("late_1", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput);
    WAIT_UNTIL(probe_is_connected(RIGHT, "ears:late_1"));
    probe_add_port("late_2", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput);
    WAIT_UNTIL(probe_is_connected(RIGHT, "ears:late_2") &&
               !probe_is_connected(RIGHT, "ears:late_1"));
    assert_true(probe_is_connected(LEFT, "ears:late_1"));
    assert_status(player_stop(SIGTERM), 0);
}

static bool complains_of_its_priority(void)
{
    start_player(RINGING, "--audio", "jack", "--device", "nowhere");
    WAIT_UNTIL(player_has_said("The outputs are not connected")); /* The last of the hints. */
    return strstr(player_stop(SIGTERM)->err, "without realtime priority");
}

TEST(says_that_it_lacks_realtime_priority_only_if_it_does)
{
    jack_server_start(48000, 1024);
    assert_true(complains_of_its_priority());
    jack_server_start_realtime(48000, 1024);
    assert_false(complains_of_its_priority());
}

static int entry_that_sounds(void)
{
    return play_and_measure(0, 69, 69) > 20;
}

TEST(tripleplay_is_heard_once_and_leaves_the_set_list_alone_as_it_starts)
{
    start_server(48000, 256);
    probe_unplug_keys();
    probe_add_port("TriplePlay TP Control", JACK_DEFAULT_MIDI_TYPE,
                   JackPortIsOutput | JackPortIsPhysical);
    probe_plug_keys(true);
    start_player(TWO_ENTRIES);
    probe_connect(LEFT, PROBE_LEFT);
    WAIT_UNTIL(probe_is_connected(PROBE_KEYS, MIDI_IN));
    assert_int_equal(player_has_said("TP Control"), 0);
    probe_send(PROGRAM, 1, 0);
    assert_int_equal(entry_that_sounds(), 1);

    probe_unplug_keys();
    WAIT_UNTIL(player_has_said("MIDI input disconnected"));
    probe_plug_keys(true);
    WAIT_UNTIL(probe_is_connected(PROBE_KEYS, MIDI_IN));
    probe_send(PROGRAM, 0, 0);
    assert_int_equal(entry_that_sounds(), 1);
    probe_send(PROGRAM, 0, 0); /* Now it is the player's. */
    assert_int_equal(entry_that_sounds(), 0);
    assert_status(player_stop(SIGTERM), 0);
}

TEST(flood_at_ten_times_a_cables_rate_loses_no_note_off)
{
    enum {
        MESSAGES_PER_S = 10 * 31250 / 10 / 3
    };
    start_server(48000, 4096);
    start_player(RINGING);
    probe_attach();
    const double start_s = probe_now_s() + 0.1;
    /* Each key is played once, so that no later note-off can make up for a lost one. */
    for (int i = 0; i < 16 * 100 * 6; i++) {
        const int note = i / 6;
        static const int KINDS[] = {NOTE_ON, BEND, BEND, BEND, BEND, NOTE_OFF};
        probe_send_at(start_s + (double)i / MESSAGES_PER_S, KINDS[i % 6] | note % 16,
                      21 + note / 16, 64);
    }
    const double end_s = probe_send(CONTROL, 1, 0);
    assert_above(peak_of(probe_hear(0, start_s, end_s - start_s)), 0.01);
    assert_true(peak_of(probe_hear(0, end_s + 0.3, 0.05)) == 0);
    assert_status(player_stop(SIGTERM), 0);
}

TEST(signals_fade_out_and_exit_0)
{
    static const int SIGNALS[] = {SIGINT, SIGTERM};
    start_server(48000, 256);
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++) {
        start_player(RINGING);
        probe_attach();
        const double start_s = probe_send(NOTE_ON, 69, 100);
        const double level = peak_of(probe_hear(0, start_s + 0.05, 0.05));
        assert_status(player_stop(SIGNALS[i]), 0);
        const Signal *sound = probe_hear(0, start_s, probe_now_s() + 0.02 - start_s);
        size_t end = sound->length;
        while (end > 0 && sound->samples[end - 1] == 0) {
            end--;
        }
        assert_below(measure_peak(sound, (double)end / 48000 - 0.005, 0.005), level / 50);
        assert_above(measure_peak(sound, (double)end / 48000 - 0.05, 0.005), level / 50);
    }
}

TEST(exits_even_if_the_server_has_frozen)
{
    jack_server_start(48000, 1024);
    start_player(RINGING);
    jack_server_freeze();
    assert_status(player_stop(SIGTERM), 0);
}

static AudioFile read_audio(const char *path)
{
    AudioFile file;
    Error error;
    if (!audio_file_read(path, &file, &error)) {
        fail_msg("%s", error.message);
    }
    return file;
}

static Signal from_its_onset(const Signal *sound)
{
    size_t onset = onset_frame(sound);
    return signal_slice(sound, onset, sound->length - onset);
}

TEST(file_plays_as_it_renders_and_ends_with_its_tail)
{
    const char *wav = scratch_path("rendered.wav");
    assert_status(run_soundhole("render", two_note_file(), "-o", wav, "--format", "float",
                                "--preset", "init"),
                  0);
    start_server(48000, 256);
    start_player(two_note_file(), "--preset", "init", "--audio", "jack", "--device", "ears");
    assert_status(player_stop(0), 0);

    AudioFile file = read_audio(wav);
    Signal rendered = from_its_onset(&file.channels[1]);
    Signal played = from_its_onset(probe_hear(1, 0, probe_now_s() + 0.5));
    assert_true(played.length >= rendered.length);
    assert_below(measure_error_db(&played, &rendered), -80);
    signal_free(&played);
    signal_free(&rendered);
    audio_file_free(&file);
}

TEST(each_string_has_an_output_of_its_own)
{
    start_server(48000, 256);
    start_player(RINGING, "--string-outputs", "--controller", "guitar", "--no-connect");
    assert_false(probe_is_connected(LEFT, "system:playback_1"));
    probe_connect("soundhole:string_1", PROBE_LEFT);
    probe_connect("soundhole:string_5", PROBE_RIGHT);
    probe_connect(PROBE_KEYS, MIDI_IN);
    const double first_s = probe_send(NOTE_ON | 4, 52, 100);
    assert_near(cents_off(probe_hear(1, first_s + 0.02, 0.3), 52), 0, 0.1);
    assert_true(peak_of(probe_hear(0, first_s, 0.3)) == 0);
    assert_near(play_and_measure(0, 69, 69), 0, 0.1);
    assert_status(player_stop(SIGTERM), 0);
}

static off_t size_of(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size : 0;
}

TEST(recording_is_playable_after_a_kill)
{
    const char *path = scratch_path("take.wav");
    start_server(48000, 256);
    start_player(RINGING, "--record", path);
    probe_attach();
    WAIT_UNTIL(size_of(path) > 1000);
    probe_send(NOTE_ON, 69, 100);
    const off_t one_second = 48000 * 2 * 3;
    const off_t size = size_of(path);
    WAIT_UNTIL(size_of(path) > size + one_second);
    probe_close();
    jack_server_stop(SIGKILL); /* It would wait for its dead client. */
    assert_status(player_stop(SIGKILL), 128 + SIGKILL);

    AudioFile file = read_audio(path);
    Signal note = from_its_onset(&file.channels[0]);
    assert_near(cents_off(&note, 69), 0, 0.1);
    signal_free(&note);
    audio_file_free(&file);
}

TEST(lists_the_servers_ports)
{
    start_server(48000, 1024);
    const Outcome *outcome = run_soundhole("list", "devices", "--json");
    assert_status(outcome, 0);
    assert_contains(outcome->out,
                    "\"kind\": \"audio\", \"driver\": \"jack\", \"name\": \"system:playback_1\"");
    assert_contains(outcome->out,
                    "\"kind\": \"midi\", \"driver\": \"jack\", \"name\": \"keys:out\"");
}

TEST(says_that_there_is_no_server_and_starts_none)
{
    jack_server_reserve();
    const Outcome *outcome = run_soundhole("play", "--no-window", "--audio", "jack");
    assert_status(outcome, 1);
    assert_contains(outcome->err, "no JACK server is running");
    assert_false(probe_finds_server());
}

int main(int argc, char **argv)
{
#define LIVE_TEST(name) cmocka_unit_test_teardown(name, stop_all)
    const struct CMUnitTest tests[] = {
        LIVE_TEST(connects_itself_and_plays_in_tune_and_on_the_frame_at_every_rate),
        LIVE_TEST(held_note_plays_on_sample_for_sample_while_the_period_changes),
        LIVE_TEST(returns_with_its_connections_and_its_sound_after_the_server_has_died),
        LIVE_TEST(unplugged_controller_is_released_and_plays_again_when_it_returns),
        LIVE_TEST(mono_speaker_gets_both_channels_at_their_own_level_and_no_other_card_gets_any),
        LIVE_TEST(card_whose_ports_come_one_by_one_is_not_left_in_mono),
        LIVE_TEST(says_that_it_lacks_realtime_priority_only_if_it_does),
        LIVE_TEST(tripleplay_is_heard_once_and_leaves_the_set_list_alone_as_it_starts),
        LIVE_TEST(flood_at_ten_times_a_cables_rate_loses_no_note_off),
        LIVE_TEST(signals_fade_out_and_exit_0),
        LIVE_TEST(exits_even_if_the_server_has_frozen),
        LIVE_TEST(file_plays_as_it_renders_and_ends_with_its_tail),
        LIVE_TEST(each_string_has_an_output_of_its_own),
        LIVE_TEST(recording_is_playable_after_a_kill),
        LIVE_TEST(lists_the_servers_ports),
        LIVE_TEST(says_that_there_is_no_server_and_starts_none),
    };
    if (argc > 1) {
        cmocka_set_test_filter(argv[1]);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
