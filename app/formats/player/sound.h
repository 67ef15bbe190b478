/* All that is loaded before the first note. */
#pragma once

#include "engine/midi/event.h"

enum {
    SOUND_EVENTS = 4
};

/* It owns a share of each preset. */
typedef struct {
    const Preset *preset; /* To start on the set list, its very first. */
    Profile profile;
    Tuning tuning;
    SetList set;
} Sound;

/* What tells the rest to an engine that was made with the preset. Returns how many there are. */
static inline size_t sound_events(const Sound *sound, Event events[SOUND_EVENTS])
{
    events[0] = (Event){.type = EVENT_PROFILE, .profile = &sound->profile};
    events[1] = (Event){.type = EVENT_TUNING, .tuning = &sound->tuning};
    events[2] = (Event){.type = EVENT_SET_LIST, .set_list = &sound->set};
    events[3] = (Event){.type = EVENT_SET_ENTRY, .number = 0};
    return sound->set.presets[0] == sound->preset ? SOUND_EVENTS : SOUND_EVENTS - 1;
}

static inline void sound_free(const Sound *sound)
{
    preset_release(sound->preset);
    set_list_release(&sound->set);
}
