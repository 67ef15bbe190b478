#include "app/live/processor.h"

#include <stdlib.h>

#include "app/live/rate_converter.h"
#include "app/realtime/clock.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"

enum {
    /* What one block takes from each; the rest waits for the next. */
    MAX_COMMANDS = 1024,
    MAX_SONG_BATCH = 2048,
    MAX_MIDI_BATCH = 4096,
    MAX_EVENTS =
        MAX_COMMANDS + MAX_SONG_BATCH + MAX_MIDI_BATCH + MAX_DRIVER_EVENTS + MAX_HAND_EVENTS,
    MAX_UNHEARD_FRAMES = 8192,
};

static const double FADE_IN_S = 0.01;
static const double FADE_OUT_S = 0.1;
static const double LOAD_SMOOTHING_S = 0.25;

/* A song counts as over this long after its end, even if someone plays on. */
static const double LONGEST_TAIL_S = 30;

struct Processor {
    Engine *engine;
    double rate_hz;
    MidiQueue *midi;
    ProcessorParts parts;
    RateConverter *converter;
    SongCursor cursor;
    double tail_s;
    ChordHand hand;
    uint32_t panic_count;
    float gain;
    float peaks[2];
    double load;
    _Atomic(Successor *) successor;
    atomic_bool should_fade_out, has_faded_out;

    size_t event_count;
    Event events[MAX_EVENTS];
    Event batch[MAX_MIDI_BATCH];
    float unheard[2][MAX_UNHEARD_FRAMES];
};

Processor *processor_create(Instrument *instrument, MidiQueue *midi, bool has_string_outputs)
{
    Processor *processor = ALLOCATE(Processor, 1);
    processor->engine = engine_create(instrument, isa_best());
    processor->rate_hz = instrument->rate_hz;
    processor->midi = midi;
    processor->parts = (ProcessorParts){.handover = handover_create(processor->engine),
                                        .scope = ALLOCATE(Scope, 1),
                                        .clips = clip_player_create(),
                                        .recorder = recorder_create(instrument->rate_hz)};
    processor->converter = rate_converter_create(has_string_outputs);
    processor->gain = 1;
    return processor;
}

void processor_destroy(Processor *processor)
{
    engine_destroy(processor->engine);
    handover_destroy(processor->parts.handover);
    free(processor->parts.scope);
    clip_player_destroy(processor->parts.clips);
    recorder_destroy(processor->parts.recorder);
    rate_converter_destroy(processor->converter);
    free(processor);
}

const ProcessorParts *processor_parts(const Processor *processor)
{
    return &processor->parts;
}

static bool is_silent(const Processor *processor)
{
    return engine_is_silent(processor->engine) && clip_player_is_silent(processor->parts.clips);
}

static void take_commands(Processor *processor)
{
    Command command;
    while (processor->event_count < MAX_COMMANDS &&
           handover_receive(processor->parts.handover, &command)) {
        if (command.kind == COMMAND_HAND) {
            chord_hand_obey(&processor->hand, &command.hand);
            continue;
        }
        if (command.kind == COMMAND_EVENT) {
            if (command.event.type == EVENT_PANIC) {
                chord_hand_stop(&processor->hand);
            }
            processor->events[processor->event_count++] = command.event;
            continue;
        }
        if (processor->cursor.song) {
            processor->events[processor->event_count++] =
                (Event){.type = EVENT_SOURCE_LOST, .source = SOURCE_FILE};
        }
        processor->cursor = (SongCursor){.song = command.song};
        processor->tail_s = 0;
    }
}

/* From the back, so that it needs no room of its own. `step` scales the new events' frames. */
static void merge(Processor *processor, const Event *more, size_t count, double step)
{
    Event *events = processor->events;
    size_t old = processor->event_count;
    processor->event_count += count;
    for (; count > 0; count--) {
        Event event = more[count - 1];
        event.frame = (uint32_t)(event.frame * step);
        for (; old > 0 && events[old - 1].frame > event.frame; old--) {
            events[old + count - 1] = events[old - 1];
        }
        events[old + count - 1] = event;
    }
}

