/* The factory's and the user's NAME.json files of one kind, such as presets or controllers. */
#pragma once

#include <stddef.h>

#include "app/formats/common/paths.h"

typedef struct {
    const char *noun;      /* "preset". */
    const char *subfolder; /* "presets", below FOLDER_FACTORY and below `user_folder`. */
    Folder user_folder;
} CatalogKind;

typedef struct {
    char *name; /* The file's stem. */
    char *path;
    bool is_factory; /* Or else out of reach: in a project, so is the library at home. */
} CatalogEntry;

typedef struct {
    CatalogEntry *entries; /* The factory's, then the user's, each by name. */
    size_t count;
} Catalog;

/* A user's file hides the factory's of the same name. No file is opened. */
Catalog catalog_list(const CatalogKind *kind);
void catalog_free(Catalog *catalog);

/* Gives the project a copy of that file of the library at home, if there is one. It stands in on a
 * machine that lacks the file. */
bool catalog_borrow(const CatalogKind *kind, const char *name, Error *error);

/* NULL if there is none. Case is ignored. */
const CatalogEntry *catalog_entry(const Catalog *catalog, const char *name);

/* The same but for case, and for blanks in place of hyphens: "Steel string" and "steel-string". */
bool names_are_alike(const char *a, const char *b);

/* The path, to free(), of what the user gave as NAME|FILE, or else of a name that is alike. On
 * failure it is NULL, and the error gives the nearest name. */
char *catalog_find(const CatalogKind *kind, const char *name_or_file, Error *error);

/* Where the user's file of that name is, or would be: to free(). NULL without a name, or if the
 * name is the factory's. The error calls the file a `noun`. */
char *catalog_user_path(const CatalogKind *kind, const char *noun, const char *name, Error *error);
