#include "app/formats/sources/clone_files.h"

#include <glib.h>
#include <stdlib.h>

#include "app/formats/sources/progress_part.h"
#include "engine/base/memory.h"
#include "engine/fitting/partials/note_sound.h"

/* Of a longer file of one note, only this much around it is kept in memory. */
#define LONGEST_KEPT_S 16.0
#define ASIDE_DB 6.0 /* What follows a file's one note and is this much weaker is the hand. */

/* The shares of the whole time. */
#define BODY_SHARE 0.15
#define FINDING_SHARE 0.25

enum {
    MOST_SOUNDS_OF_A_NOTE = 3
};

typedef struct {
    Origin origin;
    Signal recording;
    bool is_unreadable; /* Then the problem names the file already. */
    Error problem;
} Item;

typedef struct {
    GArray *items;
    size_t note_count;
    size_t heard[HEARD_KINDS];
} Harvest;

/* Whether to take the file as one note, and leave it to the fit to say if it is none. That knows
 * more ways to find a pitch, but takes speech, an octave or a clipped note for a good one. */
static bool is_one_note(const TakeFile *take)
{
    const Findings *findings = &take->findings;
    const Finding *first = NULL;
    size_t count = 0;
    for (size_t i = 0; i < findings->count; i++) {
        const Finding *finding = &findings->at[i];
        if (!finding_matters(findings, i)) {
            continue;
        }
        if (first ? finding->kind == HEARD_NOTE || finding->level_db > first->level_db - ASIDE_DB
                  : finding->kind == HEARD_SPEECH || finding->kind == HEARD_OCTAVE ||
                        finding->kind == HEARD_CLIPPED) {
            return false;
        }
        first = first ? first : finding;
        count++;
    }
    return count <= MOST_SOUNDS_OF_A_NOTE && take->discards.count == 0;
}

static Signal around_loudest(const Signal *whole)
{
    const size_t kept = (size_t)(LONGEST_KEPT_S * whole->rate_hz);
    size_t start = whole->length > kept ? note_sound_start(whole) : 0;
    start -= min_size(start, kept / 2);
    return signal_slice(whole, start, min_size(kept, whole->length - start));
}

static void add_note(Harvest *harvest, Origin origin, Signal recording)
{
    Item item = {.origin = origin, .recording = recording};
    if (++harvest->note_count > MAX_CLONE_RECORDINGS) {
        signal_free(&item.recording);
        error_set(&item.problem, "a clone takes at most %d notes", MAX_CLONE_RECORDINGS);
    }
    g_array_append_val(harvest->items, item);
}

static void add_findings(Harvest *harvest, const CloneOrder *order, size_t file,
                         const TakeFile *take)
{
    const bool has_given_knocks = order->body && g_str_equal(order->body, order->paths[file]);
    Heard last = HEARD_NOTE;
    for (size_t i = 0; i < take->findings.count; i++) {
        const Heard kind = take->findings.at[i].kind;
        if (!take_file_counts(take, i) || (kind == HEARD_KNOCK && has_given_knocks)) {
            continue;
        }
        Item item = {.origin = {file, take_file_time_s(take, i)}};
        if (kind == HEARD_NOTE) {
            add_note(harvest, item.origin, finding_cut(&take->findings, i, &take->sound));
        } else if (kind != last || kind < HEARD_SPEECH) { /* Talk is told of once. */
            error_set(&item.problem, "it is %s", heard_name(kind));
            g_array_append_val(harvest->items, item);
        }
        last = kind;
    }
}

static void add_file(Harvest *harvest, const CloneOrder *order, size_t file,
                     const Progress *progress)
{
    Item whole = {.origin = {file, (double)NAN}};
    TakeFile take;
    if (!take_file_read(order->paths[file], order->discards, progress, &take, &whole.problem)) {
        whole.is_unreadable = true;
        g_array_append_val(harvest->items, whole);
        return;
    }
    for (size_t i = 0; i < take.findings.count; i++) {
        harvest->heard[take.findings.at[i].kind] += take_file_counts(&take, i);
    }
    if (is_one_note(&take)) {
        add_note(harvest, whole.origin, around_loudest(&take.sound));
    } else {
        add_findings(harvest, order, file, &take);
    }
    take_file_free(&take);
}

static void explain_failure(const Harvest *harvest, const CloneOrder *order, Error *error)
{
    /* Whatever else a take holds, there is some noise in it too. */
    Heard usual = HEARD_NOISE;
    for (Heard kind = HEARD_KNOCK; kind < HEARD_NOISE; kind++) {
        if (harvest->heard[kind] >
            (usual == HEARD_NOISE ? harvest->heard[usual] / 3 : harvest->heard[usual])) {
            usual = kind;
        }
    }
    if (harvest->heard[usual] > 0) {
        error_set(error, "what was recorded is %s. Instead, %s", heard_name(usual),
                  heard_advice(usual));
    } else if (harvest->items->len > 0 && g_array_index(harvest->items, Item, 0).is_unreadable) {
        error_set(error, "give it recordings of plucked notes");
    } else {
        error_set(error, "it is silent, or nearly. See that the right input is chosen and turned "
                         "up, and pluck some single notes");
    }
    if (order->count == 1) {
        error_prefix(error, "%s", order->paths[0]);
    }
    error_prefix(error, "nothing to clone");
}

