/* A guitarist's evening in the real window under Xvfb, with a JACK client as the guitar. */
#include <jack/midiport.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "app/audio/jack_client.h"
#include "engine/base/units.h"
#include "engine/midi/messages.h"
#include "tests/support/measure.h"
#include "tests/support/scratch.h"
#include "tests/system/display.h"
#include "tests/system/jack_probe.h"
#include "tests/system/jack_server.h"
#include "tests/system/live_checks.h"
#include "tests/system/patience.h"
#include "ui/kit/style.h"
#include "ui/model/state.h"

/* The guitar has its lowest string on channel 3, bends over 24 semitones, and has a weak high E. */
enum {
    HIGH_E = 7,
    B_STRING = 6,
    PEDAL_BOARD = 15,
    SWITCH = 80,
    WHOLE_TONE_UP = MIDI_WIDE_CENTER + MIDI_WIDE_CENTER / 12,
};

static const char PLAYER[] = "config/soundhole/player.json";

static Process program;
static long window;
static jack_client_t *second;
static _Atomic(jack_port_t *) second_port;
static _Atomic uint32_t second_message;

/* The guitar is a device, which is connected without anybody's help. */
static void start_evening(const char *const *argv)
{
    jack_server_start(48000, 256);
    probe_open();
    probe_unplug_keys();
    probe_plug_keys(true);
    program = process_start(argv);
    WAIT_UNTIL((window = display_find_window()));
    xdotool("windowfocus --sync %ld", window);
    WAIT_UNTIL(probe_is_connected(PROBE_KEYS, "soundhole:midi_in"));
    probe_attach();
}

/* A server that waits for its clients would hang on a killed one, so it goes too. */
static void end_evening(int signal_number)
{
    if (second) {
        jack_client_close(g_steal_pointer(&second));
    }
    probe_close();
    if (program.pid) {
        kill(program.pid, signal_number);
        process_wait(program, PATIENCE_S);
        program.pid = 0;
    }
    jack_server_stop(signal_number);
}

static int stop_all(G_GNUC_UNUSED void **state)
{
    end_evening(SIGTERM);
    display_stop();
    remove(scratch_path(PLAYER));
    return 0;
}

static bool title_is(const char *title)
{
    const char *found = xdotool("getwindowname %ld", window);
    return found && g_str_has_prefix(found, title);
}

static void click(int x, int y)
{
    xdotool("mousemove %d %d click 1", x, y);
}

static void show_page(Page page)
{
    xdotool("key F%d", VIEW_SET_UP + 1);
    click(70, 80 + 40 * (int)page);
}

static void press_switch(void)
{
    probe_send(CONTROL | PEDAL_BOARD, SWITCH, MIDI_MAX);
    probe_send(CONTROL | PEDAL_BOARD, SWITCH, 0);
}

static void bend(int channel, int wheel)
{
    probe_send(MIDI_BEND | channel, wheel % MIDI_VALUES, wheel / MIDI_VALUES);
}

/* Plays E4, bent by a whole tone, and checks its pitch. */
static double level_of(int channel, int velocity, double pitch)
{
    WAIT_UNTIL(peak_of(probe_hear(0, probe_now_s(), 0.02)) == 0);
    bend(channel, WHOLE_TONE_UP);
    const Signal *sound = probe_hear(0, probe_send(NOTE_ON | channel, 64, velocity) + 0.05, 0.25);
    assert_near(cents_off(sound, pitch), 0, 2);
    const double level_db = measure_rms_db(sound, 0, 0.25);
    probe_send(NOTE_ON | channel, 64, 0);
    return level_db;
}

static void calibrate(void)
{
    show_page(PAGE_CONTROLLER);
    click(1200, 75);
    WAIT_UNTIL(display_pixel(322, 206) == color_pixel(COLOR_ACCENT));
    for (int string = 0; string < GUITAR_STRINGS; string++) {
        probe_send(NOTE_ON | (HIGH_E - string), guitar_notes[string], string == 0 ? 50 : 100);
        probe_send(NOTE_ON | (HIGH_E - string), guitar_notes[string], 0);
    }
    WAIT_UNTIL(display_pixel(322, 250) == color_pixel(COLOR_ACCENT));
    probe_send(NOTE_ON | B_STRING, 64, 100);
    bend(B_STRING, WHOLE_TONE_UP - 30);
    probe_send(NOTE_ON | B_STRING, 64, 0);
    WAIT_UNTIL(display_pixel(322, 250) == color_pixel(COLOR_SECOND));
    xdotool("key Return");
    WAIT_UNTIL(scratch_has_text(PLAYER, "My guitar"));
}

/* Verse, and Chorus with a capo. Own presets come first in the menu, and it goes by their letters.
 */
static void build_set(void)
{
    show_page(PAGE_SET_LIST);
    xdotool("mousemove 1220 75 click 1 key v Return");
    WAIT_UNTIL(scratch_has_text("data/soundhole/set-lists/My set.json", "verse"));
    xdotool("mousemove 1220 75 click 1 key c Return");
    xdotool("mousemove 940 171 click 1 key 2 Return");
    WAIT_UNTIL(scratch_has_text("data/soundhole/set-lists/My set.json", "\"capo\": 2"));
}

