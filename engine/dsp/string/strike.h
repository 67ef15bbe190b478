/* One pluck on its way into a string: the tables of a key, being read. Audio thread. */
#pragma once

#include <stdint.h>

#include "engine/dsp/simd/chunk.h"
#include "engine/dsp/simd/isa.h"
#include "engine/dsp/string/excitation.h"

enum {
    COMB_TAPS = 4
};

typedef enum {
    INTO_LASTING,
    INTO_PROMPT,
    STRIKE_TARGETS
} StrikeTarget;

typedef struct {
    const PluckTable *table;
    float into[STRIKE_TARGETS];
    float past_string; /* For a RunningKnock to play. */
    bool is_combed;
} StrikePart;

typedef struct {
    StrikePart parts[MAX_KEY_PARTS];
    size_t part_count;
    ptrdiff_t position; /* Of the coming chunk in the tables. It starts at or below 0. */
    float plectrum;     /* 0 is the finger's table, and 1 the plectrum's. */
    /* The wave that returns from the bridge: a Lagrange read, whose first tap lies this far back.
     */
    ptrdiff_t comb_frames;
    float comb_weights[COMB_TAPS];
} Strike;

/* Adds the coming chunk to each target that is not NULL. False when the tables have ended. */
typedef bool PlayStrike(Strike *strike, Chunk *const targets[STRIKE_TARGETS]);
DECLARE_KERNEL(PlayStrike, play_strike);

/* A table that goes past the strings. Such tables are long, and many play at once. */
typedef struct {
    const float *finger, *plectrum; /* At the coming chunk. */
    float of_finger, of_plectrum;
    ptrdiff_t frames_left;
    const void *owner; /* Of the table. */
} RunningKnock;

/* Adds the coming chunk of each to `sum`, drops those that have ended, and returns the new count.
 */
typedef size_t PlayKnocks(RunningKnock *knocks, size_t count, Chunk *sum);
DECLARE_KERNEL(PlayKnocks, play_knocks);
