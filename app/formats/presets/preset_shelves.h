/* Presets that are out of the library but not gone: unsaved work, and what was deleted. */
#pragma once

#include "app/formats/common/catalog.h"
#include "engine/patch/patch.h"

extern const CatalogKind UNSAVED_CATALOG, DELETED_CATALOG;

/* The same work is kept once. Returns its path, to free(), or NULL. */
char *unsaved_keep(const Patch *patch, Error *error);

/* Drops the copy of this very work, whatever its name is now. */
void unsaved_drop(const Patch *patch);

/* Moves a preset, or unsaved work, among the deleted. */
bool preset_delete(const char *path, Error *error);

/* Moves it back, under a name that is free. Returns its path, to free(), or NULL. */
char *preset_restore(const char *path, Error *error);
