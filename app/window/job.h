/* Slow work on recordings and curves, on a thread of its own. One thread owns a job. */
#pragma once

#include "app/formats/sources/take_file.h"
#include "app/formats/tables/number_table.h"
#include "engine/fitting/body/factoring.h"
#include "engine/fitting/notes/likeness.h"
#include "ui/model/host.h"

typedef struct Job Job;

/* The owner may take any pointer from it, by setting that to NULL. */
typedef struct {
    Purpose purpose; /* What it turned out to be, if it was OPEN_ANYTHING. */
    bool is_own_take;
    char **paths;
    Patch *patch; /* NULL if it failed. */
    bool was_cancelled;
    Error error;

    Factoring *factoring;
    NoteReport *reports;
    size_t report_count;
    Likeness *likeness;
    double curve_error_db;
    TableReading reading;
} JobResult;

/* `purpose` is a tap, a second body, notes, a curve, or anything for one recording of either. It
 * takes `patch`, which it works on, and copies `paths`, which end with NULL. */
Job *job_start(Purpose purpose, const char *const *paths, Patch *patch);

/* The same for what the window has recorded. It copies the discards. */
Job *job_start_on_take(const char *path, Discards discards, Patch *patch);

/* Both take NULL. The second cancels the job, and waits for it. */
void job_cancel(Job *job);
void job_destroy(Job *job);

/* The texts hold until the next call. */
const char *job_title(const Job *job);
const char *job_task(Job *job, double *fraction);

bool job_has_ended(const Job *job);

/* Once it has ended. */
JobResult *job_result(Job *job);