static void fit(const Harvest *harvest, const CloneOptions *options, const Progress *progress,
                Cloning *cloning, Error *error)
{
    Signal *notes = ALLOCATE(Signal, harvest->note_count + 1);
    NoteReport *reports = ALLOCATE(NoteReport, harvest->note_count + 1);
    size_t count = 0;
    for (size_t i = 0; i < cloning->count; i++) {
        if (cloning->recordings[i].samples) {
            notes[count++] = cloning->recordings[i];
        }
    }
    cloning->patch = clone_instrument(notes, count, options, progress, reports, error);
    for (size_t i = cloning->count; i-- > 0;) {
        if (cloning->recordings[i].samples) {
            cloning->reports[i] = reports[--count];
        }
    }
    free(reports);
    free(notes);
}

static void take_over(Cloning *cloning, const Harvest *harvest)
{
    cloning->count = harvest->items->len;
    cloning->reports = ALLOCATE(NoteReport, cloning->count + 1);
    cloning->origins = ALLOCATE(Origin, cloning->count + 1);
    cloning->recordings = ALLOCATE(Signal, cloning->count + 1);
    for (size_t i = 0; i < cloning->count; i++) {
        const Item *item = &g_array_index(harvest->items, Item, i);
        cloning->reports[i].problem = item->problem;
        cloning->origins[i] = item->origin;
        cloning->recordings[i] = item->recording;
    }
}

/* Returns whether any note was usable. */
static bool name_problems(Cloning *cloning, const Harvest *harvest, const CloneOrder *order)
{
    bool has_note = false;
    for (size_t i = 0; i < cloning->count; i++) {
        Error *problem = &cloning->reports[i].problem;
        const Origin origin = cloning->origins[i];
        if (!problem->message[0]) {
            has_note = true;
        } else if (!isnan(origin.start_s)) {
            error_prefix(problem, "%s at %.1f s", order->paths[origin.file], origin.start_s);
        } else if (!g_array_index(harvest->items, Item, i).is_unreadable) {
            error_prefix(problem, "%s", order->paths[origin.file]);
        }
    }
    return has_note;
}

static bool clone_with_body(const CloneOrder *order, const BodyModes *modes,
                            const Progress *progress, Cloning *cloning, Error *error)
{
    Harvest harvest = {.items = g_array_new(false, false, sizeof(Item))};
    const double share = FINDING_SHARE / (double)order->count;
    for (size_t file = 0;
         file < order->count && progress_report(progress, share * (double)file, "Reading");
         file++) {
        ProgressPart part =
            progress_part(progress, share * (double)file, share * (double)(file + 1));
        add_file(&harvest, order, file, progress_of_part(&part));
    }
    take_over(cloning, &harvest);
    if (progress_report(progress, FINDING_SHARE, "Reading") || error_set(error, "cancelled")) {
        ProgressPart part = progress_part(progress, FINDING_SHARE, 1);
        fit(&harvest, &(CloneOptions){modes, order->figures_only}, progress_of_part(&part), cloning,
            error);
        if (!name_problems(cloning, &harvest, order)) {
            explain_failure(&harvest, order, error);
        }
    }
    g_array_unref(harvest.items);
    return cloning->patch;
}

bool clone_files(const CloneOrder *order, const Progress *progress, Cloning *cloning, Error *error)
{
    *cloning = (Cloning){0};
    if (order->count > MAX_CLONE_FILES) {
        return error_set(error, "a clone takes at most %d files", MAX_CLONE_FILES);
    }
    if (!order->body) {
        return clone_with_body(order, NULL, progress, cloning, error);
    }
    ProgressPart first = progress_part(progress, 0, BODY_SHARE);
    Factoring *body =
        take_file_factor(order->body, order->discards, progress_of_part(&first), error);
    if (!body) {
        return false;
    }
    cloning->notices = body->notices;
    ProgressPart rest = progress_part(progress, BODY_SHARE, 1);
    clone_with_body(order, &body->modes, progress_of_part(&rest), cloning, error);
    factoring_destroy(body);
    return cloning->patch;
}

void cloning_free(Cloning *cloning)
{
    for (size_t i = 0; i < cloning->count; i++) {
        signal_free(&cloning->recordings[i]);
    }
    patch_destroy(cloning->patch);
    free(cloning->reports);
    free(cloning->origins);
    free(cloning->recordings);
    *cloning = (Cloning){0};
}
