/* The ALSA path for a user whose limits refuse realtime priority. RTKit is a mock, on a bus of the
 * test's own, that applies the real one's rules. */
#include <glib.h>
#include <linux/capability.h>
#include <sched.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <systemd/sd-bus.h>
#include <unistd.h>

#include "app/realtime/thread.h"
#include "tests/support/scratch.h"
#include "tests/system/live_checks.h"
#include "tests/system/patience.h"

#define SERVICE "org.freedesktop.RealtimeKit1"
#define ON_ALSA RINGING, "--device", "null", "--audio", "alsa"

typedef struct {
    int32_t highest;
    int64_t allowance_us;
    pid_t player;
    bool refuses, has_answered, has_granted;
    char thread_name[32];
    uint32_t priority;
    double answered_s;
} Mock;

static Process daemon_process;
static sd_bus *bus;
static Mock mock;

static int make_realtime(sd_bus_message *call, void *context, sd_bus_error *error)
{
    (void)context;
    uint64_t thread = 0;
    sd_bus_message_read(call, "tu", &thread, &mock.priority);
    g_autofree char *path = g_strdup_printf("/proc/%d/task/%d/comm", mock.player, (int)thread);
    g_autofree char *name = NULL;
    struct rlimit limit;
    mock.has_answered = true;
    if (mock.refuses || !g_file_get_contents(path, &name, NULL, NULL) ||
        mock.priority > (uint32_t)mock.highest ||
        prlimit(mock.player, RLIMIT_RTTIME, NULL, &limit) != 0 ||
        limit.rlim_max > (rlim_t)mock.allowance_us) {
        return sd_bus_error_set(error, SD_BUS_ERROR_ACCESS_DENIED, "no");
    }
    g_strlcpy(mock.thread_name, g_strchomp(name), sizeof mock.thread_name);
    /* This works only if the test is root's. */
    mock.has_granted = sched_setscheduler((pid_t)thread, SCHED_RR | SCHED_RESET_ON_FORK,
                                          &(struct sched_param){(int)mock.priority}) == 0;
    mock.answered_s = clock_now_s();
    return sd_bus_reply_method_return(call, "");
}

static const sd_bus_vtable INTERFACE[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_PROPERTY("MaxRealtimePriority", "i", NULL, offsetof(Mock, highest), 0),
    SD_BUS_PROPERTY("RTTimeUSecMax", "x", NULL, offsetof(Mock, allowance_us), 0),
    SD_BUS_METHOD("MakeThreadRealtime", "tu", "", make_realtime, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_VTABLE_END,
};

static bool bus_is_up(void)
{
    g_autofree char *address = read_whole_file(daemon_process.out_path, NULL);
    return *address;
}

static int start_mock(__attribute__((unused)) void **state)
{
    g_autofree char *address = g_strconcat("unix:path=", scratch_path("bus"), NULL);
    g_autofree char *configuration = g_strdup_printf(
        "<busconfig><listen>%s</listen><policy context='default'><allow own='*'/>"
        "<allow send_destination='*'/><allow receive_sender='*'/></policy></busconfig>",
        address);
    daemon_process = process_start(ARGV("dbus-daemon", "--nofork", "--nosyslog", "--print-address",
                                        "--config-file", scratch_write("bus.conf", configuration)));
    WAIT_UNTIL(bus_is_up());
    setenv("DBUS_SYSTEM_BUS_ADDRESS", address, true);
    mock = (Mock){.highest = 20, .allowance_us = 200000}; /* As Debian's. */
    assert_true(sd_bus_open_system(&bus) >= 0);
    assert_true(sd_bus_add_object_vtable(bus, NULL, "/org/freedesktop/RealtimeKit1", SERVICE,
                                         INTERFACE, &mock) >= 0);
    assert_true(sd_bus_request_name(bus, SERVICE, 0) >= 0);
    return 0;
}

static int stop_mock(__attribute__((unused)) void **state)
{
    player_abandon();
    bus = sd_bus_close_unref(bus);
    kill(daemon_process.pid, SIGTERM);
    process_wait(daemon_process, PATIENCE_S);
    return 0;
}

/* Answers whatever has come. Returns whether the player has given the last of its hints. */
static bool serve(void)
{
    while (sd_bus_process(bus, NULL) > 0) {
    }
    return player_has_said("No MIDI input");
}

static bool complains(void)
{
    const Outcome *outcome = player_stop(SIGTERM);
    assert_status(outcome, 0);
    return strstr(outcome->err, "without realtime priority");
}

TEST(audio_thread_gets_its_priority_from_rtkit)
{
    const double start_s = clock_now_s();
    mock.player = start_player(ON_ALSA).pid;
    WAIT_UNTIL(serve() && mock.has_answered);
    assert_string_equal(mock.thread_name, "soundhole-audio");
    assert_int_equal(mock.priority, 19);                     /* The highest is for MIDI. */
    const bool is_in_time = mock.answered_s - start_s < 0.9; /* For the hints. */
    assert_false(complains() && mock.has_granted && is_in_time);
}

TEST(plays_on_and_says_so_if_rtkit_refuses)
{
    mock.refuses = true;
    mock.player = start_player(ON_ALSA).pid;
    WAIT_UNTIL(serve() && mock.has_answered);
    assert_true(complains());
}

TEST(rtkit_that_never_answers_holds_up_neither_the_sound_nor_the_exit)
{
    const Outcome *outcome = process_wait(
        start_soundhole("play", "--no-window", two_note_file(), ON_ALSA), 20); /* D-Bus waits 25. */
    assert_status(outcome, 0);
}

static long pauses(void)
{
    struct rusage usage;
    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_nvcsw;
}

TEST(overloaded_thread_pauses_long_before_the_kernel_would_kill_it)
{
    Breath breath = {0};
    const long before = pauses();
    const clock_t start = clock();
    while (clock() - start < CLOCKS_PER_SEC / 5) {
        thread_keep_breathing(&breath);
    }
    assert_above((double)(pauses() - before), 4);
}

int main(void)
{
    g_autofree char *program = g_find_program_in_path("dbus-daemon");
    if (!program) {
        print_message("Skipped: it needs dbus-daemon.\n");
        return EXIT_SKIPPED;
    }
    /* What this program starts is an ordinary user as far as priority goes, even if it is root. */
    prctl(PR_CAPBSET_DROP, CAP_SYS_NICE);
    setrlimit(RLIMIT_RTPRIO, &(struct rlimit){0, 0});
    setenv("ALSA_CONFIG_PATH", scratch_write("alsa.conf", "pcm.null { type null }\n"), true);
#define MOCK_TEST(name) cmocka_unit_test_setup_teardown(name, start_mock, stop_mock)
    const struct CMUnitTest tests[] = {
        MOCK_TEST(audio_thread_gets_its_priority_from_rtkit),
        MOCK_TEST(plays_on_and_says_so_if_rtkit_refuses),
        MOCK_TEST(rtkit_that_never_answers_holds_up_neither_the_sound_nor_the_exit),
        cmocka_unit_test(overloaded_thread_pauses_long_before_the_kernel_would_kill_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
