/* A WAV or AIFF file whose recorder died: its header gives no length, or an old one. */
#pragma once

#include <sndfile.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int64_t offset;
    size_t width;
    uint64_t value;
} SizeField;

typedef struct {
    int descriptor; /* Borrowed, and only read. */
    int64_t length, position;
    bool is_big_endian;
    SizeField mended[2]; /* Of the whole, and of the samples. */
} UnfinishedFile;

/* False for any other file. */
bool unfinished_file_detect(int descriptor, int64_t length, UnfinishedFile *file);

/* As sf_open(), with the sizes that the recorder would have written. It borrows `file`. */
SNDFILE *unfinished_file_open(UnfinishedFile *file, SF_INFO *info);
