/* `soundhole play` against a PipeWire server of the test's own. The probe runs under pw-jack; the
 * program has to find its own way there. PipeWire never waits for a client, so on a loaded machine
 * a message can be lost: each is sent until it has had its effect. */
#include <glib.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/formats/audio/audio_file.h"
#include "tests/support/scratch.h"
#include "tests/system/jack_probe.h"
#include "tests/system/live_checks.h"
#include "tests/system/own_session.h"
#include "tests/system/patience.h"

static const char CONFIGURATION[] =
    "context.properties = { core.daemon = true  core.name = pipewire-0  support.dbus = false\n"
    "    default.clock.quantum = 1024  default.clock.allowed-rates = [ 44100 48000 96000 ] }\n"
    "context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert\n"
    "    support.* = support/libspa-support }\n"
    "context.modules = [ { name = libpipewire-module-protocol-native }\n"
    "    { name = libpipewire-module-metadata } { name = libpipewire-module-spa-node-factory }\n"
    "    { name = libpipewire-module-client-node } { name = libpipewire-module-access }\n"
    "    { name = libpipewire-module-adapter } { name = libpipewire-module-link-factory } ]\n"
    "context.objects = [ { factory = spa-node-factory  args = { node.name = Dummy-Driver\n"
    "        factory.name = support.node.driver  node.group = pipewire.dummy\n"
    "        priority.driver = 20000 } }\n"
    "    { factory = adapter  args = { factory.name = support.null-audio-sink  node.name = amp\n"
    "        media.class = Audio/Sink  audio.position = [ FL FR ]  port.physical = true\n"
    "        adapter.auto-port-config = { mode = dsp  position = preserve } } } ]\n";

static Process server;

static void start_server(void)
{
    server = process_start(ARGV("pipewire", "-c", scratch_write("server.conf", CONFIGURATION)));
    WAIT_UNTIL(probe_finds_server());
}

static void stop_server(int signal_number)
{
    probe_close();
    kill(server.pid, signal_number);
    process_wait(server, PATIENCE_S);
}

static int start_all(__attribute__((unused)) void **state)
{
    start_server();
    return 0;
}

static int stop_all(__attribute__((unused)) void **state)
{
    player_abandon();
    stop_server(SIGTERM);
    return 0;
}

static bool sounds_after(int status, int key, int velocity)
{
    return peak_of(probe_hear(0, probe_send(status, key, velocity) + 0.1, 0.1)) > 0;
}

/* The probe's recording is labelled with the rate at which it began. */
static double cents_off_now(double pitch)
{
    Signal sound = *probe_hear(0, probe_now_s() + 0.1, 0.4);
    sound.rate_hz = jack_get_sample_rate(probe_client());
    return cents_off(&sound, pitch);
}

static void set(const char *setting, const char *value)
{
    assert_status(process_run(ARGV("pw-metadata", "-n", "settings", "0", setting, value)), 0);
}

static void force(const char *setting, const char *value, const char *announcement)
{
    set(setting, value);
    WAIT_UNTIL(player_has_said(announcement));
}

TEST(asks_for_a_short_period_and_finds_the_speakers)
{
    start_player(RINGING);
    WAIT_UNTIL(player_has_said("through PipeWire to amp at 48000 Hz, 128 frames"));
    assert_status(player_stop(SIGTERM), 0);

    setenv("PIPEWIRE_LATENCY", "512/48000", true);
    start_player(RINGING);
    unsetenv("PIPEWIRE_LATENCY");
    WAIT_UNTIL(player_has_said("512 frames"));
    assert_status(player_stop(SIGINT), 0);
}

TEST(pattern_keeps_its_own_tempo_until_the_transport_rolls)
{
    probe_open();
    Session *session = own_session_start((AudioSettings){.choice = AUDIO_JACK});
    own_session_start_pattern(session);
    WAIT_UNTIL(own_session_status(session)->hand.step > 0);
    assert_int_equal(own_session_status(session)->hand.leader, LEADER_SELF);
    jack_transport_start(probe_client());
    WAIT_UNTIL(own_session_status(session)->hand.leader == LEADER_TRANSPORT &&
               own_session_status(session)->hand.step == 2);
    jack_transport_stop(probe_client());
    WAIT_UNTIL(!own_session_status(session)->hand.is_running);
    session_stop(session);
    unsetenv("PIPEWIRE_LATENCY"); /* The session's wish. */
}

