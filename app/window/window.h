/* The window on a live session. For the main thread. */
#pragma once

#include <signal.h>
#include <stdatomic.h>

#include "app/live/session.h"

/* Between the window and a session manager's thread. */
typedef struct {
    atomic_bool is_wanted, is_shown;
} Visibility;

/* What the command line asked for. */
typedef struct {
    const char *scale, *keymap; /* Paths, or NULL. */
    bool has_named_sound;
    const SessionSettings *settings;
    const char *problems[2]; /* Met on the way. NULL or empty for none. */
    /* Or NULL. With it, closing only hides the window, and to save or to drop the work is left to
     * the manager. */
    Visibility *visibility;
    bool ignores_learned;
} WindowStart;

/* Whether there is a display to open it on. */
bool window_is_possible(void);

/* Returns when the user closes it or `*stop` is set; false if it could not be opened. Unsaved work
 * from an earlier run takes the place of the session's preset, unless the user named that. */
bool window_run(Session *session, const WindowStart *start, const volatile sig_atomic_t *stop,
                Error *error);
