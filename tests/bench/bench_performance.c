/* What a guitarist's playing costs, on the preset as it loads. */
#include <glib.h>
#include <stdlib.h>

#include "app/formats/midi/midi_file.h"
#include "app/formats/presets/preset_library.h"
#include "engine/play/engine.h"
#include "engine/prepare/instrument.h"
#include "tests/bench/bench.h"
#include "tests/bench/soundhole_synth.h"
#include "tests/bench/synth.h"

#define PERFORMANCE "performances/guitarset/00_Rock1-130-A_comp.guitar12.mid"

enum {
    ROUNDS = 5,
    BLOCK_EVENTS = 64
};

/* In ns a frame. */
static double cost_of(const Instrument *instrument, Isa isa, const Song *song)
{
    Engine *engine = engine_create(instrument, isa);
    const Profile guitar = profile_plain(PROFILE_GUITAR);
    float left[BENCH_BLOCK_FRAMES];
    float right[BENCH_BLOCK_FRAMES];
    const EngineOutputs outputs = {.left = left, .right = right};
    engine_process(engine, &(Event){.type = EVENT_PROFILE, .profile = &guitar}, 1, &outputs, 0);
    SongCursor cursor = {.song = song};
    const double start_s = bench_cpu_s();
    while (!song_has_ended(&cursor)) {
        Event events[BLOCK_EVENTS];
        const size_t count =
            song_read(&cursor, BENCH_RATE_HZ, BENCH_BLOCK_FRAMES, events, BLOCK_EVENTS);
        engine_process(engine, events, count, &outputs, BENCH_BLOCK_FRAMES);
    }
    const double time_s = bench_cpu_s() - start_s;
    engine_destroy(engine);
    return 1e9 * time_s / (double)cursor.frame;
}

static void report(const Patch *patch, const Song *song)
{
    Instrument *instrument = instrument_prepare(patch, BENCH_RATE_HZ);
    for (Isa isa = 0; isa < ISA_COUNT && isa_is_available(isa); isa++) {
        double costs[ROUNDS];
        for (size_t round = 0; round < ROUNDS; round++) {
            costs[round] = cost_of(instrument, isa, song);
        }
        bench_figure(isa_name(isa), bench_quantile(costs, ROUNDS, 0.5), "ns a frame");
    }
    instrument_destroy(instrument);
}

BENCH_SECTION(performance, "Strummed chords from a MIDI guitar, on the preset as it loads")
{
    const char *data = getenv("SOUNDHOLE_TEST_DATA");
    if (!data) {
        bench_skip("The performance needs SOUNDHOLE_TEST_DATA");
        return;
    }
    g_autofree char *path = g_build_filename(data, PERFORMANCE, NULL);
    Error error;
    Song song = {0};
    Patch *patch = preset_load(bench_preset(), &error);
    if (patch && midi_file_load(path, &(MidiReading){0}, &song, &error)) {
        report(patch, &song);
    } else {
        bench_fail(error.message);
    }
    song_free(&song);
    patch_destroy(patch);
}
