/* The presets that program changes choose from. */
#pragma once

#include "engine/patch/preset.h"

enum {
    MAX_SET_LIST = 128,
    SET_LIST_SOURCE_SIZE = 4096,
    MIN_ENTRY_LEVEL_DB = -24,
    MAX_ENTRY_LEVEL_DB = 12,
};

/* What one song has beside its preset. All 0 plays the preset as it is. */
typedef struct {
    uint32_t identity; /* The same in each edited copy of the list, or 0. */
    bool has_capo, has_tuning;
    double level_db;     /* Added to the preset's. */
    double capo, tuning; /* Values of tuning.capo and tuning.strings. */
} SetEntry;

typedef struct {
    const Preset *presets[MAX_SET_LIST];
    SetEntry entries[MAX_SET_LIST];
    size_t count;
    char source[SET_LIST_SOURCE_SIZE]; /* Where its host keeps it, or empty. */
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
