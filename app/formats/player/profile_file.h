/* Controller profiles: the factory's, the user's own, and any file. */
#pragma once

#include "app/formats/common/catalog.h"
#include "app/formats/player/mapping_file.h"

#define DEFAULT_PROFILE "keyboard"

extern const CatalogKind PROFILE_CATALOG;

/* Loads a profile by name or path. For what was learned, see learned_file.h. */
bool profile_load(const char *name_or_path, Profile *profile, Error *error);

/* A profile alone, from a file's bytes. */
bool profile_parse(const uint8_t *bytes, size_t size, Profile *profile, Error *error);

/* Changes one setting, such as "base_channel" or "lock_bend_range", from its text. */
bool profile_set(Profile *profile, const char *key, const char *value, Error *error);

/* The settings that an object names, and all of them as one. */
bool profile_read_settings(JsonNode root, Profile *profile, Error *error);
json_t *profile_describe_settings(const Profile *profile);

/* Where a user's profile of this name belongs, to free(). NULL for none, or a factory profile's. */
char *profile_user_path(const char *name, Error *error);

/* All but what was learned. */
bool profile_save(const Profile *profile, const char *path, Error *error);

/* Whether its settings fit together, after changes by profile_set(). */
bool profile_check(const Profile *profile, Error *error);

/* "keyboard", "guitar", "mpe" and NULL. */
extern const char *const PROFILE_MODE_NAMES[];
