/* A chain on its own, set up by "KEY=VALUE" texts, and measurements of what leaves it. */
#pragma once

#include "engine/base/signal.h"
#include "engine/dsp/body/mode.h"
#include "engine/dsp/effects/chain.h"

typedef struct {
    ParamValues values;
    ToneTuning tone;
    Isa isa;
    Chain *chain;
    double rate_hz;
    bool is_ringing;
    Signal left, right; /* All that it has given. */
} ChainRig;

extern const double CHAIN_RATES_HZ[3];

/* `settings` are separated by spaces. The chain starts with the first run, so `values`, `tone` and
 * `isa` can be written to until then. */
ChainRig *chain_rig_create(double rate_hz, const char *settings);
void chain_rig_destroy(ChainRig *rig);

/* Changes values, and tells the chain. */
void chain_rig_set(ChainRig *rig, const char *settings);
void chain_rig_set_param(ChainRig *rig, ParamId id, double value);

/* An input, by its frame. */
typedef double ChainInput(size_t frame, double rate_hz);
ChainInput chain_impulse, chain_noise;
ChainInput chain_chord; /* Three low sines that fade in: any click stands out above them. */

/* Runs on for whole chunks that cover `length_s`. */
void chain_rig_run(ChainRig *rig, ChainInput *input, double length_s);

/* The Fourier transform of a whole signal at one frequency. */
double complex spectrum_at(const Signal *signal, double frequency_hz);
