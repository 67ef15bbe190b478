/* The whole engine, played by MIDI: one preset, with the room off. */
#include "tests/bench/soundhole_synth.h"

#include <stdlib.h>

#include "app/formats/presets/preset_library.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/play/engine.h"
#include "engine/prepare/instrument.h"
#include "tests/bench/bench.h"
#include "tests/bench/synth.h"

enum {
    NOTE_ON = 0x90,
    PITCH_BEND = 0xE0
};

typedef struct {
    Engine *engine;
    const BenchNote *notes;
    size_t count;
    Event events[MAX_VOICES + BENCH_CHANNELS];
    size_t event_count;
} Player;

const char *bench_preset(void)
{
    const char *chosen = getenv("SOUNDHOLE_BENCH_PRESET");
    return chosen && *chosen ? chosen : DEFAULT_PRESET;
}

Instrument *bench_instrument_prepare(void)
{
    Error error;
    Patch *patch = preset_load(bench_preset(), &error);
    if (!patch) {
        bench_fail(error.message);
        exit(1);
    }
    patch->values.at[PARAM_ROOM_MIX] = 0;
    patch->values.at[PARAM_VOICES] = MAX_VOICES;
    Instrument *instrument = instrument_prepare(patch, BENCH_RATE_HZ);
    patch_destroy(patch);
    return instrument;
}

static void *create(const BenchNote *notes, size_t count, int variant)
{
    static const Instrument *shared;
    if (!isa_is_available((Isa)variant)) {
        return NULL;
    }
    shared = shared ? shared : bench_instrument_prepare();
    Player *player = ALLOCATE(Player, 1);
    player->engine = engine_create(shared, (Isa)variant);
    player->notes = notes;
    player->count = count;
    return player;
}

static void destroy(void *synth)
{
    Player *player = synth;
    engine_destroy(player->engine);
    free(player);
}

static void send(Player *player, int status, int first, int second)
{
    player->events[player->event_count++] =
        (Event){.type = EVENT_MIDI, .midi = {(uint8_t)status, (uint8_t)first, (uint8_t)second}};
}

static void pluck(void *synth)
{
    Player *player = synth;
    for (const BenchNote *note = player->notes; note < player->notes + player->count; note++) {
        send(player, NOTE_ON | note->channel, note->key, note->velocity);
    }
}

static void render(void *synth, const int *bends, float *left, float *right)
{
    Player *player = synth;
    for (size_t channel = 0; bends && channel < min_size(BENCH_CHANNELS, player->count);
         channel++) {
        send(player, PITCH_BEND | (int)channel, bends[channel] & 0x7F, bends[channel] >> 7);
    }
    engine_process(player->engine, player->events, player->event_count,
                   &(EngineOutputs){.left = left, .right = right}, BENCH_BLOCK_FRAMES);
    player->event_count = 0;
}

static size_t count_voices(void *synth)
{
    const Player *player = synth;
    EngineStatus status;
    engine_status(player->engine, &status);
    return status.rack.voice_count;
}

const Synth SOUNDHOLE_SYNTH = {create, destroy, pluck, render, count_voices};
