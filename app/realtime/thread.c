#include "app/realtime/thread.h"

#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "app/realtime/clock.h"
#include "app/realtime/rtkit.h"

pthread_t thread_start(const char *name, void *(*run)(void *), void *argument)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    pthread_t thread;
    int failure = pthread_create(&thread, NULL, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (failure) {
        fprintf(stderr, "soundhole: cannot start a thread: %s\n", strerror(failure));
        exit(EXIT_FAILURE);
    }
    pthread_setname_np(thread, name);
    return thread;
}

static bool set_priority(int priority)
{
    struct sched_param parameter = {.sched_priority = priority};
    return pthread_setschedparam(pthread_self(), SCHED_FIFO, &parameter) == 0;
}

void thread_request_realtime(int priority)
{
    struct rlimit limit;
    if (!set_priority(priority) &&
        !(getrlimit(RLIMIT_RTPRIO, &limit) == 0 && limit.rlim_cur < (rlim_t)priority &&
          set_priority((int)limit.rlim_cur))) {
        rtkit_request(gettid(), MIDI_PRIORITY - priority);
    }
}

void thread_keep_breathing(Breath *breath)
{
    static const double PAUSE_S = 1e-4;
    const double now_s = clock_now_s();
    struct rusage usage;
    if (now_s - breath->checked_s > BREATH_INTERVAL_US * 1e-6 &&
        getrusage(RUSAGE_THREAD, &usage) == 0) {
        const bool has_paused = usage.ru_nvcsw > breath->pauses;
        clock_sleep(has_paused ? 0 : PAUSE_S);
        *breath = (Breath){now_s, usage.ru_nvcsw + !has_paused};
    }
}

bool thread_is_realtime(pid_t thread)
{
    int policy = sched_getscheduler(thread) & ~SCHED_RESET_ON_FORK;
    return policy == SCHED_FIFO || policy == SCHED_RR;
}

bool memory_lock(void)
{
    /* Locking on first touch keeps the start quick, and leaves the libraries' unused bulk on disk.
     * Under a limit, locking future memory would make some later allocation fail. */
    struct rlimit limit;
    bool is_unlimited = getrlimit(RLIMIT_MEMLOCK, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY;
    return mlockall(MCL_CURRENT | MCL_ONFAULT | (is_unlimited ? MCL_FUTURE : 0)) == 0;
}
