/* A patch as it is played: with a record of who set each of its values, and never changed once it
 * is shared, so that threads, set lists and the steps of undo need no copies of it. */
#pragma once

#include <stdint.h>

#include "engine/patch/patch.h"

/* Who has set a value. */
typedef enum __attribute__((packed)) {
    BY_KNOB,    /* The window, or a plug-in's host. */
    BY_MAPPING, /* A MIDI control. */
    BY_FLAG,    /* --set */
    BY_ENTRY,   /* The entry of a set list. */
    BY_PRESET,
    BY_NOBODY, /* It is as in `init`. */
} Owner;

typedef struct {
    Owner at[PARAM_COUNT];
} Owners;

typedef struct Preset {
    Patch *patch;
    Owners owners;
    char *source;   /* Owned. Where its host found it, or NULL; */
    uint64_t stamp; /* and which version was there. */
    const struct Preset
        *origin; /* Itself, or the shared one that it is with another tone filter. */
} Preset;

/* Takes `patch`. As in its file, it sets just the values that differ from `init`. */
Preset *preset_create(Patch *patch);
Preset *preset_copy(const Preset *preset);

/* Both only before it is shared. */
void preset_override(Preset *preset, ParamId id, double value, Owner owner);
void preset_set_origin(Preset *preset, const Preset *retoned);

/* The creation and each share end with one release, on any thread but the audio thread. Both
 * accept NULL. */
const Preset *preset_share(const Preset *preset);
void preset_release(const Preset *preset);
