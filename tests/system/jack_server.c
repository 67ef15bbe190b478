#include "tests/system/jack_server.h"

#include <fcntl.h>
#include <glib.h>
#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "app/audio/jack_client.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"
#include "tests/system/patience.h"

static const char NAME[] = "soundhole-test";
static Process server;

/* It stays, since a client that leaves JACK 2 while others join can stall the server. */
static jack_client_t *first_client;

static void clean_up(void)
{
    jack_server_stop(SIGTERM);
    g_autofree char *pattern = g_strdup_printf("/dev/shm/jack_sem.%u_%s_*", getuid(), NAME);
    glob_t leftovers;
    if (glob(pattern, 0, NULL, &leftovers) == 0) {
        for (size_t i = 0; i < leftovers.gl_pathc; i++) {
            unlink(leftovers.gl_pathv[i]);
        }
        globfree(&leftovers);
    }
}

/* Test programs take turns, since all of a user's JACK servers share one database, and trip over
 * each other there. They can then share a name too, which matters: JACK has room for eight servers,
 * and one that was killed keeps its place until its name is used again. */
static void take_turn(void)
{
    static int lock = -1;
    if (lock < 0) {
        g_autofree char *path = g_strdup_printf("/dev/shm/%s-%u.lock", NAME, getuid());
        lock = open(path, O_CREAT | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
        assert_int_equal(flock(lock, LOCK_EX), 0);
        scratch_use_as_home(); /* Before atexit(), so that its folder outlasts the server. */
        atexit(clean_up);
    }
}

void jack_server_reserve(void)
{
    take_turn();
    setenv("JACK_DEFAULT_SERVER", NAME, true);
    setenv("JACK_NO_AUDIO_RESERVATION", "1", true);
}

static void start(int rate_hz, int period_frames, int speaker_count, const char *scheduling)
{
    g_autofree char *program = g_find_program_in_path("jackd");
    if (!program) {
        print_message("jackd is not installed\n");
        skip();
    }
    jack_server_reserve();
    jack_server_stop(SIGTERM);
    g_autofree char *rate = g_strdup_printf("%d", rate_hz);
    g_autofree char *period = g_strdup_printf("%d", period_frames);
    g_autofree char *speakers = g_strdup_printf("%d", speaker_count);
    /* It waits ten times this timeout for a cycle, which a client that dies in one costs. */
    server = process_start(ARGV(program, "--name", NAME, "--sync", "--timeout", "500", scheduling,
                                "-d", "dummy", "-r", rate, "-p", period, "-P", speakers));
    Error error;
    WAIT_UNTIL((first_client = jack_join("first", &error)));
}

void jack_server_start(int rate_hz, int period_frames)
{
    jack_server_start_with_speakers(rate_hz, period_frames, 2);
}

void jack_server_start_with_speakers(int rate_hz, int period_frames, int speaker_count)
{
    start(rate_hz, period_frames, speaker_count, "--no-realtime");
}

void jack_server_start_realtime(int rate_hz, int period_frames)
{
    if (process_run(ARGV("chrt", "--fifo", "10", "true"))->status != 0) {
        print_message("realtime priority is not allowed here\n");
        skip();
    }
    start(rate_hz, period_frames, 2, "--realtime");
}

void jack_server_freeze(void)
{
    kill(server.pid, SIGSTOP);
}

void jack_server_stop(int signal_number)
{
    if (server.pid) {
        Process ending = server;
        server.pid = 0;
        kill(ending.pid, SIGCONT);
        if (first_client) {
            jack_client_close(g_steal_pointer(&first_client));
        }
        kill(ending.pid, signal_number);
        process_wait(ending, PATIENCE_S);
    }
}
