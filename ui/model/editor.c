#include "ui/model/editor.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "ui/model/swaps.h"

struct Editor {
    const Host *host;
    Controller seen;
    ParamValues heard; /* Derived from it. */
    History histories[SIDES];
    Side side;
    Reversal loose_reversal;
    GQueue left; /* Of Patch. */
    size_t revision, patch_revision;
};

/* History */

static Step *step_of(const Editor *editor, Side side)
{
    const History *history = &editor->histories[editor->histories[side].steps->len ? side : SIDE_A];
    return history->steps->pdata[history->at];
}

static Step *current(const Editor *editor)
{
    return step_of(editor, editor->side);
}

static void push_seen(Editor *editor, Side side)
{
    history_push(&editor->histories[side], editor->seen.preset, current(editor)->is_on_disk,
                 &editor->seen.settings);
}

/* The volume is no part of the history, or undo could make it jump. */
static bool differ(const ParamValues *a, const ParamValues *b)
{
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (a->at[id] != b->at[id] && id != PARAM_MASTER_VOLUME) {
            return true;
        }
    }
    return false;
}

static bool has_loose_changes(const Editor *editor)
{
    const Step *step = current(editor);
    return editor->loose_reversal.data || (editor->seen.preset == step->preset &&
                                           differ(editor_values(editor), &step->settings.values));
}

void editor_settle(Editor *editor)
{
    if (has_loose_changes(editor)) {
        push_seen(editor, editor->side);
        current(editor)->reversal = editor->loose_reversal;
        editor->loose_reversal = (Reversal){0};
    }
}

static void add_reversal(Editor *editor, Reversal reversal)
{
    if (editor->loose_reversal.swap == reversal.swap) {
        reversal_free(reversal);
    } else {
        editor_settle(editor);
        editor->loose_reversal = reversal;
    }
}

static void keep_if_unsaved(Editor *editor, Side side)
{
    if (editor_is_unsaved(editor, side)) {
        g_queue_push_tail(&editor->left, editor_copy(editor, side));
    }
}

/* Within one piece of work, undo is the way back. */
static void go_to_step(Editor *editor, guint at)
{
    History *history = &editor->histories[editor->side];
    const Step *next = history->steps->pdata[at];
    if (!step_has_name_of(next, current(editor)->preset) ||
        (next->is_on_disk && !current(editor)->is_on_disk)) {
        keep_if_unsaved(editor, editor->side);
    }
    history->at = at;
}

Patch *editor_take_left(Editor *editor)
{
    return g_queue_pop_head(&editor->left);
}

/* Looking and sending */

static void send(const Editor *editor, Event event)
{
    editor->host->send(editor->host->context, event);
}

static void send_value(const Editor *editor, ParamId id, double value, Owner owner)
{
    send(editor, (Event){.type = EVENT_PARAM, .param = {id, value, owner}});
}

/* Takes the copy `now`. */
static void see(Editor *editor, const Controller *now)
{
    Controller *seen = &editor->seen;
    const bool is_new_preset = now->preset != seen->preset;
    const bool has_changed = is_new_preset || now->solo != seen->solo ||
                             differ(&now->settings.values, &seen->settings.values);
    controller_release_copy(seen);
    *seen = *now;
    for (ParamId id = 0; has_changed && id < PARAM_COUNT; id++) {
        editor->heard.at[id] = controller_heard(seen, id);
    }
    editor->revision += has_changed;
    editor->patch_revision += is_new_preset;
}

static void look(Editor *editor)
{
    Controller now;
    editor->host->look(editor->host->context, &now);
    see(editor, &now);
}

bool editor_follow(Editor *editor)
{
    Controller now;
    editor->host->look(editor->host->context, &now);
    const bool has_learned = now.learned_count != editor->seen.learned_count;
    const bool has_moved_on = now.preset != current(editor)->preset;
    const bool has_news = has_learned || has_moved_on || now.learning != editor->seen.learning;
    if (has_learned) {
        add_reversal(editor, swap_for_profile(editor->host, &editor->seen, EVENT_MAPPINGS,
                                              &editor->seen.profile));
    }
    if (has_moved_on) {
        editor_settle(editor);
        keep_if_unsaved(editor, editor->side);
        history_push(&editor->histories[editor->side], now.preset, true, &now.settings);
    }
    /* A pedal is played rather than edited, and must not flood the history. */
    Settings *settled = &current(editor)->settings;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (now.settings.owners.at[id] == BY_MAPPING) {
            settled->values.at[id] = now.settings.values.at[id];
            settled->owners.at[id] = BY_MAPPING;
        }
    }
    see(editor, &now);
    INVARIANT(editor->seen.preset == current(editor)->preset);
    return has_news;
}

