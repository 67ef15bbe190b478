/* What the plucking hand does in a bar of 4/4. Plain functions, for any thread. */
#pragma once

#include "engine/base/random.h"
#include "engine/chords/grip.h"

enum {
    PATTERN_STEPS = 8, /* Eighth notes. */
    DOWNBEAT_VELOCITY = 92,
    SLOWEST_TEMPO = 20,
    USUAL_TEMPO = 100,
    FASTEST_TEMPO = 400,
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

/* A tempo of 0 is the usual one. */
double pattern_step_s(double beats_a_minute);

/* From each string of a stroke to the next: `strum_s`, if a step leaves the time. */
double stroke_gap_s(double strum_s, double step_s);

/* For one of its strings. No two are struck quite alike. */
int stroke_velocity(const Stroke *stroke, Random *random);
