/* How a slow job tells its caller where it is, and learns that it was cancelled. */
#pragma once

#include <stdbool.h>

typedef struct {
    /* Called on the job's thread with `fraction` from 0 to 1. Returns false to cancel. */
    bool (*report)(void *context, double fraction, const char *task);
    void *context;
} Progress;

/* `progress` may be NULL. False means that the job should stop. */
static inline bool progress_report(const Progress *progress, double fraction, const char *task)
{
    return !progress || progress->report(progress->context, fraction, task);
}