/* A recording has the engine's rate. */
static double rate_of(const char *recording)
{
    AudioFile file;
    Error error;
    assert_true(audio_file_read(recording, &file, &error));
    const double rate_hz = file.channels[0].rate_hz;
    audio_file_free(&file);
    return rate_hz;
}

TEST(runs_at_the_graphs_rate_with_the_period_that_was_asked_for)
{
    static const struct {
        const char *setting, *rate, *period;
    } CASES[] = {{"clock.rate", "44100", "128"},
                 {"clock.rate", "96000", "512"},
                 {"clock.force-rate", "44100", "256"}};
    const char *take = scratch_path("take.wav");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        set(CASES[i].setting, CASES[i].rate);
        start_player(RINGING, "--record", take, i > 0 ? "--period" : NULL, CASES[i].period);
        g_autofree char *news = g_strdup_printf("%s Hz, %s frames", CASES[i].rate, CASES[i].period);
        struct stat file;
        WAIT_UNTIL(player_has_said(news) && stat(take, &file) == 0 && file.st_size > 4096);
        assert_status(player_stop(SIGTERM), 0);
        assert_near(rate_of(take), g_ascii_strtod(CASES[i].rate, NULL), 0);
        unlink(take);
    }
}

TEST(period_keeps_its_frames_when_the_rate_falls)
{
    start_player(RINGING);
    force("clock.force-rate", "44100", "The engine now runs at 44100 Hz");
    const char *news = player_stop(SIGTERM)->err;
    assert_contains(news, "44100 Hz, 128 frames");
    assert_null(strstr(news, "64 frames"));
}

/* As on a desktop that lacks the package, there is no pw-jack to be found. JACK's own library looks
 * for a server of a name that none has. */
#define WITHOUT_THE_LIBRARY                                                                        \
    "env", "PATH=/nowhere", "JACK_DEFAULT_SERVER=soundhole-none", SOUNDHOLE_PROGRAM

