/* The JACK and MIDI threads at work together, for the thread sanitizer, which fails the player's
 * exit if they race. The player is this program again, with a scripted back end in the place of the
 * kernel's sequencer. */
#include <signal.h>
#include <string.h>

#include "app/commands/commands.h"
#include "app/midi/midi_driver.h"
#include "app/window/take_recorder.h"
#include "engine/base/units.h"
#include "tests/support/measure.h"
#include "tests/support/scratch.h"
#include "tests/system/jack_probe.h"
#include "tests/system/jack_server.h"
#include "tests/system/live_checks.h"
#include "tests/system/own_session.h"
#include "tests/system/patience.h"

/* A controller that holds A5 for a while, wiggles a wheel, and is unplugged, over and over. */
enum {
    PLUGGED_ROUNDS = 400,
    ROUNDS = 700,
};

static unsigned round_number;

static void *open_cable(MidiInput *input, __attribute__((unused)) Error *error)
{
    return input;
}

static void close_cable(__attribute__((unused)) void *input)
{
}

static bool read_cable(void *input)
{
    clock_sleep(0.001);
    round_number = (round_number + 1) % ROUNDS;
    if (round_number == PLUGGED_ROUNDS) {
        midi_input_lose(input, 0);
    } else if (round_number < PLUGGED_ROUNDS) {
        const uint8_t note[] = {NOTE_ON, 81, 100};
        const uint8_t wheel[] = {BEND | 1, 0, round_number % 128};
        midi_input_receive(input, 0, round_number == 1 ? note : wheel, 3, clock_now_s());
    }
    return round_number == 0 || round_number == PLUGGED_ROUNDS;
}

static void connect_cable(void *input)
{
    if (round_number < PLUGGED_ROUNDS) {
        midi_input_name_device(input, "cable", "cable");
    }
}

/* The linker takes this one, and leaves out the library's. */
const MidiDriver ALSA_MIDI_DRIVER = {
    .open = open_cable, .close = close_cable, .read = read_cable, .connect = connect_cable};

static int stop_all(__attribute__((unused)) void **state)
{
    player_abandon();
    probe_close();
    jack_server_stop(SIGTERM);
    return 0;
}

static bool hears(int key)
{
    const Signal *sound = probe_hear(0, probe_now_s(), 0.1);
    return measure_partial(sound, pitch_to_hz(key), 0, 0.09).amplitude > 0.003;
}

static void play_from_both_sides(void)
{
    probe_open();
    probe_attach();
    WAIT_UNTIL(hears(81));
    WAIT_UNTIL(probe_send(NOTE_ON | 2, 62, 100) && hears(62));
    probe_unplug_keys();
    WAIT_UNTIL(!hears(62));
    probe_close();
}

TEST(both_kinds_of_midi_play_through_hot_plugs_and_a_new_server)
{
    jack_server_start(48000, 1024);
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    player_start(ARGV(program, "play", "--no-window", "--audio", "jack", RINGING));
    play_from_both_sides();
    jack_server_start(44100, 1024);
    play_from_both_sides();
    WAIT_UNTIL(player_has_said("MIDI input disconnected: cable") &&
               player_has_said("The engine now runs"));
    assert_status(player_stop(SIGTERM), 0);
}

/* With no probe: the sanitizer cannot see how a server orders two clients of one process. */
TEST(takes_and_clips_come_and_go_while_either_driver_plays)
{
    static TakeView view;
    const AudioSettings drivers[] = {{.choice = AUDIO_JACK},
                                     {.choice = AUDIO_ALSA, .device = "null"}};
    Signal clip = signal_silent(4800, 48000);
    jack_server_start(48000, 1024);
    for (size_t i = 0; i < COUNT_OF(drivers); i++) {
        Session *session = own_session_start(drivers[i]);
        for (int round = 0; round < 2; round++) {
            TakeRecorder *recorder =
                take_recorder_start(session_input(session), scratch_path("take.wav"));
            WAIT_UNTIL((session_play_clip(session, &clip), take_recorder_look(recorder, &view),
                        view.length_s > 0.3 || view.has_ended));
            take_recorder_stop(recorder, &view);
            assert_false(view.has_ended);
            WAIT_UNTIL(!*own_session_status(session)->audio.input.source);
        }
        session_stop(session);
    }
    signal_free(&clip);
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "play") == 0) {
        return command_play(argc - 1, argv + 1);
    }
    setenv("SOUNDHOLE_ASSETS", SOUNDHOLE_SOURCE "/assets", true);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(both_kinds_of_midi_play_through_hot_plugs_and_a_new_server,
                                  stop_all),
        cmocka_unit_test_teardown(takes_and_clips_come_and_go_while_either_driver_plays, stop_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
