#include "engine/fitting/modes/estimators.h"

void candidates_offer(Candidates *candidates, const PoleRange *range, Resonance pole, double worth)
{
    if (!(pole.bandwidth_hz > 0)) {
        return;
    }
    pole.bandwidth_hz = fmax(pole.bandwidth_hz, range->narrowest_hz);
    if (!pole_range_holds(range, pole)) {
        return;
    }
    size_t place = candidates->count;
    if (place < MAX_CANDIDATES) {
        candidates->count++;
    } else {
        place = 0;
        for (size_t i = 1; i < MAX_CANDIDATES; i++) {
            place = candidates->worth[i] < candidates->worth[place] ? i : place;
        }
        if (worth <= candidates->worth[place]) {
            return;
        }
    }
    candidates->at[place] = pole;
    candidates->worth[place] = worth;
}