/* The hand takes the clock's events, which would only wake the engine. */
static void play_chords(Processor *processor, const Transport *transport, size_t frames)
{
    const uint32_t panic_count = engine_controller(processor->engine)->panic_count;
    if (panic_count != processor->panic_count) {
        processor->panic_count = panic_count;
        chord_hand_stop(&processor->hand);
    }
    Event *events = processor->events;
    const TimedBlock block = {transport, events, processor->event_count, frames,
                              processor->rate_hz};
    const size_t count = chord_hand_play(
        &processor->hand, &block, engine_values(processor->engine)->at[PARAM_PLAY_STRUM_TIME],
        processor->batch);
    processor->event_count = 0;
    for (size_t index = 0; index < block.event_count; index++) {
        if (events[index].type != EVENT_CLOCK) {
            events[processor->event_count++] = events[index];
        }
    }
    merge(processor, processor->batch, count, 1);
}

static void gather_events(Processor *processor, const AudioBlock *block, size_t engine_frames,
                          bool holds_song)
{
    Event *batch = processor->batch;
    double step = processor->rate_hz / block->rate_hz;
    processor->event_count = 0;
    take_commands(processor);
    if (processor->cursor.song && !holds_song) {
        merge(
            processor, batch,
            song_read(&processor->cursor, processor->rate_hz, engine_frames, batch, MAX_SONG_BATCH),
            1);
    }
    merge(processor, batch,
          midi_queue_read(processor->midi, block->time_s, block->frames, block->rate_hz, batch,
                          MAX_MIDI_BATCH),
          step);
    merge(processor, block->events, block->event_count, step);
    play_chords(processor, &block->transport, engine_frames);
}

/* Runs the engine for up to `frames` from frame `start` of the block, and returns how many. */
static size_t run_engine(Processor *processor, size_t start, size_t frames, size_t *next_event)
{
    const ProcessorParts *parts = &processor->parts;
    EngineOutputs place;
    size_t count = rate_converter_extend(processor->converter, frames, &place);
    Event *events = processor->events + *next_event;
    size_t due = 0;
    for (; *next_event < processor->event_count; ++*next_event, due++) {
        if (count < frames && events[due].frame >= start + count) {
            break;
        }
        events[due].frame -= (uint32_t)min_size(start, events[due].frame);
    }
    engine_process(processor->engine, events, due, &place, count);
    clip_player_add(parts->clips, place.left, place.right, count);
    scope_write(parts->scope, place.left, place.right, count);
    recorder_feed(parts->recorder, place.left, place.right, count);
    return count;
}

static void render(Processor *processor, const AudioBlock *block, bool holds_song)
{
    double step = processor->rate_hz / block->rate_hz;
    if (step == 1 && is_silent(processor)) {
        rate_converter_settle(processor->converter);
    }
    /* Events need a frame to happen on. */
    size_t needed = max_size(rate_converter_needs(processor->converter, step, block->frames), 1);
    gather_events(processor, block, needed, holds_song);
    size_t next_event = 0;
    for (size_t rendered = 0, written = 0; written < block->frames;) {
        /* Rounding can leave it one frame short. */
        rendered +=
            run_engine(processor, rendered, needed > rendered ? needed - rendered : 1, &next_event);
        written = rate_converter_read(processor->converter, step, &block->outputs, written,
                                      block->frames);
    }
}

/* Fades, and is the last line of defence: the strings' own outputs have passed no guard, and
 * interpolation can overshoot. Returns the peak. */
static float finish_channel(float *samples, size_t frames, float gain, float slope)
{
    float peak = 0;
    for (size_t i = 0; i < frames; i++) {
        float sample = samples[i];
        if (slope != 0) {
            double position = clamp((double)(gain + slope * (float)(i + 1)), 0, 1);
            sample *= (float)smooth_step(position);
        }
        if (!(fabsf(sample) <= 1)) {
            sample = isnan(sample) ? 0 : copysignf(1, sample);
        }
        samples[i] = sample;
        peak = fabsf(sample) > peak ? fabsf(sample) : peak;
    }
    return peak;
}

