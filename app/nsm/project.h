/* What a save puts in the session's folder: the sound as it is played, in sound.json, and the rest
 * in session.json. The window keeps its own settings, mappings and set lists beside them. */
#pragma once

#include "app/live/session.h"

typedef struct {
    const Preset *preset;         /* Shared. NULL in a new project. */
    double values[PARAM_SINGLES]; /* Those that the player has set, and NaN for the others. */
    int entry;                    /* Of the set list, from 1, or 0. */
    bool is_shown;
} Project;

/* A folder without one gives a new project. */
bool project_load(Project *project, Error *error);

/* Puts it in force. */
void project_resume(const Project *project, Session *session);

bool project_save(const Controller *controller, bool is_shown, Error *error);

/* Whether a save of the two would differ. */
bool project_differs(const Controller *a, const Controller *b);
