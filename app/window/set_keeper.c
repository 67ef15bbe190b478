#include "app/window/set_keeper.h"

#include "app/cli/console.h"
#include "app/formats/player/set_list_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/realtime/clock.h"

static const double SAVE_DELAY_S = 0.25; /* A drag is one save. */
static const double LOOK_INTERVAL_S = 0.5;

struct SetKeeper {
    SetList known; /* Shared. What its file holds, or will once it is saved. */
    uint64_t stamp;
    bool is_unsaved;
    double save_due_s, look_due_s;
    uint64_t
        unreadable[MAX_SET_LIST]; /* The stamp of an entry's file that has been complained of. */
};

static const SetList *in_force(const Desk *desk)
{
    return &editor_controller(ui_editor(desk->ui))->set_list;
}

static void know(SetKeeper *keeper, const SetList *list)
{
    set_list_share(list);
    set_list_release(&keeper->known);
    keeper->known = *list;
}

static SetKeeper *keeper_of(Desk *desk)
{
    if (!desk->set_keeper) {
        desk->set_keeper = g_new0(SetKeeper, 1);
        know(desk->set_keeper, in_force(desk));
        desk->set_keeper->stamp = path_stamp(in_force(desk)->source);
    }
    return desk->set_keeper;
}

/* Not the user's doing, and so no step of undo. */
static void put_in_force(Desk *desk, const SetList *list)
{
    session_send(desk->session, (Event){.type = EVENT_SET_LIST, .set_list = list});
    editor_follow(ui_editor(desk->ui));
}

static bool are_written_alike(const SetList *a, const SetList *b)
{
    bool are_alike = a->count == b->count;
    for (size_t index = 0; are_alike && index < a->count; index++) {
        const SetEntry *first = &a->entries[index];
        const SetEntry *second = &b->entries[index];
        are_alike = g_strcmp0(a->presets[index]->source, b->presets[index]->source) == 0 &&
                    first->level_db == second->level_db && first->has_capo == second->has_capo &&
                    first->capo == second->capo && first->has_tuning == second->has_tuning &&
                    first->tuning == second->tuning;
    }
    return are_alike;
}

static bool flush(SetKeeper *keeper, Error *error)
{
    if (!keeper->is_unsaved) {
        return true;
    }
    keeper->is_unsaved = false;
    const bool is_saved = set_list_save(&keeper->known, keeper->known.source, error);
    keeper->stamp = path_stamp(keeper->known.source);
    return is_saved || error_prefix(error, "The set list is not saved");
}

static void flush_or_complain(Desk *desk)
{
    Error error;
    if (!flush(keeper_of(desk), &error)) {
        desk_complain(desk, &error);
    }
}

static void name_after(SetList *list, const char *wanted)
{
    g_autofree char *path = g_canonicalize_filename(wanted, NULL);
    g_strlcpy(list->source, path, sizeof list->source);
}

/* A list that was written by hand keeps its comments: the edits go to a copy among the user's. */
static void find_a_home(Desk *desk, SetList *list)
{
    g_autofree char *stem = list->source[0] ? path_stem(list->source) : NULL;
    g_autofree char *wanted = path_for_name(FOLDER_DATA, SET_LIST_CATALOG.subfolder,
                                            stem && stem[strspn(stem, " \t")] ? stem : "My set");
    g_autofree char *path = path_unused(wanted);
    if (stem) {
        ui_notify(desk->ui, NOTICE_NEWS,
                  "Your changes go to a copy among your set lists. %s stays as it was.",
                  list->source);
    }
    name_after(list, path);
}

static void notice_edits(Desk *desk)
{
    SetKeeper *keeper = keeper_of(desk);
    SetList now = *in_force(desk);
    if (!g_str_equal(now.source, keeper->known.source)) {
        flush_or_complain(desk);
        know(keeper, &now);
        keeper->stamp = path_stamp(now.source);
    } else if (!are_written_alike(&now, &keeper->known)) {
        const bool moves = !keeper->is_unsaved &&
                           (path_is_foreign(now.source) || !set_list_can_replace(now.source));
        if (moves) {
            find_a_home(desk, &now);
        }
        know(keeper, &now);
        keeper->save_due_s = keeper->is_unsaved ? keeper->save_due_s : clock_now_s() + SAVE_DELAY_S;
        keeper->is_unsaved = true;
        if (moves) {
            flush_or_complain(desk);
            put_in_force(desk, &now);
        }
    }
}

/* As `old` was, with what --set has laid over it. */
static const Preset *reopen(const Preset *old, const char *path, Error *error)
{
    Preset *preset = preset_open(path, error);
    for (ParamId id = 0; preset && id < PARAM_COUNT; id++) {
        if (old->owners.at[id] == BY_FLAG) {
            preset_override(preset, id, old->patch->values.at[id], BY_FLAG);
        }
    }
    return preset;
}

/* Those whose files have changed, and those from `old_path`, which may be NULL. A preset whose file
 * has gone plays on. */
static void reopen_entries(Desk *desk, const char *old_path, const char *new_path)
{
    SetKeeper *keeper = keeper_of(desk);
    SetList list = *in_force(desk);
    set_list_share(&list);
    bool has_changed = false;
    for (size_t index = 0; index < list.count; index++) {
        const Preset *old = list.presets[index];
        const bool has_moved = old_path && g_strcmp0(old->source, old_path) == 0;
        const char *path = has_moved ? new_path : old->source;
        const uint64_t stamp = path ? path_stamp(path) : 0;
        if (stamp == 0 || (stamp == old->stamp && !has_moved) ||
            stamp == keeper->unreadable[index]) {
            continue;
        }
        Error error;
        const Preset *preset = reopen(old, path, &error);
        if (preset) {
            list.presets[index] = preset;
            preset_release(old);
            has_changed = true;
        } else {
            keeper->unreadable[index] = stamp;
            desk_complain(desk, &error);
        }
    }
    if (has_changed) {
        put_in_force(desk, &list);
    }
    set_list_release(&list);
}

