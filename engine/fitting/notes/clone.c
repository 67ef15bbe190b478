#include "engine/fitting/notes/clone.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/notes/audition.h"
#include "engine/fitting/notes/dynamics.h"
#include "engine/fitting/notes/evenness.h"
#include "engine/fitting/notes/excitation_fit.h"
#include "engine/fitting/notes/neck_laws.h"
#include "engine/fitting/notes/pluck_position.h"
#include "engine/fitting/partials/note_sound.h"
#include "engine/numeric/complex_math.h"
#include "engine/prepare/level.h"
#include "engine/prepare/note_prediction.h"

#define LEVEL_SPAN_S 0.4
#define START_S 0.8 /* Enough to tell a take's tone, and to find the body. */

enum {
    KNOCK_CORRECTIONS = 2
};

typedef struct {
    const Progress *progress;
    Error *error;
    Takes usable;
    Takes fitted;
    Patch *patch;
} Job;

/* A task's share of the whole time. */
typedef struct {
    const char *name;
    double from, to;
} Task;

static bool carry_on(const Job *job, Task task, size_t done, size_t count)
{
    const double fraction = lerp(task.from, task.to, (double)done / (double)count);
    return progress_report(job->progress, fraction, task.name) ||
           error_set(job->error, "cancelled");
}

static bool analyse(const Signal *recording, Take *take)
{
    PartialSeries series;
    if (!note_sound_extract(recording, &take->sound, &take->report->problem) ||
        !pitch_find(&take->sound, &series, &take->report->problem)) {
        return false;
    }
    const size_t length =
        min_size(note_sound_free_length(&take->sound), (size_t)(START_S * NOTE_RATE_HZ));
    take->tracks = tracks_fit(&take->sound, length, &series);
    const size_t span = (size_t)(LEVEL_SPAN_S * NOTE_RATE_HZ);
    const Signal start = {take->sound.samples, min_size(span, take->sound.length), NOTE_RATE_HZ};
    take->level_db = power_to_db(signal_energy(&start) / (double)span);
    take->report->pitch = hz_to_pitch(series.fundamental_hz);
    take->report->stiffness = series.stiffness;
    return true;
}

static int by_pitch(const void *a, const void *b)
{
    const double difference =
        (*(Take *const *)a)->report->pitch - (*(Take *const *)b)->report->pitch;
    return (difference > 0) - (difference < 0);
}

/* Rounding each pitch alone would put two frets of an instrument that is a quarter tone off on one
 * key. So its tuning is found first, as a mean on the circle of a semitone. */
static void assign_keys(const Takes *takes)
{
    double complex sum = 0;
    for (size_t t = 0; t < takes->count; t++) {
        sum += cexp(J * TWO_PI * takes->at[t]->report->pitch);
    }
    for (size_t t = 0; t < takes->count; t++) {
        NoteReport *report = takes->at[t]->report;
        report->key = (int)lround(report->pitch - carg(sum) / TWO_PI);
    }
}

static bool find_notes(Job *job, const Signal *recordings, Take *takes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!carry_on(job, (Task){"Finding the partials", 0, 0.15}, i, count)) {
            return false;
        }
        if (analyse(&recordings[i], &takes[i])) {
            job->usable.at[job->usable.count++] = &takes[i];
        }
    }
    if (job->usable.count == 0) {
        return error_set(job->error, "nothing to clone: no recording is of a single plucked note");
    }
    qsort(job->usable.at, job->usable.count, sizeof(Take *), by_pitch);
    assign_keys(&job->usable);
    job->fitted = dynamics_fit(&job->usable, &job->patch->values);
    return true;
}

static bool fit_strings(const Job *job, const BodyModes *known)
{
    const SharedBody body = body_fit(&job->fitted, known, &job->patch->values);
    for (size_t t = 0; t < job->fitted.count; t++) {
        if (!carry_on(job, (Task){"Fitting the strings", 0.15, 0.7}, t, job->fitted.count)) {
            return false;
        }
        body_divide_out(&body, job->fitted.at[t]);
        job->fitted.at[t]->string =
            string_fit(&job->fitted.at[t]->tracks, job->fitted.at[t]->report->key);
    }
    pluck_positions_find(&job->fitted);
    neck_laws_fit(&job->fitted, job->patch);
    job->patch->made_with = job->patch->values;
    return true;
}

