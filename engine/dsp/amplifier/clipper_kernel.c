/* The lanes run along time, one phase of the high rate after another, so that no sum crosses them.
 */
#include "engine/dsp/amplifier/clipper.h"
#include "engine/dsp/simd/simd_math.h"

_Static_assert((int)CLIPPER_PAST >= (int)CLIPPER_TAPS && (int)CLIPPER_PAST <= (int)CHUNK_FRAMES,
               "the past holds the taps, and comes from one chunk");

INLINE Floats filtered(const float *taps, const float *newest)
{
    Floats sum = floats(0);
    UNROLL
    for (int tap = 0; tap < CLIPPER_TAPS; tap++) {
        sum += taps[tap] * load_floats(newest - tap);
    }
    return sum;
}

/* A point on the curve's integral, sqrt(1 + x^2). */
typedef struct {
    Floats x, integral;
} Point;

INLINE Point point_at(Floats sound)
{
    const Floats x = sound + CLIPPER_BIAS;
    return (Point){x, square_root(1 + x * x)};
}

/* The integral's rise over the step. In this form it needs no case for a step of 0. */
INLINE Floats mean_between(Point from, Point to)
{
    return (from.x + to.x) / (from.integral + to.integral);
}

INLINE void keep_end(float *row)
{
    memcpy(row, row + CHUNK_FRAMES, CLIPPER_PAST * sizeof *row);
}

void KERNEL(clip)(ClipperState *state, const ClipperFilter *filter, Chunk *sound)
{
    enum {
        LAST = CLIPPER_PHASES - 1
    };
    const Floats at_rest = mean_between(point_at(floats(0)), point_at(floats(0)));
    memcpy(state->input + CLIPPER_PAST, sound->at, sizeof sound->at);
    for (int at = CLIPPER_PAST; at < CLIPPER_PAST + CHUNK_FRAMES; at += FLOAT_LANES) {
        store_floats(state->raised + at, filtered(filter->at[LAST], state->input + at));
        Point before = point_at(load_floats(state->raised + at - 1));
        for (int phase = 0; phase < CLIPPER_PHASES; phase++) {
            const Point now = point_at(filtered(filter->at[phase], state->input + at));
            store_floats(state->shaped[phase] + at, mean_between(before, now) - at_rest);
            before = now;
        }
    }
    for (int frame = 0; frame < CHUNK_FRAMES; frame += FLOAT_LANES) {
        Floats sum = floats(0);
        for (int phase = 0; phase < CLIPPER_PHASES; phase++) {
            sum += filtered(filter->at[LAST - phase], state->shaped[phase] + CLIPPER_PAST + frame);
        }
        store_floats(sound->at + frame, sum * (1.0F / CLIPPER_PHASES));
    }
    keep_end(state->input);
    keep_end(state->raised);
    for (int phase = 0; phase < CLIPPER_PHASES; phase++) {
        keep_end(state->shaped[phase]);
    }
}
