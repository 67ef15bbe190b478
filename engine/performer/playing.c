#include "engine/performer/playing.h"

void playing_carry_over(const ParamValues *loaded, const ParamValues *live, ParamValues *next)
{
    for (ParamId id = PARAM_FIRST_PLAYERS; id <= PARAM_LAST_PLAYERS; id++) {
        const bool has_its_own =
            next->at[id] != param_info(id)->initial && next->at[id] != loaded->at[id];
        if (live->at[id] != loaded->at[id] && !has_its_own) {
            next->at[id] = live->at[id];
        }
    }
}