void set_keeper_refresh(Desk *desk)
{
    reopen_entries(desk, NULL, NULL);
}

void set_keeper_follow(Desk *desk, const char *old_path, const char *new_path)
{
    notice_edits(desk);
    reopen_entries(desk, old_path, new_path);
}

/* Entries that are still there keep their identities, their flags and their instruments. */
static void inherit(SetList *list, const SetList *old)
{
    bool is_taken[MAX_SET_LIST] = {false};
    for (size_t index = 0; index < list->count; index++) {
        for (size_t other = 0; other < old->count; other++) {
            if (!is_taken[other] &&
                g_strcmp0(list->presets[index]->source, old->presets[other]->source) == 0) {
                is_taken[other] = true;
                list->entries[index].identity = old->entries[other].identity;
                preset_release(list->presets[index]);
                list->presets[index] = preset_share(old->presets[other]);
                break;
            }
        }
    }
}

static void follow_file(Desk *desk)
{
    SetKeeper *keeper = keeper_of(desk);
    const uint64_t stamp = path_stamp(keeper->known.source);
    if (stamp == 0 || stamp == keeper->stamp || keeper->is_unsaved ||
        !g_file_test(keeper->known.source, G_FILE_TEST_IS_REGULAR)) {
        return;
    }
    keeper->stamp = stamp;
    SetList list;
    Error error;
    if (set_list_salvage(keeper->known.source, &list, &error)) {
        inherit(&list, in_force(desk));
        know(keeper, &list);
        put_in_force(desk, &list);
        set_list_release(&list);
    }
    if (error.message[0]) {
        desk_complain(desk, &error);
    }
}

void set_keeper_tend(Desk *desk)
{
    SetKeeper *keeper = keeper_of(desk);
    const double now_s = clock_now_s();
    notice_edits(desk);
    if (now_s >= keeper->save_due_s) {
        flush_or_complain(desk);
    }
    if (now_s >= keeper->look_due_s) {
        keeper->look_due_s = now_s + LOOK_INTERVAL_S;
        follow_file(desk);
        set_keeper_refresh(desk);
    }
}

void set_keeper_close(Desk *desk)
{
    SetKeeper *keeper = g_steal_pointer(&desk->set_keeper);
    Error error;
    if (keeper) {
        if (!flush(keeper, &error)) {
            console_warn("%s", error.message);
        }
        set_list_release(&keeper->known);
        g_free(keeper);
    }
}

bool set_keeper_open(Desk *desk, const char *name_or_path, Error *error)
{
    notice_edits(desk);
    flush_or_complain(desk);
    SetList list;
    const bool is_known = set_list_recognize(name_or_path);
    if (!(is_known ? set_list_salvage : set_list_load)(name_or_path, &list, error)) {
        return false;
    }
    if (is_known && error->message[0]) {
        desk_complain(desk, error);
    }
    if (path_is_foreign(list.source)) {
        find_a_home(desk, &list);
        if (!set_list_save(&list, list.source, error)) {
            desk_complain(desk, error);
        }
    }
    know(keeper_of(desk), &list);
    keeper_of(desk)->stamp = path_stamp(list.source);
    editor_set_list(ui_editor(desk->ui), &list);
    set_list_release(&list);
    session_send(desk->session, (Event){.type = EVENT_SET_ENTRY, .number = 0});
    return true;
}

void set_keeper_add(Desk *desk, const char *preset_name)
{
    notice_edits(desk);
    SetList list = *in_force(desk);
    Error error = {"A set list can have no more entries."};
    const Preset *preset = list.count < MAX_SET_LIST ? preset_open(preset_name, &error) : NULL;
    if (!preset) {
        desk_complain(desk, &error);
        return;
    }
    list.entries[list.count] = set_entry_create();
    list.presets[list.count++] = preset;
    editor_set_list(ui_editor(desk->ui), &list);
    preset_release(preset);
    notice_edits(desk);
}

bool set_keeper_save_as(Desk *desk, const char *name, bool may_replace, Error *error)
{
    notice_edits(desk);
    flush_or_complain(desk);
    g_autofree char *fresh = path_for_name(FOLDER_DATA, SET_LIST_CATALOG.subfolder, name);
    if (!fresh) {
        return error_set(error, "The set list needs a name.");
    }
    g_autofree char *stem = path_stem(fresh);
    Catalog catalog = catalog_list(&SET_LIST_CATALOG);
    const CatalogEntry *existing = catalog_entry(&catalog, stem);
    existing = existing && existing->is_factory ? NULL : existing;
    g_autofree char *path = g_strdup(existing ? existing->path : fresh);
    const bool is_allowed = !existing || may_replace;
    catalog_free(&catalog);
    if (!is_allowed) {
        return error_set(
            error, "It would replace your set list “%s”. Type that very name, or choose another.",
            stem);
    }
    SetList list = *in_force(desk);
    if (!set_list_save(&list, path, error)) {
        return false;
    }
    name_after(&list, path);
    editor_set_list(ui_editor(desk->ui), &list);
    ui_notify(desk->ui, NOTICE_NEWS, "Saved “%s” among your set lists.", stem);
    return true;
}
