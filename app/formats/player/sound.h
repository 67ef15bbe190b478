/* All that is loaded before the first note. */
#pragma once

#include "engine/midi/event.h"

enum {
    SOUND_EVENTS = 4 + PARAM_SINGLES
};

/* It owns a share of each preset. */
typedef struct {
    const Preset *preset; /* To start on the set list, its very `entry`. */
    Profile profile;
    Tuning tuning;
    SetList set;
    size_t entry;

    /* The player's parameters as they were left, on top of all that. */
    bool is_recalled[PARAM_SINGLES];
    double recalled[PARAM_SINGLES];
} Sound;

/* What tells the rest to an engine that was made with the preset. Returns how many there are. */
static inline size_t sound_events(const Sound *sound, Event events[SOUND_EVENTS])
{
    events[0] = (Event){.type = EVENT_PROFILE, .profile = &sound->profile};
    events[1] = (Event){.type = EVENT_TUNING, .tuning = &sound->tuning};
    events[2] = (Event){.type = EVENT_SET_LIST, .set_list = &sound->set};
    events[3] = (Event){.type = EVENT_SET_ENTRY, .number = sound->entry};
    size_t count = sound->set.presets[sound->entry] == sound->preset ? 4 : 3;
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        if (sound->is_recalled[id]) {
            events[count++] =
                (Event){.type = EVENT_PARAM, .param = {id, sound->recalled[id], BY_KNOB}};
        }
    }
    return count;
}

static inline void sound_free(const Sound *sound)
{
    preset_release(sound->preset);
    set_list_release(&sound->set);
}
