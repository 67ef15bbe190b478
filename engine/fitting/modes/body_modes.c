#include "engine/fitting/modes/body_modes.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/invariant.h"

static int by_frequency(const void *a, const void *b)
{
    const double first = ((const BodyMode *)a)->pole.frequency_hz;
    const double second = ((const BodyMode *)b)->pole.frequency_hz;
    return (first > second) - (first < second);
}

void body_modes_sort(BodyModes *modes)
{
    qsort(modes->at, modes->count, sizeof *modes->at, by_frequency);
}

void body_modes_remove(BodyModes *modes, size_t index)
{
    INVARIANT(index < modes->count);
    modes->count--;
    memmove(&modes->at[index], &modes->at[index + 1], (modes->count - index) * sizeof *modes->at);
}

bool body_modes_crowd(const BodyModes *modes, Resonance pole, size_t except)
{
    for (size_t i = 0; i < modes->count; i++) {
        const Resonance other = modes->at[i].pole;
        const double distance_hz = hypot(pole.frequency_hz - other.frequency_hz,
                                         (pole.bandwidth_hz - other.bandwidth_hz) / 2);
        if (i != except && distance_hz < 0.4 * fmin(pole.bandwidth_hz, other.bandwidth_hz)) {
            return true;
        }
    }
    return false;
}
