/* A signal as a sum of decaying sinusoids, in the sense of least squares. */
#pragma once

#include "engine/fitting/modes/ringing.h"

/* Sets the complex amplitudes for the given poles. Returns the energy that is left. */
double modal_fit_amplitudes(const Signal *signal, BodyModes *modes);

/* The same, and moves all poles together, in at most `steps` steps. */
double modal_fit_poles(const Signal *signal, const PoleRange *range, size_t steps,
                       BodyModes *modes);

/* About the energy that one mode at `pole` could take from the signal. */
double modal_match(const Signal *signal, Resonance pole);

/* Adds `gain` times the mode to `signal` from sample `start` on; -1 subtracts it. */
void modal_add(Signal *signal, size_t start, const BodyMode *mode, double gain);

/* `signal` without the modes, which begin at `start`. */
Signal modal_remainder(const Signal *signal, size_t start, const BodyModes *modes);

/* The energy of the whole mode, alone. */
double modal_energy(const BodyMode *mode, double rate_hz);