static bool fit_excitations(const Job *job)
{
    const Task task = {"Fitting the body and the pluck", 0.7, 0.85};
    excitations_fit(&job->fitted, job->patch);
    for (size_t pass = 0; pass < KNOCK_CORRECTIONS; pass++) {
        if (!carry_on(job, task, pass, KNOCK_CORRECTIONS)) {
            return false;
        }
        knocks_hold_down(&job->fitted, job->patch);
    }
    return true;
}

static void describe(const Patch *patch, NoteReport *report)
{
    const StringLaw string = fitted_string_law(patch, report->key);
    const FittedNote *note = fitted_notes_nearest(&patch->fitted, report->key);
    double prompt_loss = string.loops[LASTING].loss_db_per_s;
    double cents = 0;
    double weights = 1e-30;
    for (const PartialMode *mode = note->modes; mode < note->modes + note->mode_count; mode++) {
        const double hz = (double)mode->number * pitch_to_hz(report->key);
        const double weight = db_to_gain(mode->sinusoid.level_db) / mode->sinusoid.loss_db_per_s;
        cents += weight * 1200 * log2(1 + fabs(mode->sinusoid.frequency_hz) / hz);
        weights += weight;
        prompt_loss =
            mode->number == 1 ? fmax(prompt_loss, mode->sinusoid.loss_db_per_s) : prompt_loss;
    }
    report->decay_s = T60_DB / string.loops[LASTING].loss_db_per_s;
    report->prompt_decay_s = T60_DB / prompt_loss;
    report->beating_cents = cents / weights;
    report->pluck_position = string.position;
}

static bool compare(const Job *job)
{
    Audition *audition = audition_create(job->patch);
    size_t t = 0;
    for (;
         t < job->usable.count && carry_on(job, (Task){"Comparing", 0.87, 1}, t, job->usable.count);
         t++) {
        const Take *take = job->usable.at[t];
        NoteReport *report = take->report;
        Signal played =
            audition_note(audition, report->key, report->velocity, picture_cell_s(PICTURE_CELLS));
        report->distance_db =
            note_distance_db(&take->sound, &played, &report->recorded, &report->cloned);
        signal_free(&played);
        describe(job->patch, report);
    }
    audition_destroy(audition);
    return t == job->usable.count;
}

/* What the fitted figures take for granted, and what single notes cannot tell. */
static Patch *blank_clone(void)
{
    Patch *patch = patch_create();
    double *at = patch->values.at;
    at[PARAM_STRING_POLARIZATION] = 0.5;
    at[PARAM_PLUCK_COMB] = FITTED_COMB;
    at[PARAM_PLUCK_KEY_SLOPE] = 0;
    at[PARAM_STRING_LIFE] = 1;
    at[PARAM_PLUCK_RANDOMNESS] = 0.25;
    at[PARAM_RANDOMNESS_ANGLE] = 2;
    at[PARAM_STRING_COUPLING] = 0.2;
    at[PARAM_NECK_DARKENING] = 0.5;
    return patch;
}

Patch *clone_instrument(const Signal *recordings, size_t count, const CloneOptions *options,
                        const Progress *progress, NoteReport *reports, Error *error)
{
    Take *takes = ALLOCATE(Take, count);
    for (size_t i = 0; i < count; i++) {
        reports[i] = (NoteReport){.use = NOTE_SKIPPED};
        takes[i].report = &reports[i];
    }
    Job job = {.progress = progress, .error = error, .patch = blank_clone()};
    bool is_done = (count <= MAX_CLONE_RECORDINGS ||
                    error_set(error, "a clone takes at most %d notes", MAX_CLONE_RECORDINGS)) &&
                   find_notes(&job, recordings, takes, count) && fit_strings(&job, options->body) &&
                   fit_excitations(&job);
    if (is_done) {
        if (options->figures_only) {
            fitted_notes_reduce(&job.patch->fitted);
        }
        patch_even_keys(job.patch);
        patch_level(job.patch);
        is_done = compare(&job);
    }
    for (size_t i = 0; i < count; i++) {
        signal_free(&takes[i].sound);
        tracks_free(&takes[i].tracks);
    }
    free(takes);
    if (!is_done) {
        patch_destroy(job.patch);
        return NULL;
    }
    return job.patch;
}
