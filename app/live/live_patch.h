/* The patch and the set list that a session plays, kept in step with the engine: edits go to it,
 * and what controllers change there comes back. Slow preparation runs on a thread of its own, and
 * always starts from the latest state, so that a flurry of edits costs two rounds at most. */
#pragma once

#include <pthread.h>

#include "app/formats/player/set_list_file.h"
#include "app/live/handover.h"
#include "app/live/live_status.h"

typedef struct LivePatch LivePatch;

/* `patch` is what the engine was made with. The set list is prepared before this returns. `lock`
 * guards `handover` and all of this: the caller holds it for every call but these two. */
LivePatch *live_patch_create(const Patch *patch, const SetPatches *set, double rate_hz,
                             Handover *handover, pthread_mutex_t *lock);
void live_patch_destroy(LivePatch *live);

/* With the values in force. Valid while the lock is held, as is the next. */
const Patch *live_patch_current(const LivePatch *live);
const SetPatches *live_patch_set_list(const LivePatch *live);

void live_patch_set_param(LivePatch *live, ParamId id, double value);

/* Takes `patch`. */
void live_patch_replace(LivePatch *live, Patch *patch, bool carries_over);

/* Takes the patches, and leaves those of the list before. */
void live_patch_swap_set_list(LivePatch *live, SetPatches *set);
void live_patch_select_entry(LivePatch *live, size_t entry);

/* For every report, in turn. */
void live_patch_follow(LivePatch *live, const Report *report);

/* Fills in what `status` says of the patch and the set list. */
void live_patch_describe(const LivePatch *live, SessionStatus *status);
