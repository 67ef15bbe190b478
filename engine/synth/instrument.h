/* A patch made ready for one sample rate (see prepare/instrument.h). Never changed afterwards, so
 * that threads and engines can share it. */
#pragma once

#include "engine/base/units.h"
#include "engine/dsp/amplifier/amp_setup.h"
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
    AmpSetup amp;
    bool has_fitted_notes;
    FittedKind kind; /* Of those, and so of its excitation. */
    KeyLaw laws[KEY_COUNT];
    ExcitationBank excitation;
} Instrument;

static inline size_t key_of_pitch(double pitch)
{
    return (size_t)(clamp(pitch, 0, KEY_COUNT - 1) + 0.5);
}

/* For string_law(). */
static inline const KeyLaw *instrument_key_law(const Instrument *instrument, double pitch)
{
    return instrument->has_fitted_notes ? &instrument->laws[key_of_pitch(pitch)] : NULL;
}
