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
#include "app/formats/sources/progress_part.h"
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
    GArray *discards_s;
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

static bool put_body(JobResult *result, Patch *patch, const Discards *discards,
                     const Progress *progress)
{
    const FactorOptions options = factor_defaults();
    result->factoring =
        discards ? take_file_factor(result->paths[0], *discards, progress, &result->error)
                 : body_file_factor(result->paths[0], &result->reading, &options, progress,
                                    &result->error);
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
    const bool has_body = other && (is_preset || put_body(result, other, NULL, progress));
    if (has_body) {
        patch_set_morph(result->patch, other);
    }
    patch_destroy(other);
    return has_body;
}

static bool put_tap(JobResult *result, const Discards *discards, const Progress *progress)
{
    if (!put_body(result, result->patch, discards, progress)) {
        return false;
    }
    const Signal recorded = tap_response_ringing(&result->factoring->response);
    result->likeness = likeness_of_tap(&recorded, &result->factoring->playable);
    return true;
}

static bool clone_notes(JobResult *result, CloneOrder order, const Progress *progress)
{
    order.paths = (const char *const *)result->paths;
    order.count = g_strv_length(result->paths);
    Cloning cloning;
    if (clone_files(&order, progress, &cloning, &result->error)) {
        result->likeness =
            likeness_of_clone(cloning.patch, cloning.recordings, cloning.reports, cloning.count);
        g_autofree char *folder = g_path_get_dirname(result->paths[0]);
        name_after(cloning.patch, order.count > 1 ? folder : result->paths[0]);
    }
    patch_destroy(result->patch);
    result->patch = g_steal_pointer(&cloning.patch);
    result->reports = g_steal_pointer(&cloning.reports);
    result->report_count = cloning.count;
    cloning_free(&cloning);
    return result->patch;
}

/* A body that rings at a pitch can pass for one note, so a strange file needs two. */
static bool use_take(JobResult *result, Discards discards, const Progress *progress)
{
    static const double LOOKING_SHARE = 0.15;
    ProgressPart first = progress_part(progress, 0, LOOKING_SHARE);
    ProgressPart rest = progress_part(progress, LOOKING_SHARE, 1);
    TakeFile take;
    if (!take_file_read(result->paths[0], discards, progress_of_part(&first), &take,
                        &result->error)) {
        return false;
    }
    size_t heard[HEARD_KINDS] = {0};
    for (size_t i = 0; i < take.findings.count; i++) {
        heard[take.findings.at[i].kind] += take_file_counts(&take, i);
    }
    take_file_free(&take);
    const bool has_knocks = heard[HEARD_KNOCK] > 0;
    const bool has_notes =
        result->is_own_take ? heard[HEARD_NOTE] > 0 || !has_knocks : heard[HEARD_NOTE] > 1;
    result->purpose = has_notes ? OPEN_NOTES : OPEN_TAP;
    if (!has_notes) {
        return put_tap(result, result->is_own_take ? &discards : NULL, progress_of_part(&rest));
    }
    /* In a strange file, a bump is as likely as a knock that was meant. */
    const bool uses_knocks = has_knocks && result->is_own_take;
    return clone_notes(
        result, (CloneOrder){.body = uses_knocks ? result->paths[0] : NULL, .discards = discards},
        progress_of_part(&rest));
}

static bool work(JobResult *result, Discards discards, const Progress *progress)
{
    switch (result->purpose) {
    case OPEN_ANYTHING:
        return use_take(result, discards, progress);
    case OPEN_TAP:
        return put_tap(result, NULL, progress);
    case OPEN_SECOND_BODY:
        return put_second_body(result, progress);
    case OPEN_NOTES:
        return clone_notes(result, (CloneOrder){0}, progress);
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
    const Discards discards = {(const void *)job->discards_s->data, job->discards_s->len};
    if (!work(result, discards, &(Progress){report, job})) {
        patch_destroy(g_steal_pointer(&result->patch));
    } else if (result->is_own_take) {
        text_copy(result->patch->name, sizeof result->patch->name, "My instrument");
    }
    job->has_ended = true;
    return NULL;
}

static char *title_for(Purpose purpose, char **paths)
{
    if (paths[1]) {
        return g_strdup_printf("Cloning %u files", g_strv_length(paths));
    }
    g_autofree char *name = g_filename_display_basename(paths[0]);
    return g_strdup_printf("%s %s",
                           purpose == OPEN_NOTES      ? "Cloning"
                           : purpose == OPEN_ANYTHING ? "Modelling"
                           : purpose == OPEN_CURVE    ? "Fitting"
                                                      : "Factoring",
                           name);
}

/* With discards, it is the window's own take. */
static Job *start(Purpose purpose, const char *const *paths, const Discards *discards, Patch *patch)
{
    Job *job = ALLOCATE(Job, 1);
    g_autoptr(GStrvBuilder) copies = g_strv_builder_new();
    for (size_t index = 0; paths[index]; index++) {
        g_strv_builder_add(copies, paths[index]);
    }
    job->result =
        (JobResult){.purpose = purpose, .paths = g_strv_builder_end(copies), .patch = patch};
    job->result.is_own_take = discards;
    job->discards_s = g_array_new(false, false, sizeof(double));
    if (discards) {
        g_array_append_vals(job->discards_s, discards->times_s, (guint)discards->count);
    }
    job->title = title_for(purpose, job->result.paths);
    g_mutex_init(&job->lock);
    report(job, 0, "reading");
    job->thread = g_thread_new("job", run, job);
    return job;
}

Job *job_start(Purpose purpose, const char *const *paths, Patch *patch)
{
    return start(purpose, paths, NULL, patch);
}

Job *job_start_on_take(const char *path, Discards discards, Patch *patch)
{
    return start(OPEN_ANYTHING, (const char *[]){path, NULL}, &discards, patch);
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
    likeness_destroy(job->result.likeness);
    g_array_unref(job->discards_s);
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
