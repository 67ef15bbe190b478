#include "engine/patch/preset.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"

typedef struct Counted {
    Preset preset;
    struct Counted *self; /* The count changes though the preset is constant. */
    atomic_size_t holders;
} Counted;

static Counted *counted(const Preset *preset)
{
    return ((const Counted *)preset)->self;
}

Preset *preset_create(Patch *patch)
{
    Counted *made = ALLOCATE(Counted, 1);
    made->self = made;
    atomic_init(&made->holders, 1);
    made->preset.patch = patch;
    made->preset.origin = &made->preset;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        made->preset.owners.at[id] =
            patch->values.at[id] == param_info(id)->initial ? BY_NOBODY : BY_PRESET;
    }
    return &made->preset;
}

Preset *preset_copy(const Preset *preset)
{
    Preset *copy = preset_create(patch_copy(preset->patch));
    copy->owners = preset->owners;
    copy->source = preset->source ? strdup(preset->source) : NULL;
    copy->stamp = preset->stamp;
    return copy;
}

void preset_override(Preset *preset, ParamId id, double value, Owner owner)
{
    INVARIANT(atomic_load(&counted(preset)->holders) == 1);
    preset->patch->values.at[id] = param_constrain(id, value);
    preset->owners.at[id] = owner;
}

void preset_set_origin(Preset *preset, const Preset *retoned)
{
    INVARIANT(atomic_load(&counted(preset)->holders) == 1 && preset->origin == preset);
    preset->origin = preset_share(retoned->origin);
}

const Preset *preset_share(const Preset *preset)
{
    if (preset) {
        atomic_fetch_add(&counted(preset)->holders, 1);
    }
    return preset;
}

void preset_release(const Preset *preset)
{
    if (preset && atomic_fetch_sub(&counted(preset)->holders, 1) == 1) {
        preset_release(preset->origin == preset ? NULL : preset->origin);
        patch_destroy(preset->patch);
        free(preset->source);
        free(counted(preset));
    }
}
