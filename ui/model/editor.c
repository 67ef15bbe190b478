#include "ui/model/editor.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/performer/playing.h"

/* A patch can hold megabytes, so steps share it. */
typedef struct {
    Patch *patch;
    bool is_on_disk;
} Source;

typedef struct {
    Source *source; /* A counted reference. */
    ParamValues values;
    size_t lineage;    /* Ringing notes can glide between steps that have the same. */
    Reversal reversal; /* To the step before. Most have none. */
} Step;

typedef struct {
    GPtrArray *steps; /* Empty for a side that was never used. */
    guint at;
} History;

struct Editor {
    const Host *host;
    History histories[SIDES];
    Side side;
    ParamValues values, heard;
    Reversal loose_reversal;
    size_t heard_lineage, lineages;
    size_t solo;
    size_t revision, patch_revision;
};

static void source_clear(gpointer source)
{
    patch_destroy(((Source *)source)->patch);
}

static Source *source_create(Patch *patch, bool is_on_disk)
{
    Source *source = g_rc_box_new(Source);
    *source = (Source){patch, is_on_disk};
    return source;
}

static void reversal_free(Reversal reversal)
{
    if (reversal.data) {
        reversal.destroy(reversal.data);
    }
}

static void reversal_apply(Reversal reversal)
{
    if (reversal.data) {
        reversal.swap(reversal.data);
    }
}

static void step_free(gpointer step)
{
    reversal_free(((Step *)step)->reversal);
    g_rc_box_release_full(((Step *)step)->source, source_clear);
    free(step);
}

static Step *step_of(const Editor *editor, Side side)
{
    const History *history = &editor->histories[editor->histories[side].steps->len ? side : SIDE_A];
    return history->steps->pdata[history->at];
}

static Step *current(const Editor *editor)
{
    return step_of(editor, editor->side);
}

/* Takes a reference to `source`. */
static void push(History *history, Source *source, const ParamValues *values, size_t lineage)
{
    Step *step = ALLOCATE(Step, 1);
    *step = (Step){.source = source, .values = *values, .lineage = lineage};
    g_ptr_array_set_size(history->steps, (gint)MIN(history->steps->len, history->at + 1));
    if (history->steps->len > MAX_UNDO_STEPS) {
        g_ptr_array_remove_index(history->steps, 0);
    }
    g_ptr_array_add(history->steps, step);
    history->at = history->steps->len - 1;
}

static void push_values(Editor *editor, Side side, size_t lineage)
{
    push(&editor->histories[side], g_rc_box_acquire(current(editor)->source), &editor->values,
         lineage);
}

static void apply_solo(Editor *editor)
{
    const size_t modes = (size_t)editor->values.at[PARAM_BODY_MODES];
    editor->solo = editor->solo < modes ? editor->solo : NO_MODE;
    editor->heard = editor->values;
    for (size_t mode = 0; editor->solo != NO_MODE && mode < MAX_MODES; mode++) {
        editor->heard.at[param_of_mode(mode, MODE_MUTE)] = mode != editor->solo;
        editor->heard.at[param_of_morph_mode(mode, MODE_MUTE)] = false;
    }
    editor->revision++;
}

/* Only what has changed here, so as not to undo what a pedal has done in the meantime. */
static void tell_host(Editor *editor)
{
    const ParamValues before = editor->heard;
    apply_solo(editor);
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (editor->heard.at[id] != before.at[id]) {
            editor->host->set_param(editor->host->context, id, editor->heard.at[id]);
        }
    }
}

static void take_up_step(Editor *editor)
{
    const Step *step = current(editor);
    editor->values = step->values;
    if (step->lineage != editor->heard_lineage) {
        editor->heard_lineage = step->lineage;
        editor->solo = NO_MODE;
        editor->patch_revision++;
        apply_solo(editor);
        editor->host->set_patch(editor->host->context, step->source->patch, &editor->heard);
    } else {
        tell_host(editor);
    }
}

