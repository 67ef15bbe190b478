#include "engine/dsp/string/companions.h"

#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/linear_algebra.h"

/* Keeps the weights small enough for a float's rounding not to show. */
#define NODE_NOISE_POWER 1e-13

/* Least squares over all frequencies up to the top, with more weight near it. Two frames of such a
 * signal correlate as a Bessel function of their distance. */
static void weigh_nodes(NodeLayout layout, Chunk *weights)
{
    const size_t count = 2 * (size_t)layout.reach + 1;
    const double top = (double)layout.top_radians;
    for (int frame = 0; frame < CHUNK_FRAMES; frame++) {
        Matrix system = matrix_create(count, count);
        double shares[MOST_NODES];
        for (size_t row = 0; row < count; row++) {
            const double place = layout.spacing * ((double)row - layout.reach);
            shares[row] = j0(top * (frame + 1 - 0.5 * CHUNK_FRAMES - place));
            for (size_t column = 0; column <= row; column++) {
                ENTRY(system, row, column) = j0(top * layout.spacing * (double)(row - column)) +
                                             (row == column ? NODE_NOISE_POWER : 0);
            }
        }
        const bool is_solved = solve_positive_definite(&system, shares);
        INVARIANT(is_solved);
        for (size_t node = 0; node < count; node++) {
            weights[node].at[frame] = (float)shares[node];
        }
        matrix_free(&system);
    }
}

void node_weights_init(NodeWeights *weights)
{
    for (NodeGrid grid = 0; grid < NODE_GRIDS; grid++) {
        weigh_nodes(NODE_LAYOUTS[grid], weights->of[grid]);
    }
}

static double plucked_period(const Companions *set, const LoopBank *bank)
{
    const size_t place = bank->place_of_loop[set->loop];
    return (double)bank->groups[place / GROUP_LANES].lanes.plucked_period[place % GROUP_LANES];
}

void companions_start(Companions *set, const LoopBank *bank, size_t loop, size_t frame)
{
    *set = (Companions){.loop = loop,
                        .age_frames = -1 - (float)frame,
                        .shortest_rise_frames = (float)(SHORTEST_RISE_S * bank->lines.rate_hz)};
    set->risen_frames =
        fmaxf((float)(RISE_PERIODS * plucked_period(set, bank)), set->shortest_rise_frames);
}

void companions_add(Companions *set, const LoopBank *bank, double ratio, double complex amplitude,
                    double radians)
{
    INVARIANT(set->count < MAX_COMPANIONS);
    amplitude *=
        quick_turn(radians + TWO_PI * ratio / plucked_period(set, bank) * (double)set->age_frames);
    set->re[set->count] = (float)creal(amplitude);
    set->im[set->count++] = (float)cimag(amplitude);
}

void companions_set_law(Companions *set, const LoopBank *bank, size_t index, double ratio,
                        double loss_db_per_s, const LoopLaw *law)
{
    const double first = bank->lines.rate_hz / plucked_period(set, bank) / TREBLE_REFERENCE_HZ;
    const double shared_db_per_s =
        law->loss_db_per_s + law->treble_loss_db_per_s * first * first * (ratio * ratio - 1);
    set->ratio[index] = (float)ratio;
    set->own_loss[index] =
        (float)((loss_db_per_s - shared_db_per_s) * NEPERS_PER_DB / bank->lines.rate_hz);
    set->is_tuned = false;
}

void companions_kick(Companions *set, size_t index, float amplitude)
{
    set->im[index] -= amplitude;
}

void companions_keep(Companions *set, const uint8_t *places, size_t count)
{
    float *const fields[] = {set->re, set->im, set->ratio, set->own_loss};
    for (size_t field = 0; field < sizeof fields / sizeof *fields; field++) {
        for (size_t i = 0; i < count; i++) {
            fields[field][i] = fields[field][places[i]];
        }
        memset(fields[field] + count, 0, (set->count - count) * sizeof(float));
    }
    set->count = count;
    set->is_tuned = false;
}
