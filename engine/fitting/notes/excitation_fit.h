/* Divides string and body out of each note, which leaves what excites them. */
#pragma once

#include "engine/fitting/modes/body_modes.h"
#include "engine/fitting/notes/take.h"

typedef struct {
    BodyModes modes;
    double gain; /* Of their series form against the engine's. */
} SharedBody;

/* The modes that the takes share, unless `known` gives others. Gives them to `values` too. */
SharedBody body_fit(const Takes *takes, const BodyModes *known, ParamValues *values);

/* Gives the take the tracks of its whole sound as it entered that body. */
void body_divide_out(const SharedBody *body, Take *take);

/* `patch` has a fitted note for each take, with its law. Gives each its partials and its knock, all
 * brought to one level. */
void excitations_fit(const Takes *takes, Patch *patch);

/* Plays each note, and turns its knock down wherever more lies between the partials than in the
 * recording. */
void knocks_hold_down(const Takes *takes, Patch *patch);
