/* The pitch of each key: equal temperament, or what Scala files make of it. */
#pragma once

#include "engine/dsp/string/excitation.h"

typedef struct {
    double pitches[KEY_COUNT]; /* NaN for a key that is left silent. */
} Tuning;

static inline Tuning tuning_equal(void)
{
    Tuning tuning;
    for (int key = 0; key < KEY_COUNT; key++) {
        tuning.pitches[key] = key;
    }
    return tuning;
}
