/* The user's presets, as the window looks after them. */
#pragma once

#include "app/window/desk.h"

/* See Host.save. The context is the desk. */
const Preset *library_save(void *context, Patch *patch, bool may_replace, Error *error);

/* Of the preset in force. Either text may be NULL, to leave it. */
bool library_relabel(Desk *desk, const char *name, const char *description, Error *error);

void library_delete(Desk *desk, const char *path);
void library_restore(Desk *desk, const char *path);
void library_resume(Desk *desk, const char *path);

/* Puts the unsaved work that the editor has left behind on its shelf. Call it before the recovery
 * files follow the editor. */
void library_tend(Desk *desk);
