/* The steps that undo and redo walk along. The editor decides when one is made. */
#pragma once

#include <glib.h>

#include "engine/control/controller.h"

enum {
    MAX_UNDO_STEPS = 500,
};

/* A change outside the sound, such as of the scale. `swap` exchanges what is in force with what
 * `data` holds, so it serves undo and redo alike. */
typedef struct {
    void *data;
    void (*swap)(void *data);
    GDestroyNotify destroy;
} Reversal;

typedef struct {
    const Preset *preset; /* Shared. */
    bool is_on_disk;
    Settings settings;
    Reversal reversal; /* To the step before. Most have none. */
} Step;

typedef struct {
    GPtrArray *steps; /* Empty for a side that was never used. */
    guint at;
} History;

/* Neither does anything to one without data. */
void reversal_apply(Reversal reversal);
void reversal_free(Reversal reversal);

bool step_has_name_of(const Step *step, const Preset *preset);

History history_create(void);
void history_free(History *history);

/* Drops the steps that could be redone, and the oldest if there are too many. */
void history_push(History *history, const Preset *preset, bool is_on_disk,
                  const Settings *settings);

/* The steps that have the name of `saved` are no longer what its file holds. */
void history_note_overwritten(History *history, const Preset *saved);

/* See editor_relabel(). Steps that shared a preset still do, in whichever history they are. */
void histories_relabel(History *histories, size_t count, const char *source, const Preset *model);