/* Ringing notes glide between steps that have the same preset. */
static void take_up_step(Editor *editor)
{
    const Step *step = current(editor);
    look(editor);
    if (step->preset != editor->seen.preset) {
        send(editor, (Event){.type = EVENT_PRESET, .preset = step->preset});
        look(editor);
    }
    const Settings *wanted = &step->settings;
    const Settings *seen = &editor->seen.settings;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (id != PARAM_MASTER_VOLUME && (wanted->values.at[id] != seen->values.at[id] ||
                                          wanted->owners.at[id] != seen->owners.at[id])) {
            send_value(editor, id, wanted->values.at[id], wanted->owners.at[id]);
        }
    }
    look(editor);
    editor->revision++;
}

Editor *editor_create(const Host *host)
{
    Editor *editor = ALLOCATE(Editor, 1);
    editor->host = host;
    for (Side side = 0; side < SIDES; side++) {
        editor->histories[side] = history_create();
    }
    look(editor);
    history_push(&editor->histories[SIDE_A], editor->seen.preset, true, &editor->seen.settings);
    return editor;
}

void editor_destroy(Editor *editor)
{
    for (Side side = 0; side < SIDES; side++) {
        history_free(&editor->histories[side]);
    }
    for (Patch *left; (left = editor_take_left(editor));) {
        patch_destroy(left);
    }
    reversal_free(editor->loose_reversal);
    controller_release_copy(&editor->seen);
    free(editor);
}

const Controller *editor_controller(const Editor *editor)
{
    return &editor->seen;
}

const Patch *editor_patch(const Editor *editor)
{
    return editor->seen.preset->patch;
}

const ParamValues *editor_values(const Editor *editor)
{
    return &editor->seen.settings.values;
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

static const Settings *settings_of(const Editor *editor, Side side)
{
    return side == editor->side ? &editor->seen.settings : &step_of(editor, side)->settings;
}

Patch *editor_copy(const Editor *editor, Side side)
{
    Patch *copy = patch_copy(step_of(editor, side)->preset->patch);
    const Settings *settings = settings_of(editor, side);
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (settings->owners.at[id] != BY_ENTRY) {
            copy->values.at[id] = settings->values.at[id];
        }
    }
    copy->values.at[PARAM_MASTER_VOLUME] = param_info(PARAM_MASTER_VOLUME)->initial;
    return copy;
}

/* What a pedal has moved is played, not edited. */
bool editor_is_unsaved(const Editor *editor, Side side)
{
    const Step *step = step_of(editor, side);
    const Settings *settings = settings_of(editor, side);
    bool is_edited = !step->is_on_disk;
    for (ParamId id = 0; !is_edited && id < PARAM_COUNT; id++) {
        is_edited = settings->values.at[id] != step->preset->patch->values.at[id] &&
                    settings->owners.at[id] != BY_MAPPING && !param_info(id)->is_the_players;
    }
    return is_edited && editor->histories[side].steps->len > 0;
}

/* Edits */

void editor_set(Editor *editor, ParamId id, double value)
{
    if (param_constrain(id, value) != editor_values(editor)->at[id]) {
        send_value(editor, id, value, BY_KNOB);
        editor_follow(editor);
    }
}

void editor_set_values(Editor *editor, const ParamValues *values)
{
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (values->at[id] != editor_values(editor)->at[id]) {
            send_value(editor, id, values->at[id], BY_KNOB);
        }
    }
    editor_follow(editor);
}

void editor_reset(Editor *editor, ParamId id)
{
    const Preset *preset = editor->seen.preset;
    send_value(editor, id, preset->patch->values.at[id], preset->owners.at[id]);
    editor_follow(editor);
}

void editor_load(Editor *editor, const Preset *preset)
{
    send(editor, (Event){.type = EVENT_PRESET, .preset = preset});
    preset_release(preset);
    editor_follow(editor);
}

