#include "engine/dsp/body/resonators_kernel.h"

#include <stdbool.h>

#include "engine/dsp/simd/simd.h"

/* How many vectors of modes run together: enough to hide the recursion's latency. */
enum {
    STEADY_VECTORS = 4,
    STEADY_MODES = STEADY_VECTORS * DOUBLE_LANES,
    MOVING_VECTORS = 2
};

/* States below this are set to zero, long before they become denormal. */
#define NEGLIGIBLE 1e-30

typedef int64_t Longs __attribute__((vector_size(VECTOR_BYTES)));

/* Each frame's output, still spread over the lanes. */
typedef struct {
    Doubles middle[CHUNK_FRAMES];
    Doubles side[CHUNK_FRAMES];
} LaneSums;

INLINE Doubles term(const ResonatorTuning *tuning, ResonatorTerm which, size_t mode)
{
    return load_doubles(&tuning->of[which][mode]);
}

INLINE void keep_state(ResonatorState *state, size_t mode, Doubles re, Doubles im)
{
    const Longs matters = re * re + im * im >= doubles(NEGLIGIBLE * NEGLIGIBLE);
    store_doubles(&state->re[mode], (Doubles)((Longs)re & matters));
    store_doubles(&state->im[mode], (Doubles)((Longs)im & matters));
}

/* Modes that stand still run as real all-pole filters, w = x + a1 w1 + a2 w2, which takes half the
 * multiplications. The complex state is u = feed (w - conj(pole) w1). */
INLINE void run_steady(ResonatorState *state, const ResonatorTuning *tuning, size_t first,
                       size_t vectors, const double *input, LaneSums *sums)
{
    Doubles a1[STEADY_VECTORS], a2[STEADY_VECTORS], b0[STEADY_VECTORS], b1[STEADY_VECTORS];
    Doubles w1[STEADY_VECTORS], w2[STEADY_VECTORS];
    UNROLL
    for (size_t v = 0; v < vectors; v++) {
        const size_t mode = first + v * DOUBLE_LANES;
        const Doubles re = term(tuning, POLE_RE, mode), im = term(tuning, POLE_IM, mode);
        const Doubles feed = term(tuning, FEED, mode);
        const Doubles scale = 1 / (feed * im);
        a1[v] = re + re;
        a2[v] = -(re * re + im * im);
        b0[v] = feed * term(tuning, WEIGHT_RE, mode);
        b1[v] = -(b0[v] * re + feed * term(tuning, WEIGHT_IM, mode) * im);
        w2[v] = load_doubles(&state->im[mode]) * scale;
        w1[v] = load_doubles(&state->re[mode]) * im * scale + re * w2[v];
    }
#pragma GCC unroll 2
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        const Doubles x = doubles(input[frame]);
        Doubles middle = first ? sums->middle[frame] : -doubles(0);
        Doubles side = first ? sums->side[frame] : -doubles(0);
        UNROLL
        for (size_t v = 0; v < vectors; v++) {
            const Doubles w = a1[v] * w1[v] + (a2[v] * w2[v] + x);
            const Doubles y = b0[v] * w + b1[v] * w1[v];
            middle += y;
            side += term(tuning, PAN, first + v * DOUBLE_LANES) * y;
            w2[v] = w1[v];
            w1[v] = w;
        }
        sums->middle[frame] = middle;
        sums->side[frame] = side;
    }
    UNROLL
    for (size_t v = 0; v < vectors; v++) {
        const size_t mode = first + v * DOUBLE_LANES;
        const Doubles feed = term(tuning, FEED, mode);
        keep_state(state, mode, feed * (w1[v] - term(tuning, POLE_RE, mode) * w2[v]),
                   feed * term(tuning, POLE_IM, mode) * w2[v]);
    }
}

INLINE void run_moving(ResonatorState *state, ResonatorTuning *tuning, const ResonatorTuning *step,
                       size_t first, const double *input, LaneSums *sums)
{
    Doubles now[MOVING_VECTORS][RESONATOR_TERMS], re[MOVING_VECTORS], im[MOVING_VECTORS];
    UNROLL
    for (size_t v = 0; v < MOVING_VECTORS; v++) {
        const size_t mode = first + v * DOUBLE_LANES;
        re[v] = load_doubles(&state->re[mode]);
        im[v] = load_doubles(&state->im[mode]);
        UNROLL
        for (ResonatorTerm t = 0; t < RESONATOR_TERMS; t++) {
            now[v][t] = term(tuning, t, mode);
        }
    }
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        const Doubles x = doubles(input[frame]);
        Doubles middle = first ? sums->middle[frame] : doubles(0);
        Doubles side = first ? sums->side[frame] : doubles(0);
        UNROLL
        for (size_t v = 0; v < MOVING_VECTORS; v++) {
            Doubles *at = now[v];
            UNROLL
            for (ResonatorTerm t = 0; t < RESONATOR_TERMS; t++) {
                at[t] += term(step, t, first + v * DOUBLE_LANES);
            }
            const Doubles next_re = at[POLE_RE] * re[v] + (at[FEED] * x - at[POLE_IM] * im[v]);
            im[v] = at[POLE_RE] * im[v] + at[POLE_IM] * re[v];
            re[v] = next_re;
            const Doubles y = at[WEIGHT_RE] * re[v] - at[WEIGHT_IM] * im[v];
            middle += y;
            side += at[PAN] * y;
        }
        sums->middle[frame] = middle;
        sums->side[frame] = side;
    }
    UNROLL
    for (size_t v = 0; v < MOVING_VECTORS; v++) {
        const size_t mode = first + v * DOUBLE_LANES;
        keep_state(state, mode, re[v], im[v]);
        UNROLL
        for (ResonatorTerm t = 0; t < RESONATOR_TERMS; t++) {
            store_doubles(&tuning->of[t][mode], now[v][t]);
        }
    }
}

