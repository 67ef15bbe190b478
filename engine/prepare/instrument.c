#include "engine/prepare/instrument.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/order.h"
#include "engine/prepare/key_companions.h"
#include "engine/prepare/note_tables.h"
#include "engine/prepare/own_cabinet.h"
#include "engine/prepare/tables.h"
#include "engine/prepare/tone_tuning.h"
#include "engine/synth/string_law.h"

/* All that the tables' makers get to see. They cannot come to depend on a value that is not marked
 * in_tables, since they are never given it. The result borrows from `patch`. */
static Patch *as_tables_see_it(const Patch *patch)
{
    Patch *seen = ALLOCATE(Patch, 1);
    *seen = *patch;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        const ParamInfo *info = param_info(id);
        seen->made_with.at[id] =
            patch_is_made_with(patch, id) ? patch->made_with.at[id] : info->initial;
        seen->values.at[id] = info->in_tables ? patch->values.at[id] : seen->made_with.at[id];
    }
    return seen;
}

static void build_body_tables(ExcitationBank *bank, const Patch *patch, double rate_hz)
{
    const KeyExcitation body = tables_add_bodies(bank, patch, rate_hz);
    for (size_t key = 0; key < KEY_COUNT; key++) {
        bank->keys[key] = body;
    }
    companions_of_body(bank, &body, rate_hz);
    bank->tap = body;
    for (size_t i = 0; i < body.part_count; i++) {
        bank->tap.parts[i].to_body = 1;
        bank->tap.parts[i].is_combed = false;
    }
}

static double beyond_neck_oct(const Patch *patch, const KeyLaw *law, double pitch)
{
    return law->stiffness_oct - log2(usual_stiffness(&patch->values, pitch));
}

/* A note that is stiffer than the neck says, and than most are, was recorded high up on a thick
 * string already. To move it to one must not stiffen it twice. */
static void limit_stiffness_elsewhere(const Patch *patch, KeyLaw laws[KEY_COUNT])
{
    const FittedNotes *notes = &patch->fitted;
    double beyond_oct[MAX_FITTED_NOTES];
    for (size_t i = 0; i < notes->count; i++) {
        beyond_oct[i] = beyond_neck_oct(patch, &notes->notes[i].law, notes->notes[i].key);
    }
    qsort(beyond_oct, notes->count, sizeof *beyond_oct, compare_doubles);
    for (size_t key = 0; key < KEY_COUNT; key++) {
        laws[key].elsewhere_stiffness_oct = fmin(
            beyond_oct[(notes->count - 1) / 2] - beyond_neck_oct(patch, &laws[key], (double)key),
            0);
    }
}

Instrument *instrument_prepare(const Patch *patch, double rate_hz)
{
    Instrument *instrument = ALLOCATE(Instrument, 1);
    instrument->rate_hz = rate_hz;
    instrument->values = patch->values;
    instrument->tone = tone_tune(&patch->tone, rate_hz);
    instrument->amp = (AmpSetup){patch->made_with.at[PARAM_OUTPUT_GAIN],
                                 own_cabinet_prepare(&patch->cabinet, rate_hz)};
    instrument->has_fitted_notes = patch->fitted.count > 0;
    instrument->kind = patch->fitted.kind;
    for (size_t key = 0; key < KEY_COUNT; key++) {
        instrument->laws[key] = fitted_notes_law_at(&patch->fitted, (double)key);
        const double evenness = patch->values.at[PARAM_VOICING_EVENNESS];
        instrument->laws[key].level_db -= (1 - evenness) * patch->fitted.key_level_db[key];
        instrument->laws[key].morph_level_db = evenness * patch->fitted.morph_level_db[key];
    }
    Patch *seen = as_tables_see_it(patch);
    if (fitted_kind_has_modes(patch->fitted.kind)) {
        limit_stiffness_elsewhere(seen, instrument->laws);
    }
    instrument->excitation.crossover_hz = seen->values.at[PARAM_PLUCK_CROSSOVER];
    (patch->fitted.kind == FITTED_LAWS ? build_body_tables
                                       : note_tables_build)(&instrument->excitation, seen, rate_hz);
    free(seen);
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
        free(instrument->amp.cabinet);
        preset_release(instrument->preset);
        free(instrument);
    }
}
