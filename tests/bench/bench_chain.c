/* What each effect after the strings costs. */
#include <stdio.h>

#include "engine/base/random.h"
#include "engine/dsp/effects/chain.h"
#include "engine/dsp/effects/guard.h"
#include "engine/dsp/effects/phaser_layout.h"
#include "tests/bench/bench.h"

#define RATE_HZ 48000.0

enum {
    ROUNDS = 21,
    CHUNKS = 1500,
    STARTS = 100,
    SETTINGS = 2
};

typedef struct {
    const char *label;
    struct {
        ParamId id;
        double value; /* 0 leaves the parameter alone. */
    } settings[SETTINGS];
} Case;

static const Case cases[] = {
    {"level and guard alone", {{PARAM_BODY_MODES, 0}}},
    {"24 modes", {{PARAM_BODY_MODES, 24}}},
    {"32 modes", {{PARAM_BODY_MODES, 32}}},
    {"32 moving modes", {{PARAM_BODY_MODES, 32}, {PARAM_BODY_MOVEMENT, 1}}},
    {"4 delay loops", {{PARAM_BODY_PIPES, 4}}},
    {"classic phaser, 4 sections", {{PARAM_PHASER_TYPE, PHASER_CLASSIC}}},
    {"notch phaser, 8 sections", {{PARAM_PHASER_TYPE, PHASER_NOTCH}, {PARAM_PHASER_STAGES, 8}}},
    {"room", {{PARAM_ROOM_MIX, 0.2}}},
};

static void set_up(ParamValues *values, const Case *row)
{
    params_reset(values);
    for (size_t index = 0; index < MAX_MODES; index++) {
        mode_store(values, LIST_MODES, index, &(Mode){100 + 70.0 * (double)index, 20, 2, 0.3});
    }
    for (size_t index = 0; index < SETTINGS && row->settings[index].value != 0; index++) {
        values->at[row->settings[index].id] = row->settings[index].value;
    }
}

/* The median time of `starts` runs of `chunks` chunks, each from a new start. */
static double time_s(const ParamValues *values, Isa isa, size_t starts, size_t chunks)
{
    Random random = {1};
    Chunk input;
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        input.at[frame] = (float)(0.01 * random_signed(&random));
    }
    Chain *chain = chain_create(RATE_HZ, isa);
    Guard guard = guard_make(RATE_HZ);
    const ToneTuning no_tone = {0};
    double times_s[ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        const double start_s = bench_cpu_s();
        for (size_t start = 0; start < starts; start++) {
            chain_start(chain, values, &no_tone);
            for (size_t chunk = 0; chunk < chunks; chunk++) {
                Chunk left;
                Chunk right;
                chain_process(chain, &input, &left, &right);
                guard_process(&guard, &left, &right);
            }
        }
        times_s[round] = bench_cpu_s() - start_s;
    }
    chain_destroy(chain);
    return bench_quantile(times_s, ROUNDS, 0.5);
}

BENCH_SECTION(chain, "Body and effects at 48 kHz, in ns a frame, each with level and guard")
{
    ParamValues values;
    printf("  %-30s", "");
    for (Isa isa = 0; isa < ISA_COUNT && isa_is_available(isa); isa++) {
        printf("%10s", isa_name(isa));
    }
    for (size_t index = 0; index < sizeof cases / sizeof *cases; index++) {
        set_up(&values, &cases[index]);
        printf("\n  %-30s", cases[index].label);
        for (Isa isa = 0; isa < ISA_COUNT && isa_is_available(isa); isa++) {
            printf("%10.2f", 1e9 * time_s(&values, isa, 1, CHUNKS) / (CHUNKS * CHUNK_FRAMES));
        }
    }
    putchar('\n');
    set_up(&values, &(Case){.settings = {{PARAM_BODY_MODES, 32}, {PARAM_ROOM_MIX, 0.2}}});
    bench_figure("A new preset's first chunk, with 32 modes and the room",
                 1e6 * time_s(&values, isa_best(), STARTS, 1) / STARTS, "us");
}
