#include "engine/play/engine.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/dsp/effects/fader.h"
#include "engine/dsp/effects/guard.h"
#include "engine/dsp/simd/denormals.h"
#include "engine/midi/messages.h"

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
    Fader fader;
    Guard guard, string_guards[MAX_STRINGS];
    Guard fresh_guard;
    Worker worker;
    Controller controller;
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

/* Only an engine that waits for its worker does anything here. */
static void catch_up(Engine *engine)
{
    Preparation wanted;
    while (engine->worker.prepare && controller_wants(&engine->controller, &wanted)) {
        const Instrument *instrument = engine->worker.prepare(engine->worker.context, wanted);
        controller_act(&engine->controller,
                       &(Event){.type = EVENT_PREPARED, .instrument = instrument});
    }
}

static void obey(void *context, Order order, size_t number)
{
    Engine *engine = context;
    const Controller *controller = &engine->controller;
    if (order == ORDER_VALUE) {
        rack_set_param(engine->rack, number, controller_heard(controller, number));
    } else if (order == ORDER_INSTRUMENT) {
        rack_select(engine->rack, controller->instrument, &controller->settings.values);
    } else if (order == ORDER_TABLES) {
        rack_take_tables(engine->rack, controller->instrument);
    } else if (order == ORDER_STRUM_DOWN || order == ORDER_STRUM_UP) {
        catch_up(engine);
    }
    performer_obey(engine->performer, order, number);
}

Engine *engine_create(const Instrument *instrument, Isa isa)
{
    Engine *engine = ALLOCATE(Engine, 1);
    engine->rack = rack_create(instrument->rate_hz, isa, instrument);
    controller_start(&engine->controller, instrument, (Listener){obey, engine});
    engine->performer = performer_create(engine->rack, &engine->controller, instrument->rate_hz);
    engine->fader = fader_make(instrument->rate_hz);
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

/* Tables wait for the next note, so that a pedal's sweep costs one preparation and not hundreds. */
static bool may_pluck(const Event *event)
{
    const int kind = event->type == EVENT_MIDI ? event->midi[0] & MIDI_KIND_MASK : 0;
    return kind == MIDI_NOTE_ON || kind == MIDI_NOTE_OFF || event->type == EVENT_FRET ||
           event->type == EVENT_TAP;
}

static void handle(Engine *engine, const Event *event, uint64_t now)
{
    rack_set_frame(engine->rack, now % CHUNK_FRAMES);
    performer_set_time(engine->performer, now);
    if (may_pluck(event)) {
        catch_up(engine);
    }
    if (!controller_act(&engine->controller, event)) {
        performer_handle(engine->performer, event);
    } else if (event->type == EVENT_PRESET || event->type == EVENT_SET_LIST) {
        catch_up(engine);
    }
}

static void render_chunk(Engine *engine)
{
    if (engine->worker.prepare && !performer_is_idle(engine->performer)) {
        catch_up(engine); /* For the rest of a strum. */
    }
    performer_advance(engine->performer, engine->now - CHUNK_FRAMES);
    if (rack_is_silent(engine->rack)) {
        if (!engine->is_chunk_silent) {
            fall_silent(engine);
        }
        rack_rest(engine->rack);
        return;
    }
    fader_set(&engine->fader, controller_volume_db(&engine->controller), 0,
              engine->is_chunk_silent);
    engine->is_chunk_silent = false;
    rack_render(engine->rack, &engine->left, &engine->right,
                engine->wants_strings ? engine->strings : NULL);
    fader_process(&engine->fader, &engine->left, &engine->right, engine->strings,
                  engine->wants_strings ? MAX_STRINGS : 0);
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
    engine->is_asleep = engine->is_silent && !rack_is_sweeping(engine->rack) &&
                        !performer_has_news(engine->performer);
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

void engine_succeed(Engine *engine, const Engine *old, const Instrument *const *instruments,
                    size_t count)
{
    engine->now = (old->now / CHUNK_FRAMES + 1) * CHUNK_FRAMES;
    performer_succeed(engine->performer, old->performer);
    performer_set_time(engine->performer, engine->now);
    controller_succeed(&engine->controller, &old->controller, instruments, count);
}

bool engine_uses(const Engine *engine, const void *borrowed)
{
    return controller_uses(&engine->controller, borrowed) || rack_uses(engine->rack, borrowed);
}

bool engine_is_silent(const Engine *engine)
{
    return engine->is_silent;
}

void engine_wait_for(Engine *engine, Worker worker)
{
    engine->worker = worker;
}

const Controller *engine_controller(const Engine *engine)
{
    return &engine->controller;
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
