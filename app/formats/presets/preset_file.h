/* A patch as one self-contained JSON file; docs/presets.md describes it. Nothing is lost on a round
 * trip, but that a sampled table is kept in single precision. */
#pragma once

#include <stdint.h>

#include "engine/base/error.h"
#include "engine/patch/patch.h"

enum {
    PRESET_FORMAT = 2,
    MAX_PRESET_BYTES = 64 << 20,
};

/* Both give a patch for patch_destroy(), or NULL. A preset without a name takes its file's. */
Patch *preset_parse(const uint8_t *bytes, size_t size, Error *error);
Patch *preset_read(const char *path, Error *error);

/* The file's text, to free(). */
char *preset_format(const Patch *patch);

/* Fails for a factory preset and for one of a newer format. For a command to call before its slow
 * work. */
bool preset_check_target(const char *path, Error *error);

/* Atomic, after that check. Never writes a preset that could not be read again. */
bool preset_write(const Patch *patch, const char *path, Error *error);
