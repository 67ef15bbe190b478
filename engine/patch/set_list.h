/* The presets that program changes choose from. */
#pragma once

#include "engine/patch/preset.h"

enum {
    MAX_SET_LIST = 128
};

typedef struct {
    const Preset *presets[MAX_SET_LIST];
    size_t count;
} SetList;

/* See preset_share(). */
static inline void set_list_share(const SetList *list)
{
    for (size_t entry = 0; entry < list->count; entry++) {
        preset_share(list->presets[entry]);
    }
}

static inline void set_list_release(const SetList *list)
{
    for (size_t entry = 0; entry < list->count; entry++) {
        preset_release(list->presets[entry]);
    }
}
