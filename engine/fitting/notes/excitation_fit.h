/* Divides string and body out of each note, which leaves what excites them. */
#pragma once

#include "engine/fitting/notes/take.h"

/* `patch` has a fitted note for each take, with its law. Gives the patch the modes that the takes
 * share, and each note its partials and its knock, all brought to one level. */
void excitations_fit(const Takes *takes, Patch *patch);

/* Plays each note, and corrects its knock by what the engine adds between the partials itself. */
void knocks_correct(const Takes *takes, Patch *patch);
