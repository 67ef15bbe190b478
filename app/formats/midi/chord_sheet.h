/* Reads chords in bars, as a song sheet has them. */
#pragma once

#include <glib.h>

#include "engine/base/error.h"
#include "engine/chords/pattern.h"

enum {
    MAX_SHEET_BARS = 10000,
    CHORD_NAME_SIZE = 48,
};

typedef struct {
    Chord chord;
    int steps; /* How long it lasts, with PATTERN_STEPS to a bar. */
    char name[CHORD_NAME_SIZE];
} SheetChord;

/* Of SheetChord, in whole bars and with repeats written out. NULL on failure. */
GArray *chord_sheet_parse(const char *text, Error *error);