/* For a patch that the host already plays, with `values`. */
static void adopt(Editor *editor, Patch *patch, const ParamValues *values)
{
    editor->heard_lineage = ++editor->lineages;
    push(&editor->histories[editor->side], source_create(patch, true), values,
         editor->heard_lineage);
    editor->values = *values;
    editor->solo = NO_MODE;
    editor->patch_revision++;
    apply_solo(editor);
}

Editor *editor_create(const Host *host, Patch *patch)
{
    Editor *editor = ALLOCATE(Editor, 1);
    editor->host = host;
    for (Side side = 0; side < SIDES; side++) {
        editor->histories[side].steps = g_ptr_array_new_with_free_func(step_free);
    }
    adopt(editor, patch, &patch->values);
    return editor;
}

void editor_destroy(Editor *editor)
{
    for (Side side = 0; side < SIDES; side++) {
        g_ptr_array_unref(editor->histories[side].steps);
    }
    reversal_free(editor->loose_reversal);
    free(editor);
}

const Patch *editor_patch(const Editor *editor)
{
    return current(editor)->source->patch;
}

const ParamValues *editor_values(const Editor *editor)
{
    return &editor->values;
}

const ParamValues *editor_heard(const Editor *editor)
{
    return &editor->heard;
}

size_t editor_revision(const Editor *editor)
{
    return editor->revision;
}

size_t editor_patch_revision(const Editor *editor)
{
    return editor->patch_revision;
}

static const ParamValues *values_of(const Editor *editor, Side side)
{
    return side == editor->side ? &editor->values : &step_of(editor, side)->values;
}

Patch *editor_copy(const Editor *editor, Side side)
{
    Patch *copy = patch_copy(step_of(editor, side)->source->patch);
    copy->values = *values_of(editor, side);
    return copy;
}

static bool differ(const ParamValues *a, const ParamValues *b, bool counts_the_players)
{
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (a->at[id] != b->at[id] && (counts_the_players || !param_is_the_players(id))) {
            return true;
        }
    }
    return false;
}

bool editor_is_unsaved(const Editor *editor, Side side)
{
    const Source *source = step_of(editor, side)->source;
    return editor->histories[side].steps->len > 0 &&
           (!source->is_on_disk || differ(values_of(editor, side), &source->patch->values, false));
}

void editor_set(Editor *editor, ParamId id, double value)
{
    value = param_constrain(id, value);
    if (value != editor->values.at[id]) {
        editor->values.at[id] = value;
        tell_host(editor);
    }
}

void editor_set_values(Editor *editor, const ParamValues *values)
{
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        editor->values.at[id] = param_constrain(id, values->at[id]);
    }
    tell_host(editor);
}

static bool has_loose_changes(const Editor *editor)
{
    return editor->loose_reversal.data || differ(&editor->values, &current(editor)->values, true);
}

void editor_settle(Editor *editor)
{
    if (has_loose_changes(editor)) {
        push_values(editor, editor->side, current(editor)->lineage);
        current(editor)->reversal = editor->loose_reversal;
        editor->loose_reversal = (Reversal){0};
    }
}

void editor_add_reversal(Editor *editor, Reversal reversal)
{
    if (editor->loose_reversal.swap == reversal.swap) {
        reversal_free(reversal);
    } else {
        editor_settle(editor);
        editor->loose_reversal = reversal;
    }
}

void editor_load(Editor *editor, Patch *patch)
{
    editor_settle(editor);
    ParamValues values = patch->values;
    playing_carry_over(&editor_patch(editor)->values, &editor->values, &values);
    push(&editor->histories[editor->side], source_create(patch, true), &values, ++editor->lineages);
    take_up_step(editor);
}

void editor_restore(Editor *editor, Side side, Patch *patch)
{
    editor_settle(editor);
    if (editor->histories[side].steps->len == 0) {
        editor_copy_to_other_side(editor);
    }
    push(&editor->histories[side], source_create(patch, false), &patch->values, ++editor->lineages);
    take_up_step(editor);
}

