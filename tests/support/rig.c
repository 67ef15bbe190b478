#include "tests/support/rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/patch/param_text.h"
#include "engine/prepare/instrument.h"
#include "tests/support/testing.h"

const double TEST_RATES_HZ[3] = {44100, 48000, 96000};

Patch *patch_with(const char *settings, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, settings);
    vsnprintf(text, sizeof text, settings, arguments);
    va_end(arguments);

    const char *words[sizeof text / 2];
    size_t count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(text, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        words[count++] = word;
    }
    Patch *patch = patch_create();
    Error error;
    if (!params_assign(&patch->values, words, count, &error)) {
        fail_msg("%s", error.message);
    }
    return patch;
}

Rig rig_create_for(Patch *patch, double rate_hz, Isa isa)
{
    const Preset *preset = preset_create(patch);
    Rig rig = {.instrument = instrument_prepare_for(preset, &patch->values, rate_hz),
               .block_frames = 64};
    rig.engine = engine_create(rig.instrument, isa);
    rig.left.rate_hz = rig.right.rate_hz = rig.mono.rate_hz = rate_hz;
    preset_release(preset);
    return rig;
}

Rig rig_create(Patch *patch, double rate_hz)
{
    return rig_create_for(patch, rate_hz, isa_best());
}

void rig_destroy(Rig *rig)
{
    engine_destroy(rig->engine);
    workshop_destroy(rig->workshop);
    instrument_destroy(rig->instrument);
    free(rig->events);
    signal_free(&rig->left);
    signal_free(&rig->right);
    signal_free(&rig->mono);
}

void rig_wait_for_tables(Rig *rig)
{
    rig->workshop = workshop_create(rig->engine);
}

void rig_event(Rig *rig, double at_s, Event event)
{
    event.frame = (uint32_t)lround(at_s * rig->mono.rate_hz);
    assert_true(event.frame >= rig->mono.length);
    if ((rig->event_count & (rig->event_count - 1)) == 0) {
        Event *more = reallocarray(rig->events, max_size(2 * rig->event_count, 1), sizeof event);
        if (!more) {
            abort();
        }
        rig->events = more;
    }
    size_t place = rig->event_count++;
    for (; place > rig->events_played && rig->events[place - 1].frame > event.frame; place--) {
        rig->events[place] = rig->events[place - 1];
    }
    rig->events[place] = event;
}

void rig_midi(Rig *rig, double at_s, int status, int first, int second)
{
    rig_event(rig, at_s, (Event){.type = EVENT_MIDI, .midi = {status, first, second}});
}

void rig_param(Rig *rig, double at_s, ParamId id, double value)
{
    rig_event(rig, at_s, (Event){.type = EVENT_PARAM, .param = {id, value, BY_KNOB}});
}

void rig_note(Rig *rig, double at_s, int key, int velocity, double length_s)
{
    rig_midi(rig, at_s, 0x90, key, velocity);
    if (length_s > 0) {
        rig_midi(rig, at_s + length_s, 0x80, key, 64);
    }
}

void rig_bend(Rig *rig, double at_s, int channel, double amount)
{
    const int value = (int)clamp(round(8192 + 8192 * amount), 0, 16383);
    rig_midi(rig, at_s, 0xE0 + channel, value & 127, value >> 7);
}

static void lengthen(Signal *signal, size_t length)
{
    const Signal longer = signal_slice(signal, 0, length);
    signal_free(signal);
    *signal = longer;
}

const Signal *rig_play(Rig *rig, double until_s)
{
    size_t done = rig->mono.length;
    const size_t end = max_size((size_t)lround(until_s * rig->mono.rate_hz), done);
    lengthen(&rig->left, end);
    lengthen(&rig->right, end);
    lengthen(&rig->mono, end);
    const EngineOutputs outputs = {.left = ALLOCATE(float, rig->block_frames),
                                   .right = ALLOCATE(float, rig->block_frames)};
    while (done < end) {
        const size_t frames = min_size(rig->block_frames, end - done);
        const size_t first = rig->events_played;
        while (rig->events_played < rig->event_count &&
               rig->events[rig->events_played].frame < done + frames) {
            rig->events[rig->events_played++].frame -= (uint32_t)done;
        }
        const size_t count = rig->events_played - first;
        engine_process(rig->engine, count ? rig->events + first : NULL, count, &outputs, frames);
        for (size_t n = 0; n < frames; n++, done++) {
            rig->left.samples[done] = outputs.left[n];
            rig->right.samples[done] = outputs.right[n];
            rig->mono.samples[done] = 0.5 * (rig->left.samples[done] + rig->right.samples[done]);
        }
    }
    free(outputs.left);
    free(outputs.right);
    return &rig->mono;
}

EngineStatus rig_status(const Rig *rig)
{
    EngineStatus status;
    engine_status(rig->engine, &status);
    return status;
}
