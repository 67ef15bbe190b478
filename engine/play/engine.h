/* The whole synthesizer behind one call, for live play and for rendering alike. */
#pragma once

#include "engine/midi/event.h"
#include "engine/performer/performer.h"
#include "engine/synth/rack.h"

enum {
    MIN_RATE_HZ = 8000,
    MAX_RATE_HZ = 384000,
    /* From an event's frame to its sound. The same for every block size. */
    ENGINE_LATENCY_FRAMES = CHUNK_FRAMES,
};

typedef struct Engine Engine;

/* Not the audio thread. Instruments must be prepared for the engine's rate, which is the first
 * one's. It is borrowed as an EVENT_PREPARED's is, and its preset is the first in force. */
Engine *engine_create(const Instrument *instrument, Isa isa);
void engine_destroy(Engine *engine);

/* The rest is for the one thread that runs the engine. */

typedef struct {
    float *left, *right;
    float *strings[MAX_STRINGS]; /* Each string before the body's modes; NULL where not wanted. */
} EngineOutputs;

/* Overwrites `frames` of each output, any number of them. `events` are in time order; one past the
 * block counts as on its last frame. Never allocates, locks or makes a system call, and flushes
 * denormals itself. */
void engine_process(Engine *engine, const Event *events, size_t event_count,
                    const EngineOutputs *outputs, size_t frames);

typedef struct {
    const Instrument *(*prepare)(void *context, Preparation wanted); /* The result is borrowed. */
    void *context;
} Worker;

/* For when nobody listens: engine_process() then stops for what the controller wants, so that a
 * change holds for every later note. {0} ends that. See workshop.h. */
void engine_wait_for(Engine *engine, Worker worker);

/* A new engine carries on where a silent one of another rate has stopped: with its settings, set
 * list, bend ranges and pedals. `instruments` are borrowed as by EVENT_PREPARED. */
void engine_succeed(Engine *engine, const Engine *old, const Instrument *const *instruments,
                    size_t count);

/* Whether it still reads something that an event lent it. If not, that can be freed. */
bool engine_uses(const Engine *engine, const void *borrowed);

/* True when nothing rings, and the output is exact silence. */
bool engine_is_silent(const Engine *engine);

const Controller *engine_controller(const Engine *engine);

/* What new notes sound with. */
const ParamValues *engine_values(const Engine *engine);

typedef struct {
    RackStatus rack;
    PerformerStatus performer;
} EngineStatus;

void engine_status(const Engine *engine, EngineStatus *status);
