/* Turns recorded notes into an instrument. Slow: any thread but the audio thread. */
#pragma once

#include "engine/base/error.h"
#include "engine/base/progress.h"
#include "engine/fitting/modes/body_modes.h"
#include "engine/fitting/notes/distance.h"
#include "engine/patch/patch.h"

enum {
    MAX_CLONE_RECORDINGS = 1024
};

typedef enum {
    NOTE_SKIPPED,
    NOTE_FITTED,
    NOTE_OTHER_TAKE, /* Another recording of its key was fitted; this one tells of dynamics. */
} NoteUse;

/* What became of one recording. A skipped one has only `use` and `problem`. */
typedef struct {
    NoteUse use;
    Error problem;
    int key;         /* That it was played as, given how the whole instrument is tuned. */
    double pitch;    /* As it sounded. */
    double velocity; /* That plays it. */
    double stiffness;
    double decay_s;        /* T60 of the fundamental's lasting polarization. */
    double prompt_decay_s; /* And of its prompt one. */
    double beating_cents;
    double pluck_position;
    double distance_db; /* From the recording to the clone's note: see distance.h. */
    NotePicture recorded, cloned;
} NoteReport;

typedef struct {
    const BodyModes *body; /* With NULL it is found in the notes. */
    bool figures_only;
} CloneOptions;

/* Fills one of `reports` for each of `recordings`, which are mono and may have any rates. Gives a
 * patch for patch_destroy(), or NULL if no recording is a single note or the job was cancelled. */
Patch *clone_instrument(const Signal *recordings, size_t count, const CloneOptions *options,
                        const Progress *progress, NoteReport *reports, Error *error);
