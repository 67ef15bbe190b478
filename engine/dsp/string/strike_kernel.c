#include "engine/dsp/string/strike.h"

#include "engine/dsp/simd/simd.h"

enum {
    PREFETCH_FRAMES = 3 * CHUNK_FRAMES,
};

_Static_assert(TABLE_PADDING >= CHUNK_FRAMES + COMB_TAPS, "a chunk may hang over either end");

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
INLINE bool play_part(const Strike *strike, const StrikePart *part,
                      Chunk *const targets[STRIKE_TARGETS])
{
    const ptrdiff_t length = (ptrdiff_t)part->table->length;
    const ptrdiff_t echo = strike->position - (part->is_combed ? strike->comb_frames : 0);
    Floats sum[CHUNK_VECTORS] = {0};
    if (strike->position < length) {
        add_read(sum, part->table, strike->position, 1, strike->plectrum);
    }
    if (part->is_combed && echo > -(CHUNK_FRAMES + COMB_TAPS)) {
        UNROLL
        for (int tap = 0; tap < COMB_TAPS; tap++) {
            add_read(sum, part->table, echo + tap, strike->comb_weights[tap], strike->plectrum);
        }
    }
    UNROLL
    for (int target = 0; target < STRIKE_TARGETS; target++) {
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

bool KERNEL(play_strike)(Strike *strike, Chunk *const targets[STRIKE_TARGETS])
{
    for (size_t i = strike->part_count; i-- > 0;) {
        if (!play_part(strike, &strike->parts[i], targets)) {
            strike->parts[i] = strike->parts[--strike->part_count];
        }
    }
    strike->position += CHUNK_FRAMES;
    return strike->part_count > 0;
}

/* No hardware prefetcher follows this many streams. A prefetch past a table's end is harmless. */
INLINE void prefetch_ahead(const float *table)
{
    __builtin_prefetch(table + PREFETCH_FRAMES);
    __builtin_prefetch(table + PREFETCH_FRAMES + CHUNK_FRAMES / 2);
}

size_t KERNEL(play_knocks)(RunningKnock *knocks, size_t count, Chunk *sum)
{
    Floats total[CHUNK_VECTORS] = {0};
    for (size_t i = count; i-- > 0;) {
        RunningKnock *knock = &knocks[i];
        prefetch_ahead(knock->finger);
        prefetch_ahead(knock->plectrum);
        UNROLL
        for (int v = 0; v < CHUNK_VECTORS; v++) {
            total[v] += knock->of_finger * load_floats(knock->finger + v * FLOAT_LANES) +
                        knock->of_plectrum * load_floats(knock->plectrum + v * FLOAT_LANES);
        }
        knock->finger += CHUNK_FRAMES;
        knock->plectrum += CHUNK_FRAMES;
        knock->frames_left -= CHUNK_FRAMES;
        if (knock->frames_left <= 0) {
            *knock = knocks[--count];
        }
    }
    UNROLL
    for (int v = 0; v < CHUNK_VECTORS; v++) {
        float *into = sum->at + v * FLOAT_LANES;
        store_floats(into, load_floats(into) + total[v]);
    }
    return count;
}
