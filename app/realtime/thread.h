/* Threads, and what keeps the system from holding them up. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <sys/types.h>

enum {
    /* Below the interrupt threads' 50 would let a disk delay the sound. MIDI comes first, since its
     * thread only notes the time. */
    AUDIO_PRIORITY = 70,
    MIDI_PRIORITY = 71,

    BREATH_INTERVAL_US = 20000,
};

/* The thread receives no signals. `name` has at most 15 characters. Ends the program if the system
 * has no thread left to give. */
pthread_t thread_start(const char *name, void *(*run)(void *), void *argument);

/* Asks for realtime scheduling for the calling thread, at `priority` or as near as is allowed. If
 * the limits refuse it, RTKit may grant it a moment later. */
void thread_request_realtime(int priority);

/* All 0 at first. */
typedef struct {
    double checked_s;
    long pauses;
} Breath;

/* For every round of such a thread. The price of RTKit's priority is that the program is killed if
 * the thread never pauses, so one that is too overloaded to have paused by itself is made to. */
void thread_keep_breathing(Breath *breath);

/* By the kernel's number for it, from gettid(). */
bool thread_is_realtime(pid_t thread);

/* Keeps the pages that the program has touched from being swapped out. False if not allowed. */
bool memory_lock(void);
