/* `soundhole` under a session manager of the test's own, on the loopback interface. */
#include <arpa/inet.h>
#include <glib.h>
#include <lo/lo.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "tests/support/scratch.h"
#include "tests/system/display.h"
#include "tests/system/jack_probe.h"
#include "tests/system/jack_server.h"
#include "tests/system/live_checks.h"
#include "tests/system/patience.h"

#define ID "soundhole.nTEST"

static int manager = -1;
static struct sockaddr_in client;
static GString *heard; /* A line for each message. */
static Process program;

static void listen_on_loopback(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    manager = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    assert_int_equal(bind(manager, (struct sockaddr *)&address, sizeof address), 0);
    getsockname(manager, (struct sockaddr *)&address, &(socklen_t){sizeof address});
    g_autofree char *url = g_strdup_printf("osc.udp://127.0.0.1:%d/", ntohs(address.sin_port));
    g_setenv("NSM_URL", url, true);
    heard = g_string_new(NULL);
}

/* Forgets all up to it. */
static bool has_heard(const char *text)
{
    static _Alignas(8) char packet[4096];
    for (ssize_t size;
         (size = recvfrom(manager, packet, sizeof packet, 0, (struct sockaddr *)&client,
                          &(socklen_t){sizeof client})) > 0;) {
        lo_message message = lo_message_deserialise(packet, (size_t)size, NULL);
        assert_non_null(message);
        g_string_append(heard, packet);
        for (int i = 0; i < lo_message_get_argc(message); i++) {
            const void *argument = lo_message_get_argv(message)[i];
            if (lo_message_get_types(message)[i] == 's') {
                g_string_append_printf(heard, " %s", (const char *)argument);
            } else {
                g_string_append_printf(heard, " %d", *(const int32_t *)argument);
            }
        }
        g_string_append_c(heard, '\n');
        lo_message_free(message);
    }
    const char *found = strstr(heard->str, text);
    if (found) {
        g_string_erase(heard, 0, found - heard->str + (gssize)strlen(text));
    }
    return found;
}

/* A word that starts with a minus is a number. */
static void send_words(const char *const *words)
{
    lo_message message = lo_message_new();
    for (const char *const *word = words + 1; *word; word++) {
        if (**word == '-') {
            lo_message_add_int32(message, (int32_t)g_ascii_strtoll(*word, NULL, 10));
        } else {
            lo_message_add_string(message, *word);
        }
    }
    size_t size = 0;
    void *packet = lo_message_serialise(message, words[0], NULL, &size);
    assert_int_equal(sendto(manager, packet, size, 0, (struct sockaddr *)&client, sizeof client),
                     size);
    free(packet);
    lo_message_free(message);
}

#define SEND(...) send_words(ARGV(__VA_ARGS__))
#define HEAR(text) WAIT_UNTIL(has_heard(text))

static void launch(void)
{
    has_heard("");
    g_string_truncate(heard, 0);
    program = start_soundhole("--midi", "jack");
    g_autofree char *announce =
        g_strdup_printf("/nsm/server/announce soundhole :dirty:optional-gui: %s 1 1 %d\n",
                        SOUNDHOLE_PROGRAM, (int)program.pid);
    HEAR(announce);
}

static void ask_to_open(const char *folder)
{
    launch();
    SEND("/reply", "/nsm/server/announce", "Hello", "Test", ":optional-gui:");
    SEND("/nsm/client/open", scratch_path(folder), "Soundhole", ID);
}

static void open_project(const char *folder)
{
    ask_to_open(folder);
    HEAR("/reply /nsm/client/open");
}

static const Outcome *end_program(int signal_number)
{
    kill(program.pid, signal_number);
    const Process ending = program;
    program.pid = 0;
    return process_wait(ending, PATIENCE_S);
}

static int start_all(G_GNUC_UNUSED void **state)
{
    scratch_use_as_home();
    g_unsetenv("DISPLAY");
    g_unsetenv("WAYLAND_DISPLAY");
    listen_on_loopback();
    return 0;
}

