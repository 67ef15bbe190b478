/* The parameters that belong to the player rather than to the instrument: tuning, capo, voicing
 * and what the hands are doing. For any thread. */
#pragma once

#include "engine/patch/params.h"

static inline bool param_is_the_players(ParamId id)
{
    return param_info(id)->is_the_players;
}

/* For a change of preset. Whatever the player has changed in `live` since it was `loaded` is
 * carried into `next`, unless that has a setting of its own. */
void playing_carry_over(const ParamValues *loaded, const ParamValues *live, ParamValues *next);
