/* The companions that each key starts. Slow: not for the audio thread. */
#pragma once

#include "engine/dsp/string/companions.h"
#include "engine/dsp/string/excitation.h"
#include "engine/patch/patch.h"
#include "engine/prepare/pulse.h"
#include "engine/synth/string_law.h"

/* One key of a patch with fitted notes. */
typedef struct {
    const Patch *patch;
    FittedNote note; /* As recorded, or as predicted. */
    StringLaw string;
    double floor_db; /* What is weaker is left out. */
} FittedKey;

/* What pluck.tone and pluck.edge do to a fitted sound: nothing, until they are changed. */
double fitted_pluck_gain(const Patch *patch, double frequency_hz);

/* Gives `excitation` the note's modes. Where there is room, companions also play the partials that
 * `loop` would put in the wrong place: `is_taken` says which, by number. */
void companions_of_modes(ExcitationBank *bank, const FittedKey *key, const LoopModes *loop,
                         KeyExcitation *excitation, bool is_taken[LIVELY_PARTIALS + 1]);

/* Where no modes were measured, each partial gets one by chance, of the kind that guitars have. */
void companions_of_partials(ExcitationBank *bank, const FittedKey *key, KeyExcitation *excitation);

/* The same for all keys, which play the tables of `body`. */
void companions_of_body(ExcitationBank *bank, const KeyExcitation *body, double rate_hz);