/* Takes `preset`, the same work in another form: the player's settings stay the player's. */
static void put_in_step(const Editor *editor, Step *step, const Preset *preset, bool is_on_disk)
{
    preset_release(step->preset);
    step->preset = preset;
    step->is_on_disk = is_on_disk;
    settings_reset(&step->settings, step->preset);
    const Settings *seen = &editor->seen.settings;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (settings_are_the_players(seen, id) || seen->owners.at[id] == BY_ENTRY) {
            step->settings.values.at[id] = seen->values.at[id];
            step->settings.owners.at[id] = seen->owners.at[id];
        }
    }
}

static void put_in_place(Editor *editor, Side side, const Preset *preset)
{
    editor_settle(editor);
    if (side != editor->side || !step_has_name_of(current(editor), preset)) {
        keep_if_unsaved(editor, side);
    }
    if (editor->histories[side].steps->len == 0) {
        editor_copy_to_other_side(editor);
    }
    push_seen(editor, side);
    put_in_step(editor, step_of(editor, side), preset, false);
    take_up_step(editor);
}

void editor_restore(Editor *editor, Side side, Patch *patch)
{
    put_in_place(editor, side, preset_create(patch));
}

void editor_resume(Editor *editor, Patch *patch)
{
    if (strcmp(editor_patch(editor)->name, patch->name) == 0) {
        keep_if_unsaved(editor, editor->side);
    }
    editor_replace(editor, patch);
}

void editor_replace_tone(Editor *editor, Patch *patch)
{
    Preset *preset = preset_create(patch);
    preset_set_origin(preset, editor->seen.preset);
    put_in_place(editor, editor->side, preset);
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
    push_seen(editor, editor->side);
    Step *step = current(editor);
    ParamValues *values = &step->settings.values;
    remove_item(values, param_list(LIST_MODES), mode);
    if (values->at[PARAM_MORPH_MODES] > 1) {
        remove_item(values, param_list(LIST_MORPH_MODES), mode);
    }
    /* Ringing notes only lose the mode, and stay with the preset as it was: renumbering their modes
     * would sweep every later one. */
    send_value(editor, param_of_mode(mode, MODE_MUTE), true, BY_KNOB);
    preset_release(step->preset);
    step->preset = preset_copy(editor->seen.preset);
    take_up_step(editor);
}

void editor_saved(Editor *editor, const Preset *preset)
{
    editor_settle(editor);
    for (Side side = 0; side < SIDES; side++) {
        history_note_overwritten(&editor->histories[side], preset);
    }
    put_in_step(editor, current(editor), preset, true);
    take_up_step(editor);
}

void editor_relabel(Editor *editor, const char *source, const Preset *model)
{
    editor_settle(editor);
    histories_relabel(editor->histories, SIDES, source, model);
    take_up_step(editor);
}

size_t editor_solo(const Editor *editor)
{
    return editor->seen.solo;
}

void editor_set_solo(Editor *editor, size_t mode)
{
    send(editor, (Event){.type = EVENT_SOLO, .number = mode});
    editor_follow(editor);
}

void editor_set_profile(Editor *editor, EventType type, const Profile *profile)
{
    editor_change(editor, swap_for_profile(editor->host, &editor->seen, type, profile));
}

void editor_set_list(Editor *editor, const SetList *list)
{
    editor_change(editor, swap_for_set_list(editor->host, &editor->seen, list));
}

void editor_change(Editor *editor, Reversal reversal)
{
    reversal_apply(reversal);
    add_reversal(editor, reversal);
    editor_follow(editor);
}

/* Undo, and the two sides */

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
        go_to_step(editor, editor->histories[editor->side].at - 1);
        take_up_step(editor);
    }
}

void editor_redo(Editor *editor)
{
    if (editor_can_redo(editor)) {
        go_to_step(editor, editor->histories[editor->side].at + 1);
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
    const Side other = editor->side == SIDE_A ? SIDE_B : SIDE_A;
    if (step_of(editor, other)->preset != editor->seen.preset ||
        differ(&settings_of(editor, other)->values, editor_values(editor))) {
        keep_if_unsaved(editor, other);
    }
    push_seen(editor, other);
    editor->revision++;
}
