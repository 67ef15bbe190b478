/* A whole engine, a timeline of events for it, and what it has played so far. */
#pragma once

#include "engine/base/signal.h"
#include "engine/patch/patch.h"
#include "engine/play/workshop.h"

/* The rates at which every accuracy target must hold. */
extern const double TEST_RATES_HZ[3];

/* `init` with settings such as "string.decay=2 phaser.type=notch". */
Patch *patch_with(const char *settings, ...) __attribute__((format(printf, 1, 2)));

typedef struct {
    Instrument *instrument;
    Engine *engine;
    Workshop *workshop;
    size_t block_frames; /* 64, unless changed. */
    Event *events;       /* Their frames count from the start. */
    size_t event_count, events_played;
    Signal left, right, mono;
} Rig;

/* Both destroy `patch`. */
Rig rig_create(Patch *patch, double rate_hz);
Rig rig_create_for(Patch *patch, double rate_hz, Isa isa);
void rig_destroy(Rig *rig);

/* Has presets and new tables prepared at once, as in a render. */
void rig_wait_for_tables(Rig *rig);

/* Events may be added in any order, for any time that has not been played yet. */
void rig_event(Rig *rig, double at_s, Event event);
void rig_midi(Rig *rig, double at_s, int status, int first, int second);
void rig_param(Rig *rig, double at_s, ParamId id, double value);

/* On channel 1. Held for ever if `length_s` is 0. */
void rig_note(Rig *rig, double at_s, int key, int velocity, double length_s);

/* `amount` runs from -1 to 1, and `channel` from 0. */
void rig_bend(Rig *rig, double at_s, int channel, double amount);

/* Plays on until that time, and returns the mean of both channels since the start. */
const Signal *rig_play(Rig *rig, double until_s);

EngineStatus rig_status(const Rig *rig);