static int stop_all(G_GNUC_UNUSED void **state)
{
    if (program.pid > 0) {
        end_program(SIGKILL);
    }
    desktop_stop();
    close(manager);
    g_string_free(heard, true);
    return 0;
}

static void start_jack(void)
{
    jack_server_start(48000, 256);
    probe_open();
}

static void attach(void)
{
    probe_connect(ID ":out_left", PROBE_LEFT);
    probe_connect(PROBE_KEYS, ID ":midi_in");
}

static void assert_a4_sounds_as(double pitch)
{
    assert_near(cents_off(probe_hear(0, probe_send(NOTE_ON, 69, 100) + 0.02, 0.2), pitch), 0, 1);
    probe_send(NOTE_OFF, 69, 0);
}

static const char *files_at_home(void)
{
    return process_run(
               ARGV("sh", "-c",
                    "cd \"$0\" && find config data state home -type f 2>&- | grep -v cache | sort",
                    scratch_path("")))
        ->out;
}

TEST(a_session_keeps_what_was_saved_in_its_own_folder_and_opens_elsewhere)
{
    const char *profile = scratch_write(
        "config/soundhole/controllers/mine.json",
        "{\"mappings\": [{\"control\": \"cc20\", \"parameter\": \"tuning.capo\", \"to\": 2},"
        "{\"control\": \"cc21\", \"parameter\": \"string.decay\", \"from\": 4, \"to\": 9},"
        "{\"control\": \"cc22\", \"parameter\": \"play.palm_mute\"}]}");
    const char *preset = scratch_write("data/soundhole/presets/own.json", "{\"name\": \"Own\"}");
    scratch_write("song/one/set.txt", "init\nown\n");
    scratch_write("song/one/player.json",
                  "{\"controller\": \"mine\", \"sound\": {\"set_list\": \"./set.txt\"}}");
    g_autofree char *home = g_strdup(files_at_home());
    start_jack();
    probe_unplug_keys();
    probe_plug_keys(true);
    open_project("song/one");
    HEAR("/nsm/client/gui_is_hidden");
    const char **ports = jack_get_ports(probe_client(), "^soundhole", NULL, 0);
    for (size_t i = 0; i < 3; i++) {
        assert_true(g_str_has_prefix(ports[i], ID ":"));
        assert_null(jack_port_get_all_connections(probe_client(),
                                                  jack_port_by_name(probe_client(), ports[i])));
    }
    jack_free((void *)ports);

    attach();
    /* A device's first program change is taken for its greeting. */
    WAIT_UNTIL((probe_send(PROGRAM, 1, 0), has_heard("/nsm/client/is_dirty")));
    probe_send(CONTROL, 20, 127);
    probe_send(CONTROL, 21, 127);
    probe_send(CONTROL, 22, 10);
    assert_a4_sounds_as(71);
    SEND("/nsm/client/save");
    HEAR("/reply /nsm/client/save");
    HEAR("/nsm/client/is_clean");
    assert_scratch_has_text("song/one/sound.json", "\"string.decay\": 9");
    assert_scratch_has_text("song/one/session.json", "\"play.palm_mute\": 0");
    probe_send(CONTROL, 20, 0);
    HEAR("/nsm/client/is_dirty");
    assert_status(end_program(SIGTERM), 0);
    assert_string_equal(files_at_home(), home);

    unlink(profile);
    unlink(preset);
    assert_int_equal(rename(scratch_path("song/one"), scratch_path("song/two")), 0);
    open_project("song/two");
    attach();
    assert_a4_sounds_as(71);
    assert_false(has_heard("is_dirty"));
    unlink(scratch_path("song/two/sound.json"));
    SEND("/nsm/client/save");
    HEAR("/reply /nsm/client/save");
    assert_scratch_has_text("song/two/sound.json", "\"string.decay\": 9");
    assert_scratch_has_text("song/two/sound.json", "\"name\": \"Own\"");
    assert_scratch_has_text("song/two/session.json", "\"entry\": 2");
    probe_send(CONTROL, 20, 0);
    assert_a4_sounds_as(69);
    assert_null(strstr(end_program(SIGTERM)->err, "warning"));
}