void editor_replace(Editor *editor, Patch *patch)
{
    editor_restore(editor, editor->side, patch);
}

static void remove_item(ParamValues *values, const ParamList *list, size_t index)
{
    const size_t count = (size_t)values->at[list->count_param];
    if (index < count) {
        double *item = &values->at[list->first + index * list->field_count];
        const size_t later = (count - 1 - index) * list->field_count;
        memmove(item, item + list->field_count, later * sizeof *item);
        for (size_t field = 0; field < list->field_count; field++) {
            item[later + field] = list->fields[field].initial;
        }
        values->at[list->count_param]--;
    }
}

void editor_remove_mode(Editor *editor, size_t mode)
{
    editor_settle(editor);
    /* Ringing notes only lose the mode: renumbering theirs would sweep every later one. */
    editor_set(editor, param_of_mode(mode, MODE_MUTE), true);
    remove_item(&editor->values, param_list(LIST_MODES), mode);
    if (editor->values.at[PARAM_MORPH_MODES] > 1) {
        remove_item(&editor->values, param_list(LIST_MORPH_MODES), mode);
    }
    push_values(editor, editor->side, ++editor->lineages);
    take_up_step(editor);
}

void editor_saved(Editor *editor, Patch *patch)
{
    editor_settle(editor);
    for (Side side = 0; side < SIDES; side++) {
        const GPtrArray *steps = editor->histories[side].steps;
        for (guint index = 0; index < steps->len; index++) {
            Source *source = ((Step *)steps->pdata[index])->source;
            source->is_on_disk &= strcmp(source->patch->name, patch->name) != 0;
        }
    }
    g_rc_box_release_full(current(editor)->source, source_clear);
    current(editor)->source = source_create(patch, true);
    editor->revision++;
}

void editor_follow_patch(Editor *editor, Patch *patch)
{
    editor_settle(editor);
    /* A capo that the host has carried over is still the player's, to be carried further. */
    const ParamValues values = patch->values;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (param_is_the_players(id) && values.at[id] == editor->values.at[id] &&
            values.at[id] != editor_patch(editor)->values.at[id]) {
            patch->values.at[id] = param_info(id)->initial;
        }
    }
    adopt(editor, patch, &values);
}

void editor_follow_values(Editor *editor, const ParamValues *values)
{
    /* A pedal is played rather than edited, and must not flood the history. */
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (values->at[id] != editor->heard.at[id]) {
            editor->values.at[id] = current(editor)->values.at[id] = values->at[id];
        }
    }
    apply_solo(editor);
}

bool editor_can_undo(const Editor *editor)
{
    return editor->histories[editor->side].at > 0 || has_loose_changes(editor);
}

bool editor_can_redo(const Editor *editor)
{
    const History *history = &editor->histories[editor->side];
    return history->at + 1 < history->steps->len && !has_loose_changes(editor);
}

void editor_undo(Editor *editor)
{
    if (editor_can_undo(editor)) {
        editor_settle(editor);
        reversal_apply(current(editor)->reversal);
        editor->histories[editor->side].at--;
        take_up_step(editor);
    }
}

void editor_redo(Editor *editor)
{
    if (editor_can_redo(editor)) {
        editor->histories[editor->side].at++;
        reversal_apply(current(editor)->reversal);
        take_up_step(editor);
    }
}

Side editor_side(const Editor *editor)
{
    return editor->side;
}

void editor_switch(Editor *editor, Side side)
{
    editor_settle(editor);
    if (editor->histories[side].steps->len == 0) {
        editor_copy_to_other_side(editor);
    }
    editor->side = side;
    take_up_step(editor);
}

void editor_copy_to_other_side(Editor *editor)
{
    push_values(editor, editor->side == SIDE_A ? SIDE_B : SIDE_A, current(editor)->lineage);
    editor->revision++;
}

size_t editor_solo(const Editor *editor)
{
    return editor->solo;
}

void editor_set_solo(Editor *editor, size_t mode)
{
    editor->solo = mode;
    tell_host(editor);
}
