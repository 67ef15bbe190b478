/* Finds modes by subtracting them, strongest first, with poles and amplitudes fitted together. */
#pragma once

#include "engine/fitting/modes/estimators.h"

/* Finds about `count` modes, and keeps those whose poles are certain enough to count as measured.
 * Returns true if, after the blow, they explain all of the response but its steady noise. None
 * has less than `least_share` of the energy. */
bool pursue_measurable_modes(const Signal *response, size_t count, double least_share,
                             BodyModes *modes);

/* The greedy parallel bank: fits a fourth-order section, which is two modes, subtracts it for good,
 * and goes on with what is left. */
void pursue_fourth_order(const Signal *band, const PoleRange *range, size_t count,
                         BodyModes *modes);

/* Chooses, one after another, the candidate that takes most from the late response. */
void pursue_among(const Signal *band, const PoleRange *range, const Candidates *candidates,
                  size_t count, BodyModes *modes);
