/* One pluck on its way into a string: the tables of a key, being read. Audio thread. */
#pragma once

#include <stdint.h>

#include "engine/dsp/simd/chunk.h"
#include "engine/dsp/simd/isa.h"
#include "engine/dsp/string/excitation.h"

enum {
    COMB_POINTS = 4
};

typedef enum {
    INTO_LASTING,
    INTO_PROMPT,
    FEED_TARGETS
} FeedTarget;

typedef struct {
    const PluckTable *table;
    float into[FEED_TARGETS];
    float past_string; /* For a BodyFeed to play. */
    bool is_combed;
} FeedPart;

typedef struct {
    FeedPart parts[MAX_KEY_PARTS];
    size_t part_count;
    ptrdiff_t position; /* Of the coming chunk in the tables. It starts at or below 0. */
    float plectrum;     /* 0 is the finger's table, and 1 the plectrum's. */
    /* The wave that returns from the bridge: a Lagrange read, whose first point lies this far back.
     */
    ptrdiff_t comb_frames;
    float comb_weights[COMB_POINTS];
} Feed;

/* Adds the coming chunk to each target that is not NULL. False when the tables have ended. */
typedef bool PlayFeed(Feed *feed, Chunk *const targets[FEED_TARGETS]);
DECLARE_KERNEL(PlayFeed, play_feed);

/* What the hands leave of a knock from one chunk to the next. */
typedef struct {
    float level, treble;
} KnockDamping;

/* A table that goes past the strings. Such tables are long, and many play at once. */
typedef struct {
    const float *finger, *plectrum; /* At the coming chunk. */
    float of_finger, of_plectrum;
    ptrdiff_t frames_left;
    const KnockDamping *damping; /* Its string's, or NULL. */
    const void *owner;           /* Of the table. */
} BodyFeed;

/* Adds the coming chunk of each to `sum`, drops those that have ended, and returns the new count.
 */
typedef size_t PlayBodyFeeds(BodyFeed *feeds, size_t count, Chunk *sum);
DECLARE_KERNEL(PlayBodyFeeds, play_body_feeds);
