/* The frequency response of the chain, from the formulas that tune it: what the window plots.
 * Any thread but the audio thread. */
#pragma once

#include "engine/dsp/body/mode.h"
#include "engine/dsp/effects/chain.h"

typedef struct ChainResponse ChainResponse;

typedef struct {
    double complex left, right;
} StereoGain;

/* The chain as it stands once all glides have ended. Takes a few microseconds, and keeps no
 * pointer. `tone` may be NULL. */
ChainResponse *chain_response_create(const ParamValues *values, const ToneTuning *tone,
                                     ChainMotion motion, double rate_hz);
void chain_response_destroy(ChainResponse *response);

double complex chain_response_tone(const ChainResponse *response, double frequency_hz);

/* The direct path, the modes and the pipes. */
StereoGain chain_response_body(const ChainResponse *response, double frequency_hz);

/* What mode `index` adds to that. */
StereoGain chain_response_mode(const ChainResponse *response, size_t index, double frequency_hz);

StereoGain chain_response_phaser(const ChainResponse *response, double frequency_hz);

/* Tone, body and phaser: all but the room and output.gain. */
StereoGain chain_response_whole(const ChainResponse *response, double frequency_hz);

/* The modes as they sound, after size, morph and movement, in the order of their parameters. The
 * pointer is into `response`. A muted mode has no gain. */
const Mode *chain_response_modes(const ChainResponse *response, size_t *count);

typedef struct {
    double frequency_hz;
    double width_hz; /* At -3 dB, without feedback or neighbours. */
} Notch;

/* The left channel's notches where the sweep has them, and how many there are. The notch phaser's
 * are in the order of their parameters; the classic one's rise in frequency. */
size_t chain_response_notches(const ChainResponse *response, Notch notches[MAX_NOTCHES]);
