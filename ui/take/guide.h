/* What to tell someone who records their instrument: what to play next, and what is wrong. */
#pragma once

#include <math.h>

#include "engine/synth/neck.h"
#include "ui/model/take_view.h"

enum {
    GUIDE_KNOCKS = 3,
    MAX_GUIDE_NOTES = MAX_STRINGS + 2,
    GUIDE_TEXT_SIZE = 1200,
    NO_GUIDE_KEY = -1,
};

typedef struct {
    size_t knocks, keys; /* That have been heard, and are kept. */
    bool has_dynamics;
    int missing[MAX_GUIDE_NOTES]; /* The keys that are asked for, with no note near them yet. */
    size_t missing_count;
    int next_key; /* Or NO_GUIDE_KEY. */
    char order[GUIDE_TEXT_SIZE], detail[GUIDE_TEXT_SIZE];
    char lacks[GUIDE_TEXT_SIZE];
    char warning[GUIDE_TEXT_SIZE]; /* Empty if all is well. */
} Guide;

Guide guide_for(const TakeView *take, const Neck *neck);

static inline int take_sound_key(const TakeSound *sound)
{
    return (int)lround(sound->pitch);
}
