/* What the window's browsers show. */
#pragma once

#include "ui/model/host.h"

typedef enum {
    FILE_UNKNOWN,
    FILE_AUDIO,
    FILE_JSON,
    FILE_MIDI,
    FILE_TEXT, /* A curve, a table of modes or a set list. */
    FILE_SCALE,
    FILE_KEYMAP,
} FileKind;

/* By its name alone. */
FileKind file_kind(const char *path);

/* See Host.list. */
bool listing_make(void *context, Listing listing, const char *folder, Purpose purpose,
                  GArray *items, Error *error);
