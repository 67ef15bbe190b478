#include "engine/play/engine.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/dsp/effects/guard.h"
#include "engine/dsp/simd/denormals.h"

/* A chunk is rendered once all its events are known, and handed out while the next one's come in.
 * That is the engine's fixed latency, and why the block size cannot change the sound. */
struct Engine {
    Chunk left, right, strings[MAX_STRINGS];
    bool is_chunk_silent;
    bool is_silent; /* And stays so until an event comes. */
    bool is_asleep; /* Silent, and with no sweep to keep going. */
    bool wants_strings;
    uint64_t now; /* Frames handed out. */
    Rack *rack;
    Performer *performer;
    Guard guard, string_guards[MAX_STRINGS];
    Guard fresh_guard;
};

static void fall_silent(Engine *engine)
{
    engine->left = (Chunk){0};
    engine->right = (Chunk){0};
    engine->guard = engine->fresh_guard;
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        engine->strings[string] = (Chunk){0};
        engine->string_guards[string] = engine->fresh_guard;
    }
    engine->is_chunk_silent = true;
}

Engine *engine_create(const Instrument *instrument, Isa isa)
{
    Engine *engine = ALLOCATE(Engine, 1);
    engine->rack = rack_create(instrument->rate_hz, isa, instrument);
    engine->performer = performer_create(engine->rack, instrument->rate_hz);
    engine->fresh_guard = guard_make(instrument->rate_hz);
    fall_silent(engine);
    engine->is_silent = true;
    return engine;
}

void engine_destroy(Engine *engine)
{
    if (engine) {
        performer_destroy(engine->performer);
        rack_destroy(engine->rack);
        free(engine);
    }
}

static void handle(Engine *engine, const Event *event, uint64_t now)
{
    Rack *rack = engine->rack;
    rack_set_frame(rack, now % CHUNK_FRAMES);
    switch (event->type) {
    case EVENT_PARAM:
        rack_set_param(rack, event->param.id, event->param.value);
        break;
    case EVENT_INSTRUMENT:
        rack_select(rack, event->instrument, &event->instrument->values);
        break;
    case EVENT_TABLES:
        rack_take_tables(rack, event->instrument);
        break;
    case EVENT_TAP:
        rack_tap(rack);
        break;
    case EVENT_PANIC:
        rack_silence(rack);
        break;
    default:
        break;
    }
    performer_handle(engine->performer, event, now);
}

static void render_chunk(Engine *engine)
{
    performer_advance(engine->performer, engine->now - CHUNK_FRAMES);
    if (rack_is_silent(engine->rack)) {
        if (!engine->is_chunk_silent) {
            fall_silent(engine);
        }
        rack_rest(engine->rack);
        return;
    }
    engine->is_chunk_silent = false;
    rack_render(engine->rack, &engine->left, &engine->right,
                engine->wants_strings ? engine->strings : NULL);
    guard_process(&engine->guard, &engine->left, &engine->right);
    for (size_t string = 0; engine->wants_strings && string < MAX_STRINGS; string++) {
        Chunk twin = engine->strings[string];
        guard_process(&engine->string_guards[string], &engine->strings[string], &twin);
    }
}

static void copy_frames(float *to, const Chunk *chunk, size_t start, size_t frames)
{
    if (frames == CHUNK_FRAMES) {
        memcpy(to, chunk, sizeof *chunk); /* A known size needs no call. */
    } else {
        memcpy(to, chunk->at + start, frames * sizeof(float));
    }
}

static void hand_out(const Engine *engine, const EngineOutputs *outputs, size_t done, size_t frames)
{
    const size_t start = engine->now % CHUNK_FRAMES;
    copy_frames(outputs->left + done, &engine->left, start, frames);
    copy_frames(outputs->right + done, &engine->right, start, frames);
    for (size_t string = 0; engine->wants_strings && string < MAX_STRINGS; string++) {
        if (outputs->strings[string]) {
            copy_frames(outputs->strings[string] + done, &engine->strings[string], start, frames);
        }
    }
}

static bool wants_strings(const EngineOutputs *outputs)
{
    uintptr_t any = 0;
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        any |= (uintptr_t)outputs->strings[string];
    }
    return any != 0;
}

/* Not inlined, so that the call costs next to nothing in silence. */
static __attribute__((noinline)) void play_block(Engine *engine, const Event *events,
                                                 size_t event_count, const EngineOutputs *outputs,
                                                 size_t frames)
{
    if (wants_strings(outputs) && !engine->wants_strings) {
        memset(engine->strings, 0, sizeof engine->strings);
    }
    engine->wants_strings = wants_strings(outputs);

    const uint64_t caller_mode = denormals_flush();
    size_t next = 0;
    size_t done = 0;
    do {
        const size_t span = min_size(CHUNK_FRAMES - engine->now % CHUNK_FRAMES, frames - done);
        const size_t end = done + span;
        for (; next < event_count && (events[next].frame < end || end == frames); next++) {
            const size_t frame = min_size(events[next].frame, max_size(end, 1) - 1);
            handle(engine, &events[next], engine->now + (frame > done ? frame - done : 0));
        }
        hand_out(engine, outputs, done, span);
        engine->now += span;
        done = end;
        if (span > 0 && engine->now % CHUNK_FRAMES == 0) {
            render_chunk(engine);
        }
    } while (done < frames);
    denormals_restore(caller_mode);
    engine->is_silent = engine->is_chunk_silent && rack_is_silent(engine->rack) &&
                        performer_is_idle(engine->performer);
    engine->is_asleep = engine->is_silent && !rack_is_sweeping(engine->rack);
}

void engine_process(Engine *engine, const Event *events, size_t event_count,
                    const EngineOutputs *outputs, size_t frames)
{
    if (engine->is_asleep && event_count == 0 && !wants_strings(outputs)) {
        engine->now += frames;
        memset(outputs->left, 0, frames * sizeof(float));
        memset(outputs->right, 0, frames * sizeof(float));
    } else {
        play_block(engine, events, event_count, outputs, frames);
    }
}

bool engine_uses(const Engine *engine, const void *borrowed)
{
    return rack_uses(engine->rack, borrowed) || performer_uses(engine->performer, borrowed);
}

bool engine_is_silent(const Engine *engine)
{
    return engine->is_silent;
}

const ParamValues *engine_values(const Engine *engine)
{
    return rack_values(engine->rack);
}

void engine_status(const Engine *engine, EngineStatus *status)
{
    rack_status(engine->rack, &status->rack);
    performer_status(engine->performer, &status->performer);
}
