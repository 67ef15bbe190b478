/* The parameters that belong to the player rather than to the instrument: tuning, capo, voicing
 * and what the hands are doing. For any thread. */
#pragma once

#include "engine/patch/params.h"

enum {
    PARAM_FIRST_PLAYERS = PARAM_VIBRATO_DEPTH,
    PARAM_LAST_PLAYERS = PARAM_TUNING_STRING_8,
};

static inline bool param_is_the_players(ParamId id)
{
    return id >= PARAM_FIRST_PLAYERS && id <= PARAM_LAST_PLAYERS;
}

/* The choices of play.harmonic, play.legato and play.strum. */
typedef enum {
    HARMONIC_OFF,
    HARMONIC_NATURAL,
    HARMONIC_OCTAVE, /* From here on, the number of the partial. */
} HarmonicChoice;

typedef enum {
    LEGATO_OFF,
    LEGATO_HAMMER,
    LEGATO_SLIDE,
} Legato;

typedef enum {
    STRUM_OFF,
    STRUM_DOWN,
    STRUM_UP,
    STRUM_ALTERNATE,
} Strum;

/* For a change of preset. Whatever the player has changed in `live` since it was `loaded` is
 * carried into `next`, unless that has a setting of its own. */
void playing_carry_over(const ParamValues *loaded, const ParamValues *live, ParamValues *next);
