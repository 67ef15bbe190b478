/* The whole flow in the real window: a JACK client plays a real guitar into the input, and what
 * comes of it is played and compared. */
#include <glob.h>
#include <signal.h>
#include <stdlib.h>

#include "app/formats/audio/audio_file.h"
#include "engine/base/units.h"
#include "engine/fitting/notes/distance.h"
#include "engine/fitting/signals/channel_mix.h"
#include "engine/fitting/signals/resample.h"
#include "tests/support/bodies.h"
#include "tests/support/measure.h"
#include "tests/support/scratch.h"
#include "tests/system/display.h"
#include "tests/system/jack_probe.h"
#include "tests/system/jack_server.h"
#include "tests/system/live_checks.h"
#include "tests/system/microphone.h"
#include "tests/system/patience.h"
#include "ui/kit/style.h"

#define IN_LEFT "soundhole:in_left"

enum {
    RATE_HZ = 48000,
    /* On the marks of the guide's neck. */
    OPEN_STRINGS_X = 238,
    A_STRING_Y = 378,
    KNOCKS_X = 1066,
    FIRST_KNOCK_Y = 284,
};

static Process program;

static int stop_all(__attribute__((unused)) void **state)
{
    if (program.pid) {
        kill(program.pid, SIGTERM);
        print_message("%s", process_wait(program, PATIENCE_S)->err);
    }
    microphone_unplug();
    desktop_stop();
    return 0;
}

static Signal recorded(const char *name, double length_s)
{
    AudioFile file;
    Error error;
    assert_true(audio_file_read(test_data(name), &file, &error));
    Signal mono = channels_to_mono(file.channels, file.channel_count);
    Signal resampled = sound_resample(&mono, RATE_HZ);
    Signal sound = signal_silent((size_t)(length_s * RATE_HZ), RATE_HZ);
    add_signal(&sound, &resampled, 0, 0.5 / peak_of(&resampled));
    signal_fade_out(&sound, RATE_HZ / 20);
    signal_free(&resampled);
    signal_free(&mono);
    audio_file_free(&file);
    return sound;
}

static void play_into_it(Signal sound)
{
    microphone_play(&sound);
    signal_free(&sound);
}

static bool title_has(const char *name)
{
    const char *found = xdotool("search --onlyvisible --name %s", name);
    return found && *found;
}

static bool is_marked(int x, int y)
{
    return display_pixel(x, y) == color_pixel(COLOR_ACCENT);
}

static bool is_silent(void)
{
    return peak_of(probe_hear(0, probe_now_s(), 0.05)) < 1e-5;
}

/* From its start. */
static Signal heard_after(const char *keys)
{
    WAIT_UNTIL(is_silent());
    const double start_s = probe_now_s();
    xdotool("%s", keys);
    WAIT_UNTIL(!is_silent());
    return signal_copy(probe_hear(0, start_s, probe_now_s() - start_s + 1.6));
}

static double distance_db(const Signal *a, const Signal *b)
{
    NotePicture pictures[2];
    return note_distance_db(a, b, &pictures[0], &pictures[1]);
}

static void record(void)
{
    assert_null(jack_port_by_name(probe_client(), IN_LEFT));
    xdotool("key ctrl+n");
    WAIT_UNTIL(probe_is_connected(MICROPHONE_PORT, IN_LEFT));
    assert_false(is_marked(KNOCKS_X, FIRST_KNOCK_Y) || is_marked(OPEN_STRINGS_X, A_STRING_Y));
    play_into_it(recorded("bodies/classical-guitar/gtrbody.wav", 0.8));
    play_into_it(recorded("notes/nylon/045.flac", 2.1));
    play_into_it(recorded("notes/nylon/059.flac", 1.5));
    WAIT_UNTIL(is_marked(KNOCKS_X, FIRST_KNOCK_Y) && is_marked(OPEN_STRINGS_X, A_STRING_Y));
    assert_true(peak_of(probe_hear(0, 0, probe_now_s())) == 0);
    xdotool("key Return");
    WAIT_UNTIL(!jack_port_by_name(probe_client(), IN_LEFT));
    glob_t found;
    assert_int_equal(glob(scratch_path("home/soundhole-take-*.wav"), 0, NULL, &found), 0);
    globfree(&found);
    WAIT_UNTIL(title_has("instrument"));
}

TEST(a_real_guitar_is_recorded_played_and_compared)
{
    Signal real = recorded("notes/nylon/045.flac", 1.5);
    display_start();
    jack_server_start(RATE_HZ, 1024);
    probe_open();
    microphone_plug();
    program = start_soundhole("play", "--preset", "init", "--input", "microphone");
    WAIT_UNTIL(title_has("Soundhole"));
    xdotool("search --onlyvisible --name Soundhole mousemove 460 4 windowfocus --sync");
    probe_attach();
    record();

    xdotool("key z");
    Signal played = heard_after("keydown h");
    xdotool("keyup h");
    Signal recording = heard_after("key space");
    Signal model = heard_after("key space");
    print_message("From the real note: played %.1f dB, the recording %.1f dB, the model %.1f dB\n",
                  distance_db(&real, &played), distance_db(&real, &recording),
                  distance_db(&real, &model));
    assert_below(distance_db(&real, &played), 3);
    assert_below(distance_db(&real, &recording), 0.4);
    assert_near(distance_db(&real, &model), 1.2, 0.8);
    assert_near(power_to_db(signal_energy(&model) / signal_energy(&recording)), 0, 1);
    signal_free(&model);
    signal_free(&recording);
    signal_free(&played);
    signal_free(&real);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_real_guitar_is_recorded_played_and_compared, stop_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
