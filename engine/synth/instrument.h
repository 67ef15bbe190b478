/* A patch made ready for one sample rate (see prepare/instrument.h). Never changed afterwards, so
 * that threads and engines can share it. */
#pragma once

#include "engine/dsp/body/tone.h"
#include "engine/dsp/string/excitation.h"
#include "engine/patch/fitted_notes.h"
#include "engine/patch/preset.h"

typedef struct {
    /* What it was made for. */
    const Preset *preset; /* Shared. NULL if it was made from a bare patch. */
    double rate_hz;
    ParamValues values;

    ToneTuning tone;
    bool has_fitted_notes;
    KeyLaw laws[KEY_COUNT];
    ExcitationBank excitation;
} Instrument;
