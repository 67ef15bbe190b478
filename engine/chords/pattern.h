/* What the plucking hand does in a bar of 4/4. Plain functions, for any thread. */
#pragma once

#include "engine/chords/grip.h"

enum {
    PATTERN_STEPS = 8 /* Eighth notes. */
};

typedef enum {
    PATTERN_FOLK,
    PATTERN_WHOLE,
    PATTERN_QUARTERS,
    PATTERN_EIGHTHS,
    PATTERN_COUNTRY,
    PATTERN_REGGAE,
    PATTERN_ARPEGGIO,
    PATTERN_TRAVIS,
    PATTERNS
} Pattern;

/* In that order. Ends with NULL. */
extern const char *const PATTERN_NAMES[];

typedef struct {
    int strings[MAX_STRINGS]; /* In the order in which they are struck. */
    int count, velocity;
    bool damps; /* All the strings. */
} Stroke;

/* `is_change` says that the grip is new: it is then sounded even where the pattern rests. */
Stroke pattern_stroke(Pattern pattern, int step, bool is_change, const Grip *grip,
                      const Neck *neck);
