#include "app/window/recovery.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "app/formats/common/paths.h"
#include "app/formats/presets/preset_file.h"
#include "engine/base/memory.h"
#include "engine/prepare/level.h"

enum {
    MAX_WINDOWS = 64
};

/* The files are for the side that was heard, whether A or B, and for the other one. */
enum {
    HEARD,
    OTHER
};

static const double DELAY_S = 0.5;
static const double MOST_EXCESS_LU = 12;
static const char *const ENDINGS[SIDES] = {".json", "-other.json"};

struct Recovery {
    Ui *ui;
    int lock; /* The kernel lets go of it however the process ends. */
    char *paths[SIDES];
    size_t revision;
    double due_s;
    bool has_complained;

    /* The writer's, while there is one. */
    GThread *writer;
    Patch *patches[SIDES]; /* NULL removes the file. */
    bool has_failed;
    Error error;
    atomic_bool is_written;
};

static char *path_of(int window, const char *ending)
{
    g_autofree char *name = g_strdup_printf("unsaved-%d%s", window, ending);
    return path_in(FOLDER_STATE, name);
}

static bool has_file(int window, const char *ending)
{
    char *path = path_of(window, ending);
    const bool exists = access(path, F_OK) == 0;
    free(path);
    return exists;
}

/* Where nothing can be locked this succeeds too, and writing will say what is wrong. */
static bool claim(Recovery *recovery, int window)
{
    char *path = path_of(window, ".lock");
    Error error;
    path_make_parents(path, &error);
    recovery->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    free(path);
    if (recovery->lock >= 0 && flock(recovery->lock, LOCK_EX | LOCK_NB) != 0 &&
        errno == EWOULDBLOCK) {
        close(recovery->lock);
        recovery->lock = -1;
        return false;
    }
    return true;
}

/* The number of a set of files that no other window holds: one with work in it, if there is one. */
static int claim_files(Recovery *recovery)
{
    for (int window = 1; window < MAX_WINDOWS; window++) {
        if ((has_file(window, ENDINGS[HEARD]) || has_file(window, ENDINGS[OTHER])) &&
            claim(recovery, window)) {
            return window;
        }
    }
    int window = 1;
    while (!claim(recovery, window)) {
        window++;
    }
    return window;
}

void recovery_tame(Ui *ui, Patch *patch)
{
    static const double pitches[] = {45, 64};
    const double excess =
        patch_loudness_lufs(patch, pitches, G_N_ELEMENTS(pitches)) - PRESET_LOUDNESS_LUFS;
    if (excess > MOST_EXCESS_LU) {
        double *level_db = &patch->values.at[PARAM_OUTPUT_GAIN];
        const double before_db = *level_db;
        *level_db = param_constrain(PARAM_OUTPUT_GAIN, round(before_db - excess));
        ui_notify(
            ui, NOTICE_PROBLEM,
            "“%s” was far louder than a preset, so its Level is turned down from %.0f to %.0f dB.",
            patch->name, before_db, *level_db);
    }
}

static Patch *read_side(Recovery *recovery, size_t side)
{
    const char *path = recovery->paths[side];
    if (access(path, F_OK) != 0) {
        return NULL;
    }
    Error error;
    Patch *patch = preset_read(path, &error);
    if (!patch) {
        g_autofree char *wanted = g_strconcat(path, ".unread", NULL);
        g_autofree char *aside = path_unused(wanted);
        rename(path, aside);
        ui_notify(recovery->ui, NOTICE_PROBLEM,
                  "Unsaved work could not be restored, and is kept as %s. %s", aside,
                  error.message);
    } else {
        recovery_tame(recovery->ui, patch);
    }
    return patch;
}

static void restore(Recovery *recovery, bool keeps_the_sound)
{
    Editor *editor = ui_editor(recovery->ui);
    Patch *first = read_side(recovery, HEARD);
    Patch *second = read_side(recovery, OTHER);
    if (second) {
        editor_restore(editor, SIDE_B, second);
    }
    if (first) {
        editor_restore(editor, keeps_the_sound ? SIDE_B : SIDE_A, first);
    }
    if (first && !keeps_the_sound) {
        ui_notify(recovery->ui, NOTICE_NEWS,
                  "Your unsaved work on “%s” is back. Undo puts it aside.", first->name);
    } else if (first || second) {
        ui_notify(recovery->ui, NOTICE_NEWS,
                  "Your unsaved work on “%s” is in B, at the top right. There, Undo puts it aside.",
                  (first ? first : second)->name);
    }
}

Recovery *recovery_open(Ui *ui, bool keeps_the_sound)
{
    Recovery *recovery = ALLOCATE(Recovery, 1);
    recovery->ui = ui;
    const int window = claim_files(recovery);
    recovery->paths[HEARD] = path_of(window, ENDINGS[HEARD]);
    recovery->paths[OTHER] = path_of(window, ENDINGS[OTHER]);
    restore(recovery, keeps_the_sound);
    recovery->revision = editor_revision(ui_editor(ui));
    recovery->due_s = HUGE_VAL;
    return recovery;
}

static gpointer write_sides(gpointer data)
{
    Recovery *recovery = data;
    recovery->has_failed = false;
    /* Nothing is removed before all that takes its place is written. */
    for (Side side = 0; side < SIDES; side++) {
        recovery->has_failed |=
            recovery->patches[side] &&
            !preset_write(recovery->patches[side], recovery->paths[side], &recovery->error);
    }
    for (Side side = 0; side < SIDES; side++) {
        if (!recovery->patches[side] && !recovery->has_failed) {
            unlink(recovery->paths[side]);
        }
        patch_destroy(g_steal_pointer(&recovery->patches[side]));
    }
    recovery->is_written = true;
    return NULL;
}

static void start_writing(Recovery *recovery)
{
    const Editor *editor = ui_editor(recovery->ui);
    for (Side side = 0; side < SIDES; side++) {
        recovery->patches[side == editor_side(editor) ? HEARD : OTHER] =
            editor_is_unsaved(editor, side) ? editor_copy(editor, side) : NULL;
    }
    recovery->revision = editor_revision(editor);
    recovery->due_s = HUGE_VAL;
    recovery->is_written = false;
    recovery->writer = g_thread_new("recovery", write_sides, recovery);
}

static void finish_writing(Recovery *recovery)
{
    if (!recovery->writer) {
        return;
    }
    g_thread_join(g_steal_pointer(&recovery->writer));
    if (recovery->has_failed && !recovery->has_complained) {
        ui_notify(recovery->ui, NOTICE_PROBLEM,
                  "Unsaved work would not survive a crash, so save it yourself. %s",
                  recovery->error.message);
    }
    recovery->has_complained = recovery->has_failed;
}

static bool is_behind(const Recovery *recovery)
{
    return recovery->revision != editor_revision(ui_editor(recovery->ui));
}

void recovery_tend(Recovery *recovery, double now_s)
{
    if (recovery->is_written) {
        finish_writing(recovery);
    }
    if (is_behind(recovery)) {
        recovery->due_s = fmin(recovery->due_s, now_s + DELAY_S);
    }
    if (now_s >= recovery->due_s && !recovery->writer) {
        start_writing(recovery);
    }
}

void recovery_close(Recovery *recovery)
{
    finish_writing(recovery);
    if (is_behind(recovery)) {
        start_writing(recovery);
        finish_writing(recovery);
    }
    if (recovery->lock >= 0) {
        close(recovery->lock);
    }
    free(recovery->paths[HEARD]);
    free(recovery->paths[OTHER]);
    free(recovery);
}