static void finish(Processor *processor, const AudioBlock *block)
{
    bool fades_out = atomic_load(&processor->should_fade_out);
    double per_s = fades_out ? -1 / FADE_OUT_S : processor->gain < 1 ? 1 / FADE_IN_S : 0;
    float slope = (float)(per_s / block->rate_hz);
    for (size_t channel = 0; channel < OUTPUT_CHANNELS; channel++) {
        float *samples = output_channel(&block->outputs, channel);
        float peak = samples ? finish_channel(samples, block->frames, processor->gain, slope) : 0;
        if (channel < 2 && peak > processor->peaks[channel]) {
            processor->peaks[channel] = peak;
        }
    }
    processor->gain = (float)clamp((double)(processor->gain + slope * (float)block->frames), 0, 1);
    atomic_store(&processor->has_faded_out, fades_out && processor->gain == 0);
}

static void follow_song(Processor *processor, double period_s)
{
    if (processor->cursor.song && song_has_ended(&processor->cursor)) {
        processor->tail_s += period_s;
        if (engine_is_silent(processor->engine) || processor->tail_s > LONGEST_TAIL_S) {
            processor->cursor.song = NULL;
        }
    }
}

static void send_report(Processor *processor)
{
    const Engine *engine = processor->engine;
    Report *report = handover_begin_report(processor->parts.handover);
    if (!report) {
        return;
    }
    engine_status(engine, &report->engine);
    report->controller = *engine_controller(engine);
    report->is_silent = is_silent(processor);
    report->has_song = processor->cursor.song;
    report->song_position_s = report->has_song ? song_position_s(&processor->cursor) : 0;
    report->hand = chord_hand_status(&processor->hand);
    report->load = processor->load;
    for (size_t channel = 0; channel < 2; channel++) {
        report->peaks[channel] = processor->peaks[channel];
        processor->peaks[channel] = 0;
    }
    handover_end_report(processor->parts.handover, engine, processor->cursor.song);
}

static void let_successor_in(Processor *processor)
{
    Successor *next = atomic_load(&processor->successor) && is_silent(processor)
                          ? atomic_exchange(&processor->successor, NULL)
                          : NULL;
    if (next && !recorder_change_rate(processor->parts.recorder, next->rate_hz)) {
        processor_offer(processor, next);
    } else if (next) {
        Engine *old = processor->engine;
        engine_succeed(next->engine, old, next->instruments, next->instrument_count);
        processor->engine = next->engine;
        processor->rate_hz = next->rate_hz;
        next->engine = old;
        atomic_store(&next->has_taken_over, true);
    }
}

static void run(Processor *processor, const AudioBlock *block, bool holds_song)
{
    double start_s = clock_now_s();
    double period_s = (double)block->frames / block->rate_hz;
    render(processor, block, holds_song);
    finish(processor, block);
    follow_song(processor, period_s);
    send_report(processor);
    double load = clamp((clock_now_s() - start_s) / period_s, 0, 1);
    processor->load = lerp(processor->load, load, period_s / (period_s + LOAD_SMOOTHING_S));
}

void processor_run(Processor *processor, const AudioBlock *block)
{
    let_successor_in(processor);
    AudioBlock playable = *block;
    playable.rate_hz = clamp(block->rate_hz, MIN_RATE_HZ, MAX_RATE_HZ);
    run(processor, &playable, false);
}

void processor_run_unheard(Processor *processor, double duration_s, bool holds_song)
{
    /* Whole chunks keep the engine's grid in step with the next device's periods. */
    double chunks = fmax(round(duration_s * processor->rate_hz / CHUNK_FRAMES), 1);
    AudioBlock block = {
        .outputs = {.left = processor->unheard[0], .right = processor->unheard[1]},
        .frames = (size_t)fmin(chunks * CHUNK_FRAMES, MAX_UNHEARD_FRAMES),
        .rate_hz = processor->rate_hz,
        .time_s = clock_now_s(),
    };
    processor->gain = 1;
    run(processor, &block, holds_song);
    processor->gain = is_silent(processor) ? 1 : 0;
}

void processor_offer(Processor *processor, Successor *successor)
{
    atomic_store(&processor->successor, successor);
}

bool processor_withdraw(Processor *processor)
{
    return atomic_exchange(&processor->successor, NULL);
}

void processor_fade_out(Processor *processor)
{
    atomic_store(&processor->should_fade_out, true);
}

bool processor_has_faded_out(const Processor *processor)
{
    return atomic_load(&processor->has_faded_out);
}

void processor_fade_in(Processor *processor)
{
    atomic_store(&processor->should_fade_out, false);
}
