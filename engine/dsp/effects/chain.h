/* All that follows one instrument's strings: the effects of effects.def, and then the level. */
#pragma once

#include "engine/dsp/effects/effect.h"

typedef struct Chain Chain;

/* Not the audio thread. */
Chain *chain_create(double rate_hz, Isa isa);
void chain_destroy(Chain *chain);

/* The rest is for the audio thread. */

/* Forgets all sound, and takes up `values` at once. The chain keeps reading them, so they must
 * outlive it or the next start; `tone` is copied. */
void chain_start(Chain *chain, const ParamValues *values, const ToneTuning *tone);

/* Says that one of the values has changed. The chain glides to it. Cheap for any `id`. */
void chain_notice(Chain *chain, ParamId id);

/* Fades over to a copy of `tone`, unless that is the filter that it has. */
void chain_set_tone(Chain *chain, const ToneTuning *tone);

/* After a start, and again whenever the same setup has moved to another instrument's memory. */
void chain_set_amp(Chain *chain, AmpSetup amp);

/* Overwrites `left` and `right`. Returns false once input and ringing have died away; it then need
 * not be called until there is input again. A non-finite sample never stays in it. */
bool chain_process(Chain *chain, const Chunk *input, Chunk *left, Chunk *right);

/* Stands in for a chain_process() that is not needed, and keeps the sweep going through silence. */
void chain_rest(Chain *chain);

ChainMotion chain_motion(const Chain *chain);

/* The amplifier's sound in the last chunk, or NULL if it made none. */
const Chunk *chain_speaker(const Chain *chain);
