/* Each change is made as it is undone: by swapping what is in force with what is held. */
#include "app/window/setup.h"

#include <stdlib.h>

#include "app/formats/midi/scala_file.h"
#include "engine/base/memory.h"

typedef struct {
    Desk *desk;
    Tuning tuning;
    char *scale_path, *keymap_path;
} HeldTuning;

typedef struct {
    Desk *desk;
    Profile profile;
    double profile_bend_range;
} HeldProfile;

typedef struct {
    Desk *desk;
    SetPatches set;
} HeldSetList;

static void change(Desk *desk, Reversal reversal)
{
    reversal.swap(reversal.data);
    editor_add_reversal(ui_editor(desk->ui), reversal);
}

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
    HeldTuning before = {desk, .scale_path = desk->scale_path, .keymap_path = desk->keymap_path};
    session_tuning(desk->session, &before.tuning);
    session_set_tuning(desk->session, &held->tuning);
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

void setup_tune(Desk *desk, const char *scale_path, const char *keymap_path)
{
    Tuning tuning;
    Error error;
    if (!scala_load(scale_path, keymap_path, &tuning, &error)) {
        desk_complain(desk, &error);
        return;
    }
    HeldTuning *held = ALLOCATE(HeldTuning, 1);
    *held = (HeldTuning){desk, tuning, g_strdup(scale_path), g_strdup(keymap_path)};
    change(desk, (Reversal){held, swap_tuning, free_tuning});
}

static HeldProfile *hold_profile(Desk *desk, const Profile *profile, double profile_bend_range)
{
    HeldProfile *held = ALLOCATE(HeldProfile, 1);
    *held = (HeldProfile){desk, *profile, profile_bend_range};
    return held;
}

static Desk *exchange_with_desk(HeldProfile *held)
{
    Desk *desk = held->desk;
    const HeldProfile before = {desk, desk->profile, desk->profile_bend_range};
    desk->profile = held->profile;
    desk->profile_bend_range = desk->live.profile_bend_range = held->profile_bend_range;
    *held = before;
    return desk;
}

static void swap_profile(void *data)
{
    Desk *desk = exchange_with_desk(data);
    session_set_profile(desk->session, &desk->profile);
}

static void swap_mappings(void *data)
{
    Desk *desk = exchange_with_desk(data);
    session_restore_mappings(desk->session, &desk->profile);
}

void setup_take_profile(Desk *desk, const Profile *profile)
{
    HeldProfile *held = hold_profile(desk, profile, profile->bend_range);
    change(desk, (Reversal){held, swap_profile, free});
}

void setup_adjust_profile(Desk *desk, const Profile *profile)
{
    HeldProfile *held = hold_profile(desk, profile, desk->profile_bend_range);
    change(desk, (Reversal){held, swap_profile, free});
}

void setup_follow_mappings(Desk *desk)
{
    HeldProfile *held = hold_profile(desk, &desk->profile, desk->profile_bend_range);
    session_profile(desk->session, &desk->profile);
    editor_add_reversal(ui_editor(desk->ui), (Reversal){held, swap_mappings, free});
}

static void name_set_list(Desk *desk)
{
    g_strfreev(desk->set_names);
    desk->live.set_names = desk->set_names = session_set_list_names(desk->session);
    desk->live.set_entry = NO_ENTRY;
}

static void swap_set_list(void *data)
{
    HeldSetList *held = data;
    session_swap_set_list(held->desk->session, &held->set);
    name_set_list(held->desk);
}

static void free_set_list(void *data)
{
    set_patches_free(&((HeldSetList *)data)->set);
    free(data);
}

void setup_take_set_list(Desk *desk, SetPatches *set)
{
    HeldSetList *held = ALLOCATE(HeldSetList, 1);
    *held = (HeldSetList){desk, *set};
    *set = (SetPatches){0};
    change(desk, (Reversal){held, swap_set_list, free_set_list});
}

void setup_open(Desk *desk, const char *scale_path, const char *keymap_path)
{
    desk->scale_path = g_strdup(scale_path);
    desk->keymap_path = g_strdup(keymap_path);
    name_tuning(desk);
    session_profile(desk->session, &desk->profile);
    desk->profile_bend_range = desk->profile.bend_range;
    name_set_list(desk);
}

void setup_close(Desk *desk)
{
    g_free(desk->scale_path);
    g_free(desk->keymap_path);
    g_free(desk->scale_name);
    g_free(desk->keymap_name);
    g_strfreev(desk->set_names);
}
