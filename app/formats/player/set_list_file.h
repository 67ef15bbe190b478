/* A set list. Format 1 is a text file with a preset's name or path on each line. Format 2 is JSON,
 * and can give each entry a level, a capo and a tuning. Paths start from the list's own folder. */
#pragma once

#include "app/formats/common/catalog.h"
#include "engine/patch/set_list.h"

enum {
    SET_LIST_FORMAT = 2
};

/* Those that the window has saved. */
extern const CatalogKind SET_LIST_CATALOG;

/* Takes a file, or the name of one in the catalog. Loads every preset that it names, for
 * set_list_release(). */
bool set_list_load(const char *name_or_path, SetList *set, Error *error);

/* The same, but the default preset stands in for any that does not load, so that the others keep
 * their numbers. `error` then tells of the first, and is otherwise empty. */
bool set_list_salvage(const char *name_or_path, SetList *set, Error *error);

/* Whether the file looks like one. No preset is loaded. */
bool set_list_recognize(const char *path);

/* Whether a list that is saved there loses nothing that the file holds, such as its comments. */
bool set_list_can_replace(const char *path);

/* Each preset must have a source. */
bool set_list_save(const SetList *set, const char *path, Error *error);

/* Makes the catalog's lists follow a preset that was renamed. */
void set_lists_follow_rename(const char *old_name, const char *new_name);

/* With an identity of its own. */
SetEntry set_entry_create(void);
