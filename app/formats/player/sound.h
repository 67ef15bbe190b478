/* All that is loaded before the first note. */
#pragma once

#include "app/formats/player/set_list_file.h"

typedef struct {
    Patch *patch;       /* Owned. */
    bool starts_in_set; /* `patch` is the set list's first entry. */
    Profile profile;
    Tuning tuning;
    SetPatches set;
} Sound;

static inline void sound_free(Sound *sound)
{
    patch_destroy(sound->patch);
    sound->patch = NULL;
    set_patches_free(&sound->set);
}
