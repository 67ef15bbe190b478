#include "app/window/library.h"

#include <unistd.h>

#include "app/formats/common/text_file.h"
#include "app/formats/player/set_list_file.h"
#include "app/formats/presets/preset_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/formats/presets/preset_shelves.h"
#include "app/window/recovery.h"
#include "app/window/set_keeper.h"

/* Work that was resumed stays on its shelf until a later state of it is safe. */
static void supersede_resumed(Desk *desk, const char *later_path)
{
    if (desk->resumed_path && !g_str_equal(desk->resumed_path, later_path)) {
        unlink(desk->resumed_path);
    }
    g_clear_pointer(&desk->resumed_path, g_free);
}

static bool is_resumed_work(const Desk *desk, const char *name)
{
    return desk->resumed_path && g_str_equal(desk->resumed_name, name) &&
           desk->resumed_side == editor_side(ui_editor(desk->ui));
}

const Preset *library_save(void *context, Patch *patch, bool may_replace, Error *error)
{
    Desk *desk = context;
    g_autofree char *path = preset_user_path(patch->name, error);
    if (!path) {
        return NULL;
    }
    g_autofree char *stem = path_stem(path);
    if (!may_replace && g_file_test(path, G_FILE_TEST_EXISTS)) {
        error_set(error,
                  "It would replace your preset “%s”. Type that very name to replace it, or choose "
                  "another.",
                  stem);
        return NULL;
    }
    g_strlcpy(patch->name, stem, sizeof patch->name);
    if (!preset_write(patch, path, error)) {
        return NULL;
    }
    unsaved_drop(patch);
    if (is_resumed_work(desk, editor_patch(ui_editor(desk->ui))->name)) {
        supersede_resumed(desk, path);
    }
    set_keeper_refresh(desk);
    return preset_open(path, error);
}

static char *renamed_path(const char *source, const char *name, Error *error)
{
    g_autofree char *path = preset_user_path(name, error);
    if (!path || !g_file_test(path, G_FILE_TEST_EXISTS)) {
        return g_steal_pointer(&path);
    }
    if (path_is_same_file(path, source)) { /* At most its case changes. */
        return path_for_name(FOLDER_DATA, PRESET_CATALOG.subfolder, name);
    }
    error_set(error, "You have a preset of that name already.");
    return NULL;
}

static bool rewrite(const char *source, const char *path, bool renames, const char *description,
                    Error *error)
{
    Patch *patch = preset_read(source, error);
    if (!patch) {
        return false;
    }
    g_autofree char *stem = path_stem(path);
    if (renames) {
        text_copy(patch->name, sizeof patch->name, stem);
    }
    const bool fits =
        !description || g_strlcpy(patch->description, description, sizeof patch->description) <
                            sizeof patch->description;
    const bool is_written =
        fits ? preset_write(patch, path, error) : error_set(error, "That description is too long.");
    patch_destroy(patch);
    if (is_written && !path_is_same_file(path, source)) {
        unlink(source);
    }
    return is_written;
}

bool library_relabel(Desk *desk, const char *name, const char *description, Error *error)
{
    Editor *editor = ui_editor(desk->ui);
    g_autofree char *source = g_strdup(editor_controller(editor)->preset->source);
    if (!source) {
        return error_set(error, "Save this sound first.");
    }
    g_autofree char *path = name ? renamed_path(source, name, error) : g_strdup(source);
    if (!path || !preset_check_target(source, error) ||
        !rewrite(source, path, name, description, error)) {
        return false;
    }
    const Preset *preset = preset_open(path, error);
    if (preset) {
        g_autofree char *old_stem = path_stem(source);
        g_autofree char *new_stem = path_stem(path);
        if (name) {
            set_lists_follow_rename(old_stem, new_stem);
        }
        set_keeper_follow(desk, source, preset->source);
        editor_relabel(editor, source, preset);
        preset_release(preset);
    }
    return preset;
}

void library_delete(Desk *desk, const char *path)
{
    Error error;
    if (preset_delete(path, &error)) {
        ui_notify(desk->ui, NOTICE_NEWS, "It is now under Deleted, from where it can be restored.");
    } else {
        desk_complain(desk, &error);
    }
}

void library_restore(Desk *desk, const char *path)
{
    Error error;
    g_autofree char *restored = preset_restore(path, &error);
    if (restored) {
        g_autofree char *name = path_stem(restored);
        ui_notify(desk->ui, NOTICE_NEWS, "“%s” is back among your presets.", name);
    } else {
        desk_complain(desk, &error);
    }
}

void library_resume(Desk *desk, const char *path)
{
    Error error;
    Patch *patch = preset_read(path, &error);
    if (!patch) {
        desk_complain(desk, &error);
        return;
    }
    Editor *editor = ui_editor(desk->ui);
    recovery_tame(desk->ui, patch);
    editor_resume(editor, patch);
    library_tend(desk);
    g_free(desk->resumed_path);
    desk->resumed_path = g_strdup(path);
    desk->resumed_side = editor_side(editor);
    g_strlcpy(desk->resumed_name, editor_patch(editor)->name, sizeof desk->resumed_name);
}

void library_tend(Desk *desk)
{
    for (Patch *left; (left = editor_take_left(ui_editor(desk->ui))); patch_destroy(left)) {
        Error error;
        g_autofree char *path = unsaved_keep(left, &error);
        if (!path) {
            ui_notify(desk->ui, NOTICE_PROBLEM,
                      "Your changes to “%s” could not be kept. Undo brings them back, so save them "
                      "yourself. %s",
                      left->name, error.message);
            continue;
        }
        if (is_resumed_work(desk, left->name)) {
            supersede_resumed(desk, path);
        }
        ui_notify(desk->ui, NOTICE_NEWS,
                  "Your changes to “%s” are kept under Unsaved in the preset browser. Undo brings "
                  "them back too.",
                  left->name);
    }
}
