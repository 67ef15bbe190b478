/* The JSON files that the program keeps for itself. None of them can stop it from starting, and
 * several instances can change one at the same time. */
#pragma once

#include "app/formats/common/json_file.h"

typedef struct {
    const char *path;
    const char *kind; /* "settings file" */
    int format;
    /* Checks all of it. Must change nothing unless it succeeds. */
    bool (*read)(void *context, JsonNode root, Error *error);
    void *context;
} SettingsFile;

/* No file is no fault. A damaged one is renamed, and one that is out of reach or from a newer
 * version is left alone; then this is false, and `warning` says which. */
bool settings_file_read(const SettingsFile *file, Error *warning);

/* Reads it as above, and then saves what `compose` makes of the context, while other instances
 * wait. False if it is not saved. Otherwise `error` is a warning or empty. */
bool settings_file_update(const SettingsFile *file, json_t *(*compose)(void *context),
                          Error *error);