/* Each number of vectors gets a loop of its own, which is unrolled and does not branch. */
INLINE void run_steady_pass(ResonatorState *state, const ResonatorTuning *tuning, size_t first,
                            size_t count, const double *input, LaneSums *sums)
{
    switch ((count - first + DOUBLE_LANES - 1) / DOUBLE_LANES) {
    case 1:
        run_steady(state, tuning, first, 1, input, sums);
        break;
    case 2:
        run_steady(state, tuning, first, 2, input, sums);
        break;
    case 3:
        run_steady(state, tuning, first, 3, input, sums);
        break;
    default:
        run_steady(state, tuning, first, STEADY_VECTORS, input, sums);
    }
}

#if VECTOR_BYTES == 64
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#elif VECTOR_BYTES == 32
#define EVEN_LANES 0, 2, 4, 6
#else
#define EVEN_LANES 0, 2
#endif

/* The sums of neighbouring lanes: those of `a`, then those of `b`. */
INLINE Doubles add_pairs(Doubles a, Doubles b)
{
#ifdef __clang__
    Doubles sums;
    for (size_t lane = 0; lane < DOUBLE_LANES / 2; lane++) {
        sums[lane] = a[2 * lane] + a[2 * lane + 1];
        sums[DOUBLE_LANES / 2 + lane] = b[2 * lane] + b[2 * lane + 1];
    }
    return sums;
#else
    const Longs even = {EVEN_LANES};
    return __builtin_shuffle(a, b, even) + __builtin_shuffle(a, b, even + 1);
#endif
}

/* Lane i of the result is the sum of all lanes of rows[i]. */
INLINE Doubles add_across(const Doubles *rows)
{
    Doubles partial[DOUBLE_LANES];
    UNROLL
    for (size_t row = 0; row < DOUBLE_LANES; row++) {
        partial[row] = rows[row];
    }
    UNROLL
    for (size_t count = DOUBLE_LANES / 2; count > 0; count /= 2) {
        UNROLL
        for (size_t row = 0; row < count; row++) {
            partial[row] = add_pairs(partial[2 * row], partial[2 * row + 1]);
        }
    }
    return partial[0];
}

INLINE void store_narrowed(float *to, Doubles vector)
{
    typedef float HalfFloats __attribute__((vector_size(VECTOR_BYTES / 2)));
    const HalfFloats narrow = __builtin_convertvector(vector, HalfFloats);
    memcpy(to, &narrow, sizeof narrow);
}

void KERNEL(resonate)(ResonatorState *state, ResonatorTuning *tuning, const ResonatorTuning *step,
                      size_t count, const Chunk *input, Chunk *left, Chunk *right)
{
    _Alignas(VECTOR_BYTES) double wide[CHUNK_FRAMES];
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        wide[frame] = (double)input->at[frame];
    }

    LaneSums sums;
    if (step) {
        size_t first = 0;
        do {
            run_moving(state, tuning, step, first, wide, &sums);
            first += MOVING_VECTORS * DOUBLE_LANES;
        } while (first < count);
    } else {
        run_steady_pass(state, tuning, 0, count, wide, &sums);
        for (size_t first = STEADY_MODES; first < count; first += STEADY_MODES) {
            run_steady_pass(state, tuning, first, count, wide, &sums);
        }
    }

    static const double counting[] = {1, 2, 3, 4, 5, 6, 7, 8};
    const double middle_step = step ? step->direct_middle : 0;
    const double side_step = step ? step->direct_side : 0;
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame += DOUBLE_LANES) {
        const Doubles steps = load_doubles(counting) + (double)frame;
        const Doubles x = load_doubles(&wide[frame]);
        const Doubles middle =
            add_across(&sums.middle[frame]) + (tuning->direct_middle + middle_step * steps) * x;
        const Doubles side =
            add_across(&sums.side[frame]) + (tuning->direct_side + side_step * steps) * x;
        store_narrowed(&left->at[frame], middle - side);
        store_narrowed(&right->at[frame], middle + side);
    }
    tuning->direct_middle += CHUNK_FRAMES * middle_step;
    tuning->direct_side += CHUNK_FRAMES * side_step;
}
