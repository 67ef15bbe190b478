/* A folder of the test program's own, made on first use and removed when the program exits. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The path of `name` in it. It stays valid until the program exits. */
const char *scratch_path(const char *name);

/* Both make the folders on the way, and return the file's path. */
const char *scratch_write(const char *name, const char *text);
const char *scratch_write_bytes(const char *name, const void *bytes, size_t size);

/* False too if there is no such file yet. */
bool scratch_has_text(const char *name, const char *part);
void assert_scratch_has_text(const char *name, const char *part);
bool scratch_are_same(const char *name, const char *other_name);

/* Points HOME and the XDG configuration, data and state folders at "home", "config", "data" and
 * "state" in it, for this process and its children. Running the program does so by itself. */
void scratch_use_as_home(void);

/* Any file's bytes and a final 0, to free(). `size` may be NULL. Fails the test if it can't. */
char *read_whole_file(const char *path, size_t *size);
