/* A body as its residual in series with one section a mode: the mode's poles, over zeros at its
 * isolation. Not for the audio thread. */
#pragma once

#include "engine/base/signal.h"
#include "engine/fitting/modes/body_modes.h"

/* Gives every mode the isolation A(z/r), for one `r` from 0 up to 1. */
void series_isolate_by_radius(BodyModes *modes, double r, double rate_hz);

/* Filters in place, with `zeros` over `poles`. */
void section_filter(Signal *signal, Resonance zeros, Resonance poles);

/* Inverse filtering: what is left of `response`, any signal that passed through the body. */
Signal series_residual(const Signal *response, const BodyModes *modes);

/* The same sections as the engine's parallel bank: writes body.modes and each mode's fields.
 * Returns the gain that the residual needs, so that the two together give the response again. */
double series_to_parallel(const BodyModes *modes, double rate_hz, ParamValues *values);

/* The strength that one mode has there. */
double series_strength_db(const BodyModes *modes, size_t index, double rate_hz);
