/* What the host stores with a project: the preset's whole text, that of a user's profile, and the
 * knobs. It is stored data, so all that was ever stored must stay readable. Not for the audio
 * thread.
 */
#pragma once

#include <lv2/state/state.h>
#include <lv2/urid/urid.h>

#include "app/plugin/player.h"

typedef struct {
    LV2_URID preset, profile, knobs, source, file, string, path;
} StateKeys;

StateKeys state_keys(const LV2_URID_Map *map);

LV2_State_Status state_save(Player *player, const StateKeys *keys, LV2_State_Store_Function store,
                            LV2_State_Handle handle);

/* A factory preset's state only names its file. On failure nothing has changed. */
bool state_restore(Player *player, const StateKeys *keys, LV2_State_Retrieve_Function retrieve,
                   LV2_State_Handle handle, const LV2_Feature *const *features, Error *error);
