#include "engine/fitting/body/mode_pairing.h"

#include <stdlib.h>

#include "engine/base/invariant.h"
#include "engine/dsp/body/mode.h"

/* Leaving a mode without a partner is as bad as moving it this far. */
static const double UNPAIRED_COST_OCT = 0.4;

typedef struct {
    Mode at[MAX_MODES];
    size_t count;
} ModeList;

static int by_frequency(const void *a, const void *b)
{
    const double first = ((const Mode *)a)->frequency_hz, second = ((const Mode *)b)->frequency_hz;
    return (first > second) - (first < second);
}

static ModeList sorted_modes(const ParamValues *values)
{
    ModeList list = {.count = (size_t)values->at[PARAM_BODY_MODES]};
    INVARIANT(list.count <= MAX_MODES);
    for (size_t i = 0; i < list.count; i++) {
        list.at[i] = mode_load(values, LIST_MODES, i);
    }
    qsort(list.at, list.count, sizeof *list.at, by_frequency);
    return list;
}

/* costs[i][j] is the least that it costs to pair off the modes from i and from j on. */
typedef double PairingCosts[MAX_MODES + 1][MAX_MODES + 1];

static double pair_cost(const ModeList *first, size_t i, const ModeList *second, size_t j)
{
    return pow(log2(first->at[i].frequency_hz / second->at[j].frequency_hz), 2);
}

/* Towards an absent partner a mode fades evenly; towards a merely weak one it would vanish at once.
 */
static void store(ParamValues *values, ParamListId list, size_t place, const Mode *mode,
                  bool sounds)
{
    mode_store(values, list, place, mode);
    values->at[param_list(list)->first + place * MODE_FIELDS + MODE_ABSENT] =
        !sounds || mode->gain == 0;
}

/* Pairs keep their order, so that no two modes cross on the way. Returns how many places they take.
 * A mode without a partner fades where it is. */
static size_t pair_modes(const ModeList *first, const ModeList *second, double unpaired_cost,
                         ParamValues *values)
{
    PairingCosts costs = {{0}};
    for (size_t i = first->count + 1; i-- > 0;) {
        for (size_t j = second->count + 1; j-- > 0;) {
            const bool both = i < first->count && j < second->count;
            costs[i][j] = !both ? unpaired_cost * (double)(first->count - i + second->count - j)
                                : fmin(costs[i + 1][j + 1] + pair_cost(first, i, second, j),
                                       unpaired_cost + fmin(costs[i + 1][j], costs[i][j + 1]));
        }
    }
    size_t place = 0;
    for (size_t i = 0, j = 0; i < first->count || j < second->count; place++) {
        const bool both = i < first->count && j < second->count;
        const bool paired = both && costs[i + 1][j + 1] + pair_cost(first, i, second, j) <=
                                        unpaired_cost + fmin(costs[i + 1][j], costs[i][j + 1]);
        const bool takes_first =
            paired || (both ? costs[i + 1][j] <= costs[i][j + 1] : i < first->count);
        const bool takes_second = paired || !takes_first;
        if (place < MAX_MODES) {
            store(values, LIST_MODES, place, takes_first ? &first->at[i] : &second->at[j],
                  takes_first);
            store(values, LIST_MORPH_MODES, place, takes_second ? &second->at[j] : &first->at[i],
                  takes_second);
        }
        i += takes_first;
        j += takes_second;
    }
    return place;
}

void modes_pair_for_morph(ParamValues *values, const ParamValues *other)
{
    const ModeList first = sorted_modes(values);
    ModeList second = sorted_modes(other);
    for (size_t i = 0; i < second.count; i++) { /* One body.size serves both. */
        const double ratio = values->at[PARAM_BODY_SIZE] / other->at[PARAM_BODY_SIZE];
        second.at[i].frequency_hz *= ratio;
        second.at[i].bandwidth_hz *= ratio;
    }
    size_t places = MAX_MODES + 1;
    for (int doubling = 0; places > MAX_MODES; doubling++) {
        places = pair_modes(&first, &second, ldexp(pow(UNPAIRED_COST_OCT, 2), doubling), values);
    }
    values->at[PARAM_BODY_MODES] = values->at[PARAM_MORPH_MODES] = (double)places;
}
