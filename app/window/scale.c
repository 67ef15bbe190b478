#include "app/window/scale.h"

#include <stdlib.h>

#include "app/formats/common/atomic_file.h"
#include "app/formats/common/paths.h"
#include "app/formats/common/text_file.h"
#include "app/formats/midi/scala_file.h"
#include "engine/base/memory.h"

typedef struct {
    Desk *desk;
    Tuning tuning;
    char *scale_path, *keymap_path;
} HeldTuning;

static void name_after(char **name, const char *path)
{
    g_free(*name);
    *name = path ? g_filename_display_basename(path) : NULL;
}

static void name_tuning(Desk *desk)
{
    name_after(&desk->scale_name, desk->scale_path);
    name_after(&desk->keymap_name, desk->keymap_path);
    desk->live.scale_name = desk->scale_name;
    desk->live.keymap_name = desk->keymap_name;
}

static void swap_tuning(void *data)
{
    HeldTuning *held = data;
    Desk *desk = held->desk;
    HeldTuning before = {desk, editor_controller(ui_editor(desk->ui))->tuning, desk->scale_path,
                         desk->keymap_path};
    session_send(desk->session, (Event){.type = EVENT_TUNING, .tuning = &held->tuning});
    desk->scale_path = held->scale_path;
    desk->keymap_path = held->keymap_path;
    name_tuning(desk);
    *held = before;
}

static void free_tuning(void *data)
{
    HeldTuning *held = data;
    g_free(held->scale_path);
    g_free(held->keymap_path);
    free(held);
}

/* Under a session manager, a copy in the project if one can be made. To free(). */
static char *taken_in(Desk *desk, const char *path)
{
    if (!path || !path_is_foreign(path)) {
        return g_strdup(path);
    }
    g_autofree char *name = g_path_get_basename(path), *folder = path_in(FOLDER_DATA, "scales");
    g_autofree char *wanted = g_build_filename(folder, name, NULL), *copy = path_unused(wanted);
    Error error;
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(path, MEBIBYTE, &size, &error);
    if (bytes && path_make_parents(copy, &error) && atomic_file_save(copy, bytes, size, &error)) {
        return g_steal_pointer(&copy);
    }
    desk_complain(desk, &error);
    return g_strdup(path);
}

void scale_load(Desk *desk, const char *scale_path, const char *keymap_path)
{
    Tuning tuning;
    Error error;
    if (!scala_load(scale_path, keymap_path, &tuning, &error)) {
        desk_complain(desk, &error);
        return;
    }
    HeldTuning *held = ALLOCATE(HeldTuning, 1);
    *held = (HeldTuning){desk, tuning, taken_in(desk, scale_path), taken_in(desk, keymap_path)};
    editor_change(ui_editor(desk->ui), (Reversal){held, swap_tuning, free_tuning});
}

void scale_open(Desk *desk, const char *scale_path, const char *keymap_path)
{
    desk->scale_path = g_strdup(scale_path);
    desk->keymap_path = g_strdup(keymap_path);
    name_tuning(desk);
}

void scale_close(Desk *desk)
{
    g_free(desk->scale_path);
    g_free(desk->keymap_path);
    g_free(desk->scale_name);
    g_free(desk->keymap_name);
}