TEST(calibrated_and_stepped_through_by_foot_it_is_all_there_after_a_kill)
{
    scratch_write("data/soundhole/presets/verse.json",
                  "{\"parameters\": {\"string.release\": 0.02, \"output.gain\": -6}}");
    scratch_write("data/soundhole/presets/chorus.json",
                  "{\"parameters\": {\"string.release\": 0.02}}");
    display_start();
    start_evening(ARGV(SOUNDHOLE_PROGRAM, "play", "--preset", "verse"));
    calibrate();
    show_page(PAGE_PEDALS);
    click(480, 122);
    WAIT_UNTIL(
        (press_switch(), scratch_has_text("config/soundhole/mappings/My guitar.json", "next")));
    build_set();

    press_switch();
    assert_near(level_of(HIGH_E, 50, 66), level_of(B_STRING, 100, 66), 0.5);
    press_switch();
    WAIT_UNTIL(title_is("chorus - "));
    const double full_db = level_of(HIGH_E, 50, 68);
    xdotool("mousemove 890 780 click --repeat 2 --delay 1 1 key minus 1 0 Return");
    WAIT_UNTIL(scratch_has_text(PLAYER, "\"master.volume\": -10") &&
               scratch_has_text(PLAYER, "\"entry\": 2"));
    end_evening(SIGKILL);

    start_evening(ARGV(SOUNDHOLE_PROGRAM));
    WAIT_UNTIL(title_is("chorus - "));
    assert_near(level_of(HIGH_E, 50, 68), full_db - 10, 0.1);
    xdotool("key Prior");
    WAIT_UNTIL(title_is("verse - "));
    press_switch();
    WAIT_UNTIL(title_is("chorus - "));
    end_evening(SIGTERM);

    start_evening(ARGV(SOUNDHOLE_PROGRAM, "play", "--controller", "keyboard", "--preset", "chorus",
                       "--volume", "0"));
    assert_near(level_of(HIGH_E, 100, 64 + 2.0 / 12), full_db, 1);
}

static int play_second(jack_nframes_t frames, G_GNUC_UNUSED void *context)
{
    if (second_port) {
        void *buffer = jack_port_get_buffer(second_port, frames);
        jack_midi_clear_buffer(buffer);
        const uint32_t message = atomic_exchange(&second_message, 0);
        if (message) {
            jack_midi_event_write(buffer, 0,
                                  (const uint8_t[]){message >> 16, message >> 8, message}, 3);
        }
    }
    return 0;
}

static void second_sends(int status, int first, int other)
{
    second_message = (uint32_t)(status << 16 | first << 8 | other);
    WAIT_UNTIL(second_message == 0);
}

static bool sounds(double pitch)
{
    const Signal *sound = probe_hear(0, probe_now_s() + 0.05, 0.25);
    const Partial found = measure_strongest(sound, pitch_to_hz(pitch), 0.5, 0, 0.25);
    return found.amplitude > 1e-3 &&
           fabs(cents_between(found.frequency_hz, pitch_to_hz(pitch))) < 2;
}

TEST(two_controllers_keep_apart_and_devices_change_while_it_plays)
{
    setenv("ALSA_CONFIG_PATH", scratch_write("alsa.conf", "pcm.default { type null }\n"), true);
    display_start();
    start_evening(ARGV(SOUNDHOLE_PROGRAM, "play", RINGING));
    WAIT_UNTIL((second = jack_join("second", &(Error){""})));
    jack_set_process_callback(second, play_second, NULL);
    assert_int_equal(jack_activate(second), 0);
    second_port = jack_port_register(second, "out", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
    probe_connect("second:out", "soundhole:midi_in");
    WAIT_UNTIL(probe_is_connected("second:out", "soundhole:controller_2"));
    probe_send(NOTE_ON, 60, 100);
    second_sends(MIDI_BEND, 0, 0);
    second_sends(NOTE_ON, 69, 100);
    assert_true(sounds(60) && sounds(67));

    show_page(PAGE_DEVICES);
    click(900, 228); /* The second input's tick. */
    WAIT_UNTIL(!probe_is_connected("second:out", "soundhole:midi_in") && !sounds(67));
    assert_true(sounds(60));
    xdotool("mousemove 400 231 click 1 key Down Return");
    WAIT_UNTIL(jack_get_buffer_size(probe_client()) == 512 && sounds(60));
    WAIT_UNTIL(scratch_has_text(PLAYER, "\"period\": 512") &&
               scratch_has_text(PLAYER, "[\"keys:out\"]"));

    click(600, 117); /* ALSA, and back to JACK. */
    WAIT_UNTIL(!jack_port_by_name(probe_client(), "soundhole:midi_in"));
    click(460, 117);
    probe_attach();
    /* The ports are back a moment before the sound fades in. */
    WAIT_UNTIL((probe_send(NOTE_ON, 62, 100), sounds(62)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(
            calibrated_and_stepped_through_by_foot_it_is_all_there_after_a_kill, stop_all),
        cmocka_unit_test_teardown(two_controllers_keep_apart_and_devices_change_while_it_plays,
                                  stop_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
