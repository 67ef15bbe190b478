/* Pools the strings of single notes into laws for the whole neck. */
#pragma once

#include "engine/fitting/notes/take.h"

/* Sets the patch's string parameters to what the takes have in common, and makes a fitted note of
 * each take, with its pitch and with how it differs from those. */
void neck_laws_fit(const Takes *takes, Patch *patch);
