/* Writes a file so that a full disk or a kill leaves the old one whole. A symbolic link is
 * followed, permissions are kept, and a device or a pipe is written directly. Errors name the file.
 */
#pragma once

#include <stddef.h>

#include "engine/base/error.h"

bool atomic_file_save(const char *path, const void *bytes, size_t size, Error *error);

/* For output that is streamed. */
typedef struct AtomicFile AtomicFile;

/* NULL on failure. */
AtomicFile *atomic_file_open(const char *path, Error *error);
bool atomic_file_write(AtomicFile *file, const void *bytes, size_t size, Error *error);

/* For a library to write to. It can always seek. */
int atomic_file_descriptor(const AtomicFile *file);

/* False for a device or a pipe. */
bool atomic_file_is_replacement(const AtomicFile *file);

/* write() until all is written. On failure, errno says why. */
bool descriptor_write(int descriptor, const void *bytes, size_t size);

/* Either one releases `file`. Only a commit puts it in place. */
bool atomic_file_commit(AtomicFile *file, Error *error);
void atomic_file_abandon(AtomicFile *file);

/* For a command to call before its slow work: each output can be written, and is neither one of
 * the inputs nor another output. Both lists may hold NULLs, for options that were not given. */
bool outputs_check(const char *const *outputs, size_t output_count, const char *const *inputs,
                   size_t input_count, Error *error);
