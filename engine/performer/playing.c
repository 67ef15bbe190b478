#include "engine/performer/playing.h"

void playing_carry_over(const ParamValues *loaded, const ParamValues *live, ParamValues *next)
{
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        if (!param_is_the_players(id)) {
            continue;
        }
        const bool has_its_own =
            next->at[id] != param_info(id)->initial && next->at[id] != loaded->at[id];
        if (live->at[id] != loaded->at[id] && !has_its_own) {
            next->at[id] = live->at[id];
        }
    }
}
