/* Reads files whole, and text however it was saved. For its numbers, see engine/base/text.h. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "engine/base/error.h"

enum {
    MEBIBYTE = 1 << 20
};

/* The bytes of a file or a pipe, to free(), or NULL. The error names the file. */
uint8_t *file_read(const char *path, size_t max_bytes, size_t *size, Error *error);

/* Valid UTF-8 with "\n" line ends and no byte-order mark, to free(). Reads UTF-8, UTF-16 and UTF-32
 * with or without a mark, and takes anything else for Windows-1252. NULL for binary data. */
char *text_decode(const uint8_t *bytes, size_t size, Error *error);

/* Both of the above. The error names the file. */
char *text_file_read(const char *path, size_t max_bytes, Error *error);

/* Cuts the next line off `*cursor`, in place, and trims its blanks. NULL after the last. */
char *text_next_line(char **cursor);

/* Copies as many whole characters as fit, and replaces bytes that are not UTF-8. */
void text_copy(char *target, size_t size, const char *source);
