/* Decides which of a note's partials get modes of their own, and how many. */
#pragma once

#include "engine/fitting/partials/string_fit.h"

/* Gives `string`, whose loop and partials have been fitted, its modes. */
void modes_choose(const Tracks *tracks, const Envelopes *envelopes, int key, StringFit *string);
