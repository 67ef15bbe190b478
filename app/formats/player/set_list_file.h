/* A set list: a text file with a preset's name or path on each line. */
#pragma once

#include "engine/midi/event.h"
#include "engine/patch/patch.h"

typedef struct {
    Patch *patches[MAX_SET_LIST]; /* Owned. */
    size_t count;
} SetPatches;

/* Loads every preset that it names. Paths start from the list's own folder. */
bool set_list_load(const char *path, SetPatches *set, Error *error);

SetPatches set_patches_copy(const SetPatches *set);

/* Leaves the empty list, {0}. */
void set_patches_free(SetPatches *set);

/* Slow. The result owns its instruments; release it once the engine uses none of them. */
SetList *set_list_prepare(const SetPatches *set, double rate_hz);
void set_list_destroy(SetList *list);
