#include "app/live/live_patch.h"

#include <stdlib.h>
#include <string.h>

#include "app/realtime/thread.h"
#include "engine/base/memory.h"
#include "engine/performer/playing.h"
#include "engine/prepare/instrument.h"

struct LivePatch {
    double rate_hz;
    Handover *handover;
    pthread_mutex_t *lock;
    pthread_cond_t has_work;
    pthread_t thread;
    bool should_stop;

    Patch *patch;
    ParamValues loaded; /* As the preset came, to tell what the player has changed since. */
    bool needs_instrument, needs_tables, is_baking;
    unsigned generation; /* Work that was begun in an earlier one is thrown away. */

    SetPatches set;
    bool needs_set_list;
    unsigned set_generation;
    int entry, awaited_entry;

    /* A report speaks for the engine only on what has reached it. */
    Serial param_sent[PARAM_COUNT], instrument_sent, tables_sent, set_list_sent, entry_sent;
    Serial reported;
    uint32_t set_changes, patch_changes, value_changes;
};

static void send_param(LivePatch *live, ParamId id)
{
    Event event = {.type = EVENT_PARAM, .param = {id, live->patch->values.at[id]}};
    live->param_sent[id] = handover_send(live->handover, event);
}

static void ask_for(LivePatch *live, bool *need)
{
    *need = true;
    pthread_cond_signal(&live->has_work);
}

/* It takes its turn after what was asked for before it. */
static void select_awaited_entry(LivePatch *live)
{
    if (live->awaited_entry != NO_ENTRY && !live->needs_set_list && !live->needs_instrument) {
        Event event = {.type = EVENT_SET_ENTRY, .entry = (size_t)live->awaited_entry};
        live->entry_sent = handover_send(live->handover, event);
        live->awaited_entry = NO_ENTRY;
    }
}

/* The thread. It holds the lock but while it prepares. */

static void send_instrument(LivePatch *live, const Instrument *instrument,
                            const ParamValues *values)
{
    live->needs_instrument = false;
    live->instrument_sent =
        handover_send(live->handover, (Event){.type = EVENT_INSTRUMENT, .instrument = instrument});
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (live->patch->values.at[id] != values->at[id]) {
            send_param(live, id);
        }
    }
    select_awaited_entry(live);
}

static void prepare_patch(LivePatch *live)
{
    Patch *patch = patch_copy(live->patch);
    unsigned generation = live->generation;
    live->needs_tables = false;
    live->is_baking = true;
    pthread_mutex_unlock(live->lock);
    Instrument *instrument = instrument_prepare(patch, live->rate_hz);
    pthread_mutex_lock(live->lock);
    live->is_baking = false;
    if (generation != live->generation) {
        instrument_destroy(instrument);
    } else if (live->needs_instrument) {
        send_instrument(live, instrument, &patch->values);
    } else {
        live->tables_sent =
            handover_send(live->handover, (Event){.type = EVENT_TABLES, .instrument = instrument});
    }
    patch_destroy(patch);
}

static void send_set_list(LivePatch *live, const SetList *list)
{
    live->needs_set_list = false;
    live->set_list_sent =
        handover_send(live->handover, (Event){.type = EVENT_SET_LIST, .set_list = list});
    select_awaited_entry(live);
}

static void prepare_set_list(LivePatch *live)
{
    SetPatches set = set_patches_copy(&live->set);
    unsigned generation = live->set_generation;
    pthread_mutex_unlock(live->lock);
    SetList *list = set_list_prepare(&set, live->rate_hz);
    set_patches_free(&set);
    pthread_mutex_lock(live->lock);
    if (generation == live->set_generation) {
        send_set_list(live, list);
    } else {
        set_list_destroy(list);
    }
}

static void *run(void *context)
{
    LivePatch *live = context;
    pthread_mutex_lock(live->lock);
    while (!live->should_stop) {
        if (live->needs_instrument || (live->needs_tables && !live->needs_set_list)) {
            prepare_patch(live);
        } else if (live->needs_set_list) {
            prepare_set_list(live);
        } else {
            pthread_cond_wait(&live->has_work, live->lock);
        }
    }
    pthread_mutex_unlock(live->lock);
    return NULL;
}

/* What the session calls. */

LivePatch *live_patch_create(const Patch *patch, const SetPatches *set, double rate_hz,
                             Handover *handover, pthread_mutex_t *lock)
{
    LivePatch *live = ALLOCATE(LivePatch, 1);
    live->rate_hz = rate_hz;
    live->handover = handover;
    live->lock = lock;
    live->patch = patch_copy(patch);
    live->loaded = patch->values;
    live->set = set_patches_copy(set);
    live->entry = live->awaited_entry = NO_ENTRY;
    if (set->count > 0) {
        send_set_list(live, set_list_prepare(set, rate_hz));
    }
    pthread_cond_init(&live->has_work, NULL);
    live->thread = thread_start("soundhole-prep", run, live);
    return live;
}

