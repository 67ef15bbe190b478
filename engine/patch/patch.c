#include "engine/patch/patch.h"

#include <stdio.h>
#include <stdlib.h>

#include "engine/base/memory.h"

Patch *patch_create(void)
{
    Patch *patch = ALLOCATE(Patch, 1);
    snprintf(patch->name, sizeof patch->name, "init");
    params_reset(&patch->values);
    patch->made_with = patch->values;
    return patch;
}

Patch *patch_copy(const Patch *source)
{
    Patch *copy = ALLOCATE(Patch, 1);
    *copy = *source;
    copy->table.sampled = signal_copy(&source->table.sampled);
    copy->morph_table.sampled = signal_copy(&source->morph_table.sampled);
    copy->cabinet = signal_copy(&source->cabinet);
    copy->fitted = fitted_notes_copy(&source->fitted);
    return copy;
}

void patch_destroy(Patch *patch)
{
    if (patch) {
        signal_free(&patch->table.sampled);
        signal_free(&patch->morph_table.sampled);
        signal_free(&patch->cabinet);
        fitted_notes_free(&patch->fitted);
        free(patch);
    }
}

void patch_set_cabinet(Patch *patch, const Signal *response)
{
    signal_free(&patch->cabinet);
    patch->cabinet = signal_copy(response);
    patch->values.at[PARAM_AMP_CABINET] = CABINET_OWN;
}

static bool is_of_list(ParamId id, ParamListId list)
{
    return param_list_of(id) == param_list(list) || id == param_list(list)->count_param;
}

void patch_made_with_modes(Patch *patch)
{
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (is_of_list(id, LIST_MODES) || is_of_list(id, LIST_MORPH_MODES)) {
            patch->made_with.at[id] = patch->values.at[id];
        }
    }
}

bool patch_is_made_with(const Patch *patch, ParamId id)
{
    if (id == PARAM_OUTPUT_GAIN) {
        return true;
    }
    if (patch->fitted.kind != FITTED_LAWS) {
        return param_info(id)->in_strings || id == PARAM_PLUCK_TONE || id == PARAM_PLUCK_EDGE;
    }
    return (is_of_list(id, LIST_MODES) && !body_table_is_empty(&patch->table)) ||
           (is_of_list(id, LIST_MORPH_MODES) && !body_table_is_empty(&patch->morph_table));
}
