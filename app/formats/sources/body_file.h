/* From a file to a factored body. */
#pragma once

#include "app/formats/tables/number_table.h"
#include "engine/fitting/body/factoring.h"

/* `path` is a recording of taps or a table of modes, which `reading` is for. Prints nothing, and
 * may run on any thread but the audio thread. NULL on failure or when cancelled; else free it with
 * factoring_destroy(). */
Factoring *body_file_factor(const char *path, TableReading *reading, const FactorOptions *options,
                            const Progress *progress, Error *error);

/* Whether the file's name makes it a table of modes. */
bool body_file_is_table(const char *path);
