#include "ui/model/swaps.h"

#include <stdlib.h>

#include "engine/base/memory.h"

typedef struct {
    const Host *host;
    const Controller *seen;
    Profile profile;
    SetList list; /* Shared. */
} Held;

static void swap_profile_by(Held *held, EventType type)
{
    held->host->send(held->host->context, (Event){.type = type, .profile = &held->profile});
    held->profile = held->seen->profile;
}

static void swap_profile(void *held)
{
    swap_profile_by(held, EVENT_PROFILE);
}

static void swap_mappings(void *held)
{
    swap_profile_by(held, EVENT_MAPPINGS);
}

static void swap_set_list(void *data)
{
    Held *held = data;
    held->host->send(held->host->context, (Event){.type = EVENT_SET_LIST, .set_list = &held->list});
    set_list_release(&held->list);
    held->list = held->seen->set_list;
    set_list_share(&held->list);
}

static void held_free(void *held)
{
    set_list_release(&((Held *)held)->list);
    free(held);
}

Reversal swap_for_profile(const Host *host, const Controller *seen, EventType type,
                          const Profile *profile)
{
    Held *held = ALLOCATE(Held, 1);
    *held = (Held){host, seen, .profile = *profile};
    return (Reversal){held, type == EVENT_MAPPINGS ? swap_mappings : swap_profile, held_free};
}

Reversal swap_for_set_list(const Host *host, const Controller *seen, const SetList *list)
{
    Held *held = ALLOCATE(Held, 1);
    *held = (Held){host, seen, .list = *list};
    set_list_share(list);
    return (Reversal){held, swap_set_list, held_free};
}
