/* A set list: a text file with a preset's name or path on each line. */
#pragma once

#include "engine/patch/set_list.h"

/* Loads every preset that it names, for set_list_release(). Paths start from the list's own folder.
 */
bool set_list_load(const char *path, SetList *set, Error *error);