TEST(names_the_missing_library_and_leaves_the_card_to_the_desktop)
{
    static const char CARD[] = "cards.pcm.default { type null }\npcm.default cards.pcm.default\n";
    g_autofree char *desktop = g_strconcat(CARD, "pcm.pulse { type null }\n", NULL);
    const struct {
        const char *configuration, *news;
    } cases[] = {{desktop, "ALSA to pulse"},
                 {CARD, "ALSA to default"},
                 {"pcm.default { type null }\npcm.pulse { type null }\n", "ALSA to default"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        setenv("ALSA_CONFIG_PATH", scratch_write("alsa.conf", cases[i].configuration), true);
        player_start(ARGV(WITHOUT_THE_LIBRARY, "play", "--no-window", RINGING));
        WAIT_UNTIL(player_has_said("install the package pipewire-jack"));
        assert_contains(player_stop(SIGTERM)->err, cases[i].news);
    }
    scratch_write("alsa.conf", "");
    const Outcome *outcome = process_run(ARGV(WITHOUT_THE_LIBRARY, "play", "--no-window"));
    assert_status(outcome, 1);
    assert_contains(outcome->err, "install the package pipewire-jack");
    assert_null(strstr(outcome->err, "Start JACK or PipeWire"));
    assert_contains(process_run(ARGV(WITHOUT_THE_LIBRARY, "list", "devices"))->out,
                    "pipewire-jack");
}

/* What ./run would install on a machine that has these packages, and no pw-jack. */
static const char *desktop_packages(const char *installed)
{
    static const char SCRIPT[] = "source " SOUNDHOLE_SOURCE "/tools/packages.sh; PATH=/nowhere\n"
                                 "is_installed() { [[ $1 == \"$0\" ]]; }; desktop_packages";
    return process_run(ARGV("bash", "-c", SCRIPT, installed))->out;
}

TEST(the_library_is_installed_only_where_pipewire_is)
{
    assert_string_equal(desktop_packages("pipewire"), "pipewire-jack\n");
    assert_string_equal(desktop_packages("jackd2"), "");
}

TEST(prefers_alsa_to_a_server_without_speakers)
{
    assert_status(process_run(ARGV("pw-cli", "destroy", "amp")), 0);
    setenv("ALSA_CONFIG_PATH", scratch_write("alsa.conf", "pcm.default { type null }\n"), true);
    start_player(RINGING);
    assert_contains(player_stop(SIGTERM)->err, "through ALSA");
    scratch_write("alsa.conf", "");
    start_player(RINGING);
    assert_contains(player_stop(SIGTERM)->err, "through PipeWire");
}

TEST(held_note_stays_in_tune_while_rate_and_period_change)
{
    probe_open();
    start_player(RINGING, "--period", "1024");
    probe_attach();
    WAIT_UNTIL(sounds_after(NOTE_ON, 81, 100));
    assert_near(cents_off_now(81), 0, 0.1);
    force("clock.force-rate", "44100", "44100 Hz");
    assert_near(cents_off_now(81), 0, 0.1);
    force("clock.force-quantum", "2048", "2048 frames");
    assert_near(cents_off_now(81), 0, 0.1);
    force("clock.force-rate", "96000", "96000 Hz");
    assert_near(cents_off_now(81), 0, 0.1);
    assert_int_equal(player_has_said("The engine now runs"), 0);
    WAIT_UNTIL(!sounds_after(NOTE_OFF, 81, 0));
    WAIT_UNTIL(player_has_said("The engine now runs at 96000 Hz"));
    WAIT_UNTIL(sounds_after(NOTE_ON, 81, 100));
    assert_near(cents_off_now(81), 0, 0.1);
    assert_status(player_stop(SIGTERM), 0);
}

TEST(returns_with_its_connections_after_the_server_was_killed)
{
    probe_open();
    start_player(RINGING, "--period", "1024");
    probe_attach();
    WAIT_UNTIL(player_has_said("MIDI input connected"));
    stop_server(SIGKILL);
    start_server();
    probe_open();
    const double back_s = clock_now_s();
    WAIT_UNTIL(probe_is_connected("soundhole:out_left", PROBE_LEFT) &&
               probe_is_connected("soundhole:out_right", "amp:playback_FR") &&
               probe_is_connected(PROBE_KEYS, "soundhole:midi_in"));
    assert_below(clock_now_s() - back_s, 2);
    WAIT_UNTIL(sounds_after(NOTE_ON, 81, 100));
    assert_near(cents_off_now(81), 0, 0.1);
    assert_status(player_stop(SIGTERM), 0);
}

int main(int argc, char **argv)
{
    static const char UNDER_WRAPPER[] = "--under-pw-jack";
    if (argc < 2 || strcmp(argv[1], UNDER_WRAPPER) != 0) {
        g_autofree char *program = g_find_program_in_path("pipewire");
        if (program) {
            execlp("pw-jack", "pw-jack", argv[0], UNDER_WRAPPER, argv[1], NULL);
        }
        print_message("Skipped: it needs the packages pipewire and pipewire-jack.\n");
        return EXIT_SKIPPED;
    }
    static const char *const UNWANTED[] = {"LD_LIBRARY_PATH", "JACK_DEFAULT_SERVER",
                                           "PIPEWIRE_REMOTE", "PIPEWIRE_LATENCY",
                                           "PIPEWIRE_QUANTUM"};
    for (size_t i = 0; i < COUNT_OF(UNWANTED); i++) {
        unsetenv(UNWANTED[i]);
    }
    scratch_use_as_home();
    setenv("PIPEWIRE_RUNTIME_DIR", scratch_path("home"), true);
    signal(SIGPIPE, SIG_IGN);
#define LIVE_TEST(name) cmocka_unit_test_setup_teardown(name, start_all, stop_all)
    const struct CMUnitTest tests[] = {
        LIVE_TEST(asks_for_a_short_period_and_finds_the_speakers),
        LIVE_TEST(runs_at_the_graphs_rate_with_the_period_that_was_asked_for),
        LIVE_TEST(period_keeps_its_frames_when_the_rate_falls),
        LIVE_TEST(pattern_keeps_its_own_tempo_until_the_transport_rolls),
        LIVE_TEST(names_the_missing_library_and_leaves_the_card_to_the_desktop),
        cmocka_unit_test(the_library_is_installed_only_where_pipewire_is),
        LIVE_TEST(prefers_alsa_to_a_server_without_speakers),
        LIVE_TEST(held_note_stays_in_tune_while_rate_and_period_change),
        LIVE_TEST(returns_with_its_connections_after_the_server_was_killed),
    };
    if (argc > 2) {
        cmocka_set_test_filter(argv[2]);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
