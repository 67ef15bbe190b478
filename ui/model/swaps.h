/* The profile and the set list are changed as they are undone: by a swap with what is in force. */
#pragma once

#include "ui/model/history.h"
#include "ui/model/host.h"

/* Both borrow `host` and `seen`, the editor's view of what is in force, and copy their last
 * argument. `type` is EVENT_PROFILE or EVENT_MAPPINGS. */
Reversal swap_for_profile(const Host *host, const Controller *seen, EventType type,
                          const Profile *profile);
Reversal swap_for_set_list(const Host *host, const Controller *seen, const SetList *list);
