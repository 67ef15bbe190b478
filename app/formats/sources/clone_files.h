/* Clones an instrument from audio files of one note or of many, for the command and for the window.
 * Any thread but the audio thread; prints nothing. */
#pragma once

#include "app/formats/sources/take_file.h"
#include "engine/fitting/notes/clone.h"

enum {
    MAX_CLONE_FILES = 256
};

typedef struct {
    const char *const *paths;
    size_t count;
    const char *body; /* Knocks or a table of modes. With NULL the body is found in the notes. */
    Discards discards;
    bool figures_only;
} CloneOrder;

typedef struct {
    size_t file;
    double start_s; /* NaN if the file was taken as one note. */
} Origin;

/* What became of each sound, by file and then by time. The `problem` of a skipped one names its
 * file. */
typedef struct {
    Patch *patch; /* It has no name yet. */
    NoteReport *reports;
    Origin *origins;
    Signal *recordings; /* Empty if it is no note. */
    size_t count;
    Notices notices;
} Cloning;

/* Fills `cloning` even if it fails, but for the patch. A file that cannot be read is skipped. */
bool clone_files(const CloneOrder *order, const Progress *progress, Cloning *cloning, Error *error);
void cloning_free(Cloning *cloning);
