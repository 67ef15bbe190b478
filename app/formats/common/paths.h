/* Where the program's own files are. Every path that is returned is the caller's, to free(). */
#pragma once

#include <stdint.h>

#include "engine/base/error.h"

typedef enum {
    FOLDER_FACTORY, /* The installed assets/, found from the program's place or SOUNDHOLE_ASSETS. */
    FOLDER_CONFIG,  /* $XDG_CONFIG_HOME/soundhole: controllers, mappings, settings. */
    FOLDER_DATA,    /* $XDG_DATA_HOME/soundhole: the user's presets. */
    FOLDER_STATE,   /* $XDG_STATE_HOME/soundhole: unsaved work. */
    FOLDERS
} Folder;

/* Puts a folder elsewhere, for the rest of the process. Only before other threads look for it. */
void path_move_folder(Folder folder, const char *path);

/* The same for all three of the user's folders, and for recordings: under a session manager. */
void path_enter_project(const char *folder);

/* What path_in() would give outside the project, or NULL if there is no project. */
char *path_at_home(Folder folder, const char *relative);

/* Whether there is a project, and `path` is no part of it. */
bool path_is_foreign(const char *path);

/* A project can be moved or copied, so a path in it is stored as "./NAME". Both accept any text. */
char *path_to_store(const char *path);
char *path_from_store(const char *stored);

/* The path of `relative` in that folder. Nothing is made or checked. */
char *path_in(Folder folder, const char *relative);

/* Makes the folders that lead to the file `path`. */
bool path_make_parents(const char *path, Error *error);

/* The file's name without its folder and its extension. */
char *path_stem(const char *path);

/* `extension` has its dot. Case is ignored. */
bool path_has_extension(const char *path, const char *extension);

/* The absolute path that `path` leads to by any links, whether or not the file exists. A link in
 * /proc stands for an open descriptor, and is not followed. */
char *path_resolve(const char *path);

/* Whether both lead to one file, by any links, or would if it were made. */
bool path_is_same_file(const char *a, const char *b);

/* `path` if nothing is there, and else with a number before its extension. */
char *path_unused(const char *path);

/* Changes whenever the file is saved. 0 if there is none. */
uint64_t path_stamp(const char *path);

/* Where a file that the user calls `name` belongs in `subfolder`: any text will do, but for an
 * empty one, which gives NULL. */
char *path_for_name(Folder folder, const char *subfolder, const char *name);

/* A name that no file has yet, in the project, the user's music folder or at home. */
char *path_of_new_recording(const char *prefix);
