/* The LV2 instrument in a real host, on a real JACK server. */
#include <fcntl.h>
#include <glib.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/scratch.h"
#include "tests/system/jack_probe.h"
#include "tests/system/jack_server.h"
#include "tests/system/live_checks.h"
#include "tests/system/patience.h"

#define STATE                                                                                      \
    "<> a <http://lv2plug.in/ns/ext/presets#Preset> ;\n"                                           \
    "<http://lv2plug.in/ns/lv2core#appliesTo> <urn:soundhole:instrument> ;\n"                      \
    "<http://lv2plug.in/ns/ext/state#state> [ <urn:soundhole:preset> '{}' ;\n"                     \
    "<urn:soundhole:knobs> '{}' ] ."

static Process jalv;
static int prompt; /* It ends with its input. */

static void start_jalv(const char *control)
{
    const char *pipe = scratch_path(control);
    assert_int_equal(mkfifo(pipe, 0600), 0);
    prompt = open(pipe, O_RDWR | O_CLOEXEC);
    jalv = process_start(ARGV("sh", "-c", "exec jalv \"$@\" <\"$0\"", pipe, "-n", "soundhole", "-x",
                              "-c", "tuning_capo=2", "-c", control, "-l",
                              scratch_write("project/state.ttl", STATE)));
    probe_attach();
}

static void stop_jalv(void)
{
    close(prompt);
    assert_status(process_wait(jalv, PATIENCE_S), 0);
}

/* Plays a note, which must be in tune, and gives the share of its energy that lies in its steps. */
static double brightness_db(void)
{
    const Signal *sound = probe_hear(0, probe_send(NOTE_ON, 57, 100) + 0.02, 0.2);
    assert_near(cents_off(sound, 59), 0, 0.5);
    double steps = 0;
    for (size_t n = 1; n < sound->length; n++) {
        steps += pow(sound->samples[n] - sound->samples[n - 1], 2);
    }
    const double share = steps / signal_energy(sound);
    probe_send(NOTE_OFF, 57, 0);
    return 10 * log10(share);
}

TEST(jalv_opens_a_project_plays_in_tune_and_gets_new_tables_from_its_worker)
{
    g_autofree char *program = g_find_program_in_path("jalv");
    if (!program) {
        skip();
    }
    g_autofree char *bundles = g_path_get_dirname(SOUNDHOLE_BUNDLE);
    g_setenv("LV2_PATH", bundles, true);
    jack_server_start(44100, 256);
    probe_open();
    start_jalv("pluck_tone=10000");
    const double bright_db = brightness_db();
    stop_jalv();
    start_jalv("pluck_tone=20");
    WAIT_UNTIL(brightness_db() < bright_db - 6);
    stop_jalv();
    probe_close();
    jack_server_stop(SIGTERM);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jalv_opens_a_project_plays_in_tune_and_gets_new_tables_from_its_worker),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
