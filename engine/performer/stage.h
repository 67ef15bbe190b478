/* The place in the set list, and the player's settings that go along from entry to entry. For the
 * audio thread. */
#pragma once

#include "engine/midi/event.h"
#include "engine/synth/rack.h"

enum {
    NO_ENTRY = -1
};

typedef struct {
    Rack *rack;
    const SetList *list; /* Borrowed. NULL for none. */
    int entry;
    bool is_playing_entry; /* Rather than an instrument that was chosen since. */
    uint32_t changes;
    /* Of each, only the player's parameters are kept. */
    ParamValues loaded, live, next;
} Stage;

/* `stage` is zeroed. */
void stage_start(Stage *stage, Rack *rack);

void stage_set_list(Stage *stage, const SetList *list);

/* False if there is no such entry, or if it is playing already. */
bool stage_select(Stage *stage, size_t entry);

/* Both tell it what the rack has been given from elsewhere. */
void stage_notice_param(Stage *stage, ParamId id);
void stage_notice_instrument(Stage *stage);

bool stage_uses(const Stage *stage, const void *borrowed);
