#include "ui/model/history.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

void reversal_free(Reversal reversal)
{
    if (reversal.data) {
        reversal.destroy(reversal.data);
    }
}

void reversal_apply(Reversal reversal)
{
    if (reversal.data) {
        reversal.swap(reversal.data);
    }
}

static void step_free(gpointer step)
{
    reversal_free(((Step *)step)->reversal);
    preset_release(((Step *)step)->preset);
    free(step);
}

History history_create(void)
{
    return (History){.steps = g_ptr_array_new_with_free_func(step_free)};
}

void history_free(History *history)
{
    g_ptr_array_unref(history->steps);
}

void history_push(History *history, const Preset *preset, bool is_on_disk, const Settings *settings)
{
    Step *step = ALLOCATE(Step, 1);
    *step = (Step){.preset = preset_share(preset), .is_on_disk = is_on_disk, .settings = *settings};
    g_ptr_array_set_size(history->steps, (gint)MIN(history->steps->len, history->at + 1));
    if (history->steps->len > MAX_UNDO_STEPS) {
        g_ptr_array_remove_index(history->steps, 0);
    }
    g_ptr_array_add(history->steps, step);
    history->at = history->steps->len - 1;
}

bool step_has_name_of(const Step *step, const Preset *preset)
{
    return strcmp(step->preset->patch->name, preset->patch->name) == 0;
}

void history_note_overwritten(History *history, const Preset *saved)
{
    for (guint index = 0; index < history->steps->len; index++) {
        Step *step = history->steps->pdata[index];
        step->is_on_disk &= !step_has_name_of(step, saved);
    }
}

static const Preset *relabelled(const Preset *old, const Preset *model)
{
    Preset *copy = preset_copy(old);
    memcpy(copy->patch->name, model->patch->name, sizeof copy->patch->name);
    memcpy(copy->patch->description, model->patch->description, sizeof copy->patch->description);
    free(copy->source);
    copy->source = strdup(model->source);
    copy->stamp = model->stamp;
    return copy;
}

void histories_relabel(History *histories, size_t count, const char *source, const Preset *model)
{
    g_autoptr(GHashTable) copies = g_hash_table_new(NULL, NULL);
    g_autoptr(GArray) olds = g_array_new(false, false, sizeof(const Preset *));
    for (size_t side = 0; side < count; side++) {
        const GPtrArray *steps = histories[side].steps;
        for (guint index = 0; index < steps->len; index++) {
            Step *step = steps->pdata[index];
            const Preset *old = step->preset;
            if (g_strcmp0(old->source, source) == 0) {
                const Step *twin = g_hash_table_lookup(copies, old->patch);
                step->preset = twin ? preset_share(twin->preset) : relabelled(old, model);
                g_hash_table_insert(copies, old->patch, step);
                g_array_append_vals(olds, &old, 1);
            }
        }
    }
    for (guint index = 0; index < olds->len; index++) {
        preset_release(g_array_index(olds, const Preset *, index));
    }
}
