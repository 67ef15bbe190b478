#include "engine/prepare/instrument.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/prepare/note_tables.h"
#include "engine/prepare/tables.h"
#include "engine/prepare/tone_tuning.h"

Instrument *instrument_prepare(const Patch *patch, double rate_hz)
{
    Instrument *instrument = ALLOCATE(Instrument, 1);
    instrument->rate_hz = rate_hz;
    instrument->values = patch->values;
    instrument->tone = tone_tune(&patch->tone, rate_hz);
    instrument->has_fitted_notes = patch->fitted.count > 0;
    for (size_t key = 0; key < KEY_COUNT; key++) {
        instrument->laws[key] = fitted_notes_law_at(&patch->fitted, (double)key);
    }
    ExcitationBank *bank = &instrument->excitation;
    if (!note_tables_build(bank, patch, rate_hz)) {
        const KeyExcitation body = tables_add_bodies(bank, patch, rate_hz);
        for (size_t key = 0; key < KEY_COUNT; key++) {
            bank->keys[key] = body;
        }
        bank->tap = body;
        for (size_t i = 0; i < body.part_count; i++) {
            bank->tap.parts[i].to_body = 1;
            bank->tap.parts[i].is_combed = false;
        }
    }
    return instrument;
}

Instrument *instrument_prepare_for(const Preset *preset, const ParamValues *values, double rate_hz)
{
    Patch *patch = ALLOCATE(Patch, 1);
    *patch = *preset->patch; /* Borrows its tables. */
    patch->values = *values;
    Instrument *instrument = instrument_prepare(patch, rate_hz);
    instrument->preset = preset_share(preset);
    free(patch);
    return instrument;
}

void instrument_destroy(Instrument *instrument)
{
    if (instrument) {
        tables_free(&instrument->excitation);
        preset_release(instrument->preset);
        free(instrument);
    }
}
