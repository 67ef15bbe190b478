/* Presets by name. List them with catalog_list(&PRESET_CATALOG). */
#pragma once

#include "app/formats/common/catalog.h"
#include "engine/patch/preset.h"

extern const CatalogKind PRESET_CATALOG;

/* The name of the preset that plays when none is asked for. */
extern const char DEFAULT_PRESET[];

/* NULL loads the default. Gives a patch for patch_destroy(), or NULL. */
Patch *preset_load(const char *name_or_file, Error *error);

/* The same, for preset_release(), with its file as its source. */
Preset *preset_open(const char *name_or_file, Error *error);

/* What opens one with a source again: its name in the library, or else its path. To free(). */
char *preset_reference(const Preset *preset);

/* Where a user's preset of this name belongs, to free(); its folder is made. Any text will do as a
 * name, but for an empty one or a factory preset's, which give NULL. */
char *preset_user_path(const char *name, Error *error);
