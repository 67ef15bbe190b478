/* Keeps the open set list and its files in step: saves each edit, and takes up a preset or a list
 * that has been saved anew, by this window or by anything else. */
#pragma once

#include "app/window/desk.h"

/* Chooses its first entry. */
bool set_keeper_open(Desk *desk, const char *name_or_path, Error *error);

void set_keeper_add(Desk *desk, const char *preset_name);
bool set_keeper_save_as(Desk *desk, const char *name, bool may_replace, Error *error);

/* Looks at the presets' files at once. */
void set_keeper_refresh(Desk *desk);

/* The entries that came from one file now come from another. */
void set_keeper_follow(Desk *desk, const char *old_path, const char *new_path);

/* Call often, and the second at the end. */
void set_keeper_tend(Desk *desk);
void set_keeper_close(Desk *desk);
