/* What the window is shown of a take that is being recorded. */
#pragma once

#include "engine/fitting/takes/findings.h"

enum {
    MAX_TAKE_SOUNDS = 2048
};

typedef struct {
    Heard kind;
    double time_s, level_db;
    double pitch; /* A note's. */
    bool is_discarded;
} TakeSound;

typedef struct {
    char source[128];
    Error problem;  /* Why nothing is being recorded. */
    bool has_ended; /* By itself, for that reason. */
    double length_s;

    double level_db; /* The peak just now, falling back. */
    double loudest_db;
    double noise_db; /* The mean power of the quietest moment, or NaN before there is one. */
    bool has_clipped, has_dropped_out; /* In the last few seconds. */

    size_t sound_count;
    TakeSound sounds[MAX_TAKE_SOUNDS];
} TakeView;

static inline bool take_sound_is(const TakeSound *sound, Heard kind)
{
    return sound->kind == kind && !sound->is_discarded;
}