static bool has_window(void)
{
    return display_find_window() != 0;
}

TEST(the_window_comes_and_goes_and_is_saved_as_it_is)
{
    display_start();
    start_jack();
    open_project("new/project");
    HEAR("gui_is_hidden");
    assert_false(has_window());
    SEND("/nsm/client/show_optional_gui");
    HEAR("gui_is_shown");
    WAIT_UNTIL(has_window());
    SEND("/nsm/client/save");
    HEAR("/reply /nsm/client/save");
    SEND("/nsm/client/hide_optional_gui");
    HEAR("gui_is_hidden");
    WAIT_UNTIL(!has_window());
    assert_status(end_program(SIGTERM), 0);

    open_project("new/project");
    HEAR("gui_is_shown");
    WAIT_UNTIL(has_window());
    xdotool("search --onlyvisible --name Soundhole windowfocus --sync key ctrl+q");
    HEAR("gui_is_hidden");
    attach();
    assert_above(peak_of(probe_hear(0, probe_send(NOTE_ON, 69, 100), 0.05)), 0.01);
    assert_status(end_program(SIGTERM), 0);
}

TEST(faults_are_answered_with_their_codes_and_nothing_is_lost)
{
    jack_server_reserve();
    scratch_write("bad/sound.json", "{\"parameters\": ");
    ask_to_open("bad");
    HEAR("/error /nsm/client/open -9 ");
    HEAR("sound.json");
    assert_status(end_program(0), 1);
    assert_scratch_has_text("bad/sound.json", "{\"parameters\": ");

    ask_to_open("bad/sound.json/below");
    HEAR("/error /nsm/client/open -10 ");
    assert_status(end_program(0), 1);

    /* With neither a server nor a display. */
    open_project("bare");
    HEAR("gui_is_hidden");
    SEND("/nsm/client/show_optional_gui");
    HEAR("gui_is_hidden");
    SEND("/nsm/client/open", scratch_path("other"), "Soundhole", ID);
    HEAR("/error /nsm/client/open -8 ");
    scratch_write("bare/sound.json/in-the-way", "");
    SEND("/nsm/client/save");
    HEAR("/error /nsm/client/save -1 ");
    assert_status(end_program(SIGTERM), 0);

    launch();
    assert_status(end_program(SIGTERM), 0);
}

TEST(without_a_manager_it_plays_under_the_name_that_it_is_given)
{
    start_jack();
    launch();
    SEND("/error", "/nsm/server/announce", "-3", "Not you");
    WAIT_UNTIL(probe_is_connected("soundhole:out_left", "system:playback_1"));
    assert_contains(end_program(SIGTERM)->err, "Not you");

    g_setenv("NSM_URL", "nonsense", true);
    program = start_soundhole("--no-window", "--name", "Lead guitar");
    WAIT_UNTIL(probe_is_connected("Lead guitar:out_left", "system:playback_1"));
    assert_contains(end_program(SIGTERM)->err, "without the session manager");
    assert_status(run_soundhole("--name", "a:b"), 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(
            a_session_keeps_what_was_saved_in_its_own_folder_and_opens_elsewhere, start_all,
            stop_all),
        cmocka_unit_test_setup_teardown(the_window_comes_and_goes_and_is_saved_as_it_is, start_all,
                                        stop_all),
        cmocka_unit_test_setup_teardown(faults_are_answered_with_their_codes_and_nothing_is_lost,
                                        start_all, stop_all),
        cmocka_unit_test_setup_teardown(without_a_manager_it_plays_under_the_name_that_it_is_given,
                                        start_all, stop_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
