/* Controller profiles: the factory's, the user's own, and any file. */
#pragma once

#include "app/formats/common/catalog.h"
#include "app/formats/player/mapping_file.h"

#define DEFAULT_CONTROLLER "keyboard"

extern const CatalogKind CONTROLLER_CATALOG;

/* Loads a profile by name or path, with the mappings that were learned for it. */
bool controller_load(const char *name_or_path, Controller *controller, Error *error);

/* A profile alone, from a file's bytes. */
bool controller_parse(const uint8_t *bytes, size_t size, Controller *controller, Error *error);

/* The names of all profiles, sorted and ending with NULL. Release with g_strfreev(). */
char **controller_names(void);

/* Changes one setting, such as "base_channel" or "lock_bend_range", from its text. */
bool controller_set(Controller *controller, const char *key, const char *value, Error *error);

/* Whether its settings fit together, after changes by controller_set(). */
bool controller_check(const Controller *controller, Error *error);

/* "keyboard", "guitar", "mpe" and NULL. */
extern const char *const CONTROLLER_MODE_NAMES[];