void live_patch_destroy(LivePatch *live)
{
    pthread_mutex_lock(live->lock);
    ask_for(live, &live->should_stop);
    pthread_mutex_unlock(live->lock);
    pthread_join(live->thread, NULL);
    pthread_cond_destroy(&live->has_work);
    patch_destroy(live->patch);
    set_patches_free(&live->set);
    free(live);
}

const Patch *live_patch_current(const LivePatch *live)
{
    return live->patch;
}

const SetPatches *live_patch_set_list(const LivePatch *live)
{
    return &live->set;
}

/* Returns whether that changed it. */
static bool store_value(LivePatch *live, ParamId id, double value)
{
    if (live->patch->values.at[id] == value) {
        return false;
    }
    live->patch->values.at[id] = value;
    if (param_info(id)->in_tables) {
        ask_for(live, &live->needs_tables);
    }
    return true;
}

void live_patch_set_param(LivePatch *live, ParamId id, double value)
{
    store_value(live, id, param_constrain(id, value));
    if (!live->needs_instrument) { /* Else it is not meant for the one that still plays. */
        send_param(live, id);
    }
}

static void take_patch(LivePatch *live, Patch *patch, int entry)
{
    patch_destroy(live->patch);
    live->patch = patch;
    live->entry = entry;
    live->generation++;
}

void live_patch_replace(LivePatch *live, Patch *patch, bool carries_over)
{
    if (carries_over) {
        ParamValues loaded = patch->values;
        playing_carry_over(&live->loaded, &live->patch->values, &patch->values);
        live->loaded = loaded;
    }
    take_patch(live, patch, carries_over ? NO_ENTRY : live->entry);
    live->awaited_entry = NO_ENTRY;
    ask_for(live, &live->needs_instrument);
}

void live_patch_swap_set_list(LivePatch *live, SetPatches *set)
{
    const SetPatches before = live->set;
    live->set = *set;
    *set = before;
    live->set_generation++;
    live->entry = live->awaited_entry = NO_ENTRY;
    send_set_list(live, NULL);
    if (live->set.count > 0) {
        ask_for(live, &live->needs_set_list);
    }
}

void live_patch_select_entry(LivePatch *live, size_t entry)
{
    if (entry >= live->set.count) {
        return;
    }
    live->awaited_entry = (int)entry;
    select_awaited_entry(live);
}

/* The engine has selected an entry since the last report. If a patch of ours was on its way at the
 * same time, there is no telling which came first, so ours is sent again. */
static void follow_entry(LivePatch *live, const Report *report)
{
    int entry = report->engine.performer.set_entry;
    bool is_ours = live->entry_sent > live->reported && live->entry_sent > live->instrument_sent &&
                   live->entry_sent > live->set_list_sent;
    bool is_contested = live->instrument_sent > live->reported || live->needs_set_list ||
                        live->set_list_sent > live->reported;
    if (entry < 0 || (size_t)entry >= live->set.count || live->needs_instrument ||
        (is_contested && !is_ours)) {
        ask_for(live, &live->needs_instrument);
        return;
    }
    take_patch(live, patch_copy(live->set.patches[entry]), entry);
    live->loaded = live->patch->values;
    live->patch_changes++;
    live->needs_tables = false;
    if (live->tables_sent > live->reported) { /* They were baked for the patch before. */
        ask_for(live, &live->needs_tables);
    }
}

void live_patch_follow(LivePatch *live, const Report *report)
{
    if (report->done < live->entry_sent) {
        return;
    }
    if (report->engine.performer.set_changes != live->set_changes) {
        live->set_changes = report->engine.performer.set_changes;
        follow_entry(live, report);
    }
    live->reported = report->done;
    if (live->needs_instrument || report->done < live->instrument_sent) {
        return;
    }
    bool has_moved = false;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        has_moved |=
            live->param_sent[id] <= report->done && store_value(live, id, report->values.at[id]);
    }
    live->value_changes += has_moved;
}

void live_patch_describe(const LivePatch *live, SessionStatus *status)
{
    memcpy(status->patch_name, live->patch->name, sizeof status->patch_name);
    status->is_preparing =
        live->needs_instrument || live->needs_tables || live->is_baking || live->needs_set_list ||
        live->reported < live->instrument_sent || live->reported < live->tables_sent ||
        live->reported < live->set_list_sent || live->reported < live->entry_sent;
    status->patch_changes = live->patch_changes;
    status->value_changes = live->value_changes;
    status->set_entry = live->entry;
    status->set_count = live->set.count;
}
