#include "engine/dsp/string/feed.h"

#include "engine/dsp/simd/simd_math.h"

enum {
    PREFETCH_FRAMES = 3 * CHUNK_FRAMES,
};

_Static_assert(TABLE_PADDING >= CHUNK_FRAMES + COMB_POINTS, "a chunk may hang over either end");

INLINE void add_read(Floats sum[CHUNK_VECTORS], const PluckTable *table, ptrdiff_t position,
                     float weight, float plectrum)
{
    const float of_plectrum = weight * plectrum;
    const float of_finger = weight - of_plectrum;
    UNROLL
    for (int v = 0; v < CHUNK_VECTORS; v++) {
        const ptrdiff_t at = position + v * FLOAT_LANES;
        sum[v] += of_finger * load_floats(table->finger + at) +
                  of_plectrum * load_floats(table->plectrum + at);
    }
}

/* False when this part has nothing more to give. */
INLINE bool play_part(const Feed *feed, const FeedPart *part, Chunk *const targets[FEED_TARGETS])
{
    const ptrdiff_t length = (ptrdiff_t)part->table->length;
    const ptrdiff_t echo = feed->position - (part->is_combed ? feed->comb_frames : 0);
    Floats sum[CHUNK_VECTORS] = {0};
    if (feed->position < length) {
        add_read(sum, part->table, feed->position, 1, feed->plectrum);
    }
    if (part->is_combed && echo > -(CHUNK_FRAMES + COMB_POINTS)) {
        UNROLL
        for (int point = 0; point < COMB_POINTS; point++) {
            add_read(sum, part->table, echo + point, feed->comb_weights[point], feed->plectrum);
        }
    }
    UNROLL
    for (int target = 0; target < FEED_TARGETS; target++) {
        const float gain = part->into[target];
        if (targets[target] && gain != 0) {
            UNROLL
            for (int v = 0; v < CHUNK_VECTORS; v++) {
                float *into = targets[target]->at + v * FLOAT_LANES;
                store_floats(into, load_floats(into) + gain * sum[v]);
            }
        }
    }
    return echo + CHUNK_FRAMES < length;
}

bool KERNEL(play_feed)(Feed *feed, Chunk *const targets[FEED_TARGETS])
{
    for (size_t i = feed->part_count; i-- > 0;) {
        if (!play_part(feed, &feed->parts[i], targets)) {
            feed->parts[i] = feed->parts[--feed->part_count];
        }
    }
    feed->position += CHUNK_FRAMES;
    return feed->part_count > 0;
}

/* No hardware prefetcher follows this many streams. A prefetch past a table's end is harmless. */
INLINE void prefetch_ahead(const float *table)
{
    __builtin_prefetch(table + PREFETCH_FRAMES);
    __builtin_prefetch(table + PREFETCH_FRAMES + CHUNK_FRAMES / 2);
}

/* The treble is what the plectrum's table has beyond the finger's. */
INLINE void add_damped(Floats total[CHUNK_VECTORS], BodyFeed *feed)
{
    const float of_plectrum = feed->of_plectrum * feed->damping->level * feed->damping->treble;
    const float of_finger =
        (feed->of_finger + feed->of_plectrum) * feed->damping->level - of_plectrum;
    for (int v = 0; v < CHUNK_VECTORS; v++) {
        const Floats along = (lane_numbers() + (float)(v * FLOAT_LANES)) * (1.0F / CHUNK_FRAMES);
        total[v] += (feed->of_finger + (of_finger - feed->of_finger) * along) *
                        load_floats(feed->finger + v * FLOAT_LANES) +
                    (feed->of_plectrum + (of_plectrum - feed->of_plectrum) * along) *
                        load_floats(feed->plectrum + v * FLOAT_LANES);
    }
    feed->of_finger = of_finger;
    feed->of_plectrum = of_plectrum;
}

size_t KERNEL(play_body_feeds)(BodyFeed *feeds, size_t count, Chunk *sum)
{
    Floats total[CHUNK_VECTORS] = {0};
    for (size_t i = count; i-- > 0;) {
        BodyFeed *feed = &feeds[i];
        prefetch_ahead(feed->finger);
        prefetch_ahead(feed->plectrum);
        if (feed->damping && feed->damping->level * feed->damping->treble < 1) {
            add_damped(total, feed);
        } else {
            UNROLL
            for (int v = 0; v < CHUNK_VECTORS; v++) {
                total[v] += feed->of_finger * load_floats(feed->finger + v * FLOAT_LANES) +
                            feed->of_plectrum * load_floats(feed->plectrum + v * FLOAT_LANES);
            }
        }
        feed->finger += CHUNK_FRAMES;
        feed->plectrum += CHUNK_FRAMES;
        feed->frames_left -= CHUNK_FRAMES;
        if (feed->frames_left <= 0) {
            *feed = feeds[--count];
        }
    }
    UNROLL
    for (int v = 0; v < CHUNK_VECTORS; v++) {
        float *into = sum->at + v * FLOAT_LANES;
        store_floats(into, load_floats(into) + total[v]);
    }
    return count;
}
