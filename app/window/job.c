#include "app/window/job.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "app/formats/common/paths.h"
#include "app/formats/common/text_file.h"
#include "app/formats/presets/preset_file.h"
#include "app/formats/sources/body_file.h"
#include "app/formats/sources/clone_files.h"
#include "app/formats/tables/curve_file.h"
#include "engine/base/memory.h"
#include "engine/fitting/body/body_patch.h"
#include "engine/fitting/body/voicing.h"

enum {
    TASK_SIZE = 256,
    NICENESS = 4,
};

struct Job {
    JobResult result;
    GThread *thread;
    char *title;
    atomic_bool is_cancelled, has_ended;

    GMutex lock; /* For the next two. */
    double fraction;
    char task[TASK_SIZE];
    char shown_task[TASK_SIZE];
};

static bool report(void *context, double fraction, const char *task)
{
    Job *job = context;
    g_mutex_lock(&job->lock);
    job->fraction = fraction;
    g_strlcpy(job->task, task ? task : "", sizeof job->task);
    job->task[0] = g_ascii_toupper(job->task[0]);
    g_mutex_unlock(&job->lock);
    return !job->is_cancelled;
}

static void name_after(Patch *patch, const char *path)
{
    char *stem = path_stem(path);
    text_copy(patch->name, sizeof patch->name, stem);
    free(stem);
}

static bool put_body(JobResult *result, Patch *patch, const Progress *progress)
{
    const FactorOptions options = factor_defaults();
    result->factoring =
        body_file_factor(result->paths[0], &result->reading, &options, progress, &result->error);
    if (!result->factoring) {
        return false;
    }
    patch_set_body(patch, result->factoring);
    patch_voice(patch);
    name_after(patch, result->paths[0]);
    snprintf(patch->description, sizeof patch->description, "A body factored from %s.",
             patch->name);
    return true;
}

static bool put_second_body(JobResult *result, const Progress *progress)
{
    const bool is_preset = path_has_extension(result->paths[0], ".json");
    Patch *other =
        is_preset ? preset_read(result->paths[0], &result->error) : patch_copy(result->patch);
    const bool has_body = other && (is_preset || put_body(result, other, progress));
    if (has_body) {
        patch_set_morph(result->patch, other);
    }
    patch_destroy(other);
    return has_body;
}

static bool clone_notes(JobResult *result, const Progress *progress)
{
    const size_t count = g_strv_length(result->paths);
    const CloneOrder order = {.paths = (const char *const *)result->paths, .count = count};
    Cloning cloning;
    clone_files(&order, progress, &cloning, &result->error);
    patch_destroy(result->patch);
    result->patch = g_steal_pointer(&cloning.patch);
    result->reports = g_steal_pointer(&cloning.reports);
    result->report_count = cloning.count;
    cloning_free(&cloning);
    if (result->patch) {
        g_autofree char *folder = g_path_get_dirname(result->paths[0]);
        name_after(result->patch, count > 1 ? folder : result->paths[0]);
    }
    return result->patch;
}

static bool work(JobResult *result, const Progress *progress)
{
    switch (result->purpose) {
    case OPEN_TAP:
        return put_body(result, result->patch, progress);
    case OPEN_SECOND_BODY:
        return put_second_body(result, progress);
    case OPEN_NOTES:
        return clone_notes(result, progress);
    default:
        return curve_file_into_patch(result->paths[0], &result->reading, result->patch,
                                     &result->curve_error_db, progress, &result->error);
    }
}

static gpointer run(gpointer data)
{
    Job *job = data;
    JobResult *result = &job->result;
    /* Where realtime priority was refused, the audio thread must still come first. */
    setpriority(PRIO_PROCESS, (id_t)gettid(), NICENESS);
    if (!work(result, &(Progress){report, job})) {
        patch_destroy(g_steal_pointer(&result->patch));
    }
    job->has_ended = true;
    return NULL;
}

static char *title_for(Purpose purpose, char **paths)
{
    if (paths[1]) {
        return g_strdup_printf("Cloning %u notes", g_strv_length(paths));
    }
    g_autofree char *name = g_filename_display_basename(paths[0]);
    return g_strdup_printf("%s %s",
                           purpose == OPEN_NOTES   ? "Cloning"
                           : purpose == OPEN_CURVE ? "Fitting"
                                                   : "Factoring",
                           name);
}

Job *job_start(Purpose purpose, const char *const *paths, Patch *patch)
{
    Job *job = ALLOCATE(Job, 1);
    g_autoptr(GStrvBuilder) copies = g_strv_builder_new();
    for (size_t index = 0; paths[index]; index++) {
        g_strv_builder_add(copies, paths[index]);
    }
    job->result =
        (JobResult){.purpose = purpose, .paths = g_strv_builder_end(copies), .patch = patch};
    job->title = title_for(purpose, job->result.paths);
    g_mutex_init(&job->lock);
    report(job, 0, "reading");
    job->thread = g_thread_new("job", run, job);
    return job;
}

void job_cancel(Job *job)
{
    if (job) {
        job->is_cancelled = true;
    }
}

void job_destroy(Job *job)
{
    if (!job) {
        return;
    }
    job_cancel(job);
    g_thread_join(job->thread);
    g_mutex_clear(&job->lock);
    g_strfreev(job->result.paths);
    patch_destroy(job->result.patch);
    if (job->result.factoring) {
        factoring_destroy(job->result.factoring);
    }
    free(job->result.reports);
    g_free(job->title);
    free(job);
}

const char *job_title(const Job *job)
{
    return job->title;
}

const char *job_task(Job *job, double *fraction)
{
    g_mutex_lock(&job->lock);
    *fraction = job->fraction;
    g_strlcpy(job->shown_task, job->is_cancelled ? "Cancelling" : job->task,
              sizeof job->shown_task);
    g_mutex_unlock(&job->lock);
    return job->shown_task;
}

bool job_has_ended(const Job *job)
{
    return job->has_ended;
}

JobResult *job_result(Job *job)
{
    job->result.was_cancelled = job->is_cancelled;
    return &job->result;
}
