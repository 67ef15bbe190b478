/* Clones an instrument from audio files, for the command and for the window. Any thread but the
 * audio thread; prints nothing. */
#pragma once

#include "engine/fitting/notes/clone.h"

/* As clone_instrument(). A file that cannot be read is skipped too, and the `problem` of every
 * skipped one names it. The patch has no name yet. */
Patch *clone_files(const char *const *paths, size_t count, bool figures_only,
                   const Progress *progress, NoteReport *reports, Error *error);
