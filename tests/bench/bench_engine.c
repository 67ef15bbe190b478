/* The engine beside its peers. In one run, a new synthesizer plucks all of a workload's notes and
 * renders them for a second, attack included. The contenders take turns, so that whatever else
 * the machine does falls on all alike. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>

#include "engine/base/units.h"
#include "engine/dsp/simd/isa.h"
#include "engine/patch/params.h"
#include "tests/bench/bench.h"
#include "tests/bench/soundhole_synth.h"
#include "tests/bench/synth.h"

enum {
    ROUNDS = 7,
    BLOCKS = BENCH_RATE_HZ / BENCH_BLOCK_FRAMES,
    VELOCITY = 96,
    LOWEST_KEY = 40,
    KEY_SPAN = 37, /* To E5. Prime, so that no channel gets a key twice. */
    KEY_STEP = 5,
};

/* The last block must have a peak above this. */
#define AUDIBLE 1e-4F

typedef enum {
    SILENT,
    STEADY_6,
    BENDING_6,
    STEADY_64,
    BENDING_64,
    STEADY_256,
    BENDING_256,
    WORKLOADS
} Workload;

static const struct {
    const char *label;
    size_t voices;
    bool bends;
} workloads[WORKLOADS] = {
    {"no note", 0, false},
    {"6 strings, steady", 6, false},
    {"6 strings, bending", 6, true},
    {"64 voices, steady", 64, false},
    {"64 voices, bending", 64, true},
    {"256 voices, steady", 256, false},
    {"256 voices, bending", 256, true},
};

/* The contenders: Soundhole with each Isa, and then these. */
enum {
    STK = ISA_COUNT,
    FLUIDSYNTH,
    CONTENDERS
};

/* In ns a frame; NaN for a contender that is not there. */
typedef struct {
    double of[WORKLOADS][CONTENDERS][ROUNDS];
} Costs;

static const Synth *synth_of(int contender)
{
#ifdef HAS_STK
    if (contender == STK) {
        return &STK_SYNTH;
    }
#endif
#ifdef HAS_FLUIDSYNTH
    if (contender == FLUIDSYNTH) {
        return &FLUIDSYNTH_SYNTH;
    }
#endif
    return contender < ISA_COUNT ? &SOUNDHOLE_SYNTH : NULL;
}

static const char *name_of(int contender)
{
    return contender == STK ? "STK" : contender == FLUIDSYNTH ? "FluidSynth" : isa_name(contender);
}

/* Six voices are a guitar's open strings; more are spread over its range and all channels. */
static void choose_notes(BenchNote *notes, size_t count)
{
    static const uint8_t open_strings[] = {64, 59, 55, 50, 45, 40};
    for (size_t index = 0; index < count; index++) {
        const size_t key = count == sizeof open_strings ? open_strings[index]
                                                        : LOWEST_KEY + index * KEY_STEP % KEY_SPAN;
        notes[index] = (BenchNote){index % BENCH_CHANNELS, key, VELOCITY};
    }
}

/* Every channel gets a new bend in every block: a semitone each way, at 2 to 5 Hz. */
static void choose_bends(int bends[BLOCKS][BENCH_CHANNELS])
{
    for (size_t block = 0; block < BLOCKS; block++) {
        for (size_t channel = 0; channel < BENCH_CHANNELS; channel++) {
            const double cycles = (2 + 0.2 * (double)channel) * (double)block / BLOCKS;
            const double semitones = sin(TWO_PI * cycles);
            bends[block][channel] = (int)(BEND_CENTRE * (1 + semitones / BEND_RANGE_SEMITONES));
        }
    }
}

static void check_sound(Workload workload, int contender, size_t voices, const float *samples)
{
    bool is_audible = false;
    for (size_t frame = 0; frame < BENCH_BLOCK_FRAMES; frame++) {
        is_audible |= isfinite(samples[frame]) && fabsf(samples[frame]) > AUDIBLE;
    }
    if (voices < workloads[workload].voices || is_audible != (workload != SILENT)) {
        char reason[128];
        snprintf(reason, sizeof reason, "%s, %s: ends with %zu voices, and %s", name_of(contender),
                 workloads[workload].label, voices, is_audible ? "sound" : "no sound");
        bench_fail(reason);
    }
}

static double run_once(Workload workload, int contender)
{
    BenchNote notes[MAX_VOICES];
    int bends[BLOCKS][BENCH_CHANNELS];
    choose_bends(bends);
    choose_notes(notes, workloads[workload].voices);
    const Synth *kind = synth_of(contender);
    void *synth = kind ? kind->create(notes, workloads[workload].voices, contender) : NULL;
    if (!synth) {
        return NAN;
    }
    float left[BENCH_BLOCK_FRAMES];
    float right[BENCH_BLOCK_FRAMES];
    const double start_s = bench_cpu_s();
    kind->pluck(synth);
    for (size_t block = 0; block < BLOCKS; block++) {
        kind->render(synth, workloads[workload].bends ? bends[block] : NULL, left, right);
    }
    const double time_s = bench_cpu_s() - start_s;
    check_sound(workload, contender, kind->count_voices(synth), left);
    kind->destroy(synth);
    return 1e9 * time_s / (BLOCKS * BENCH_BLOCK_FRAMES);
}

/* The median, over the rounds, of one cost over another or, with NULL, of the first alone. */
static double median(const double *costs, const double *divisors)
{
    double values[ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        values[round] = costs[round] / (divisors ? divisors[round] : 1);
    }
    return bench_quantile(values, ROUNDS, 0.5);
}

/* Costs, or how many times as fast as `peer` each build of Soundhole is. */
static void print_table(const Costs *costs, const char *title, const int *peer)
{
    const int columns = peer ? ISA_COUNT : CONTENDERS;
    printf("  %-28s", title);
    for (int contender = 0; contender < columns; contender++) {
        printf("%11s", name_of(contender));
    }
    for (Workload workload = peer ? STEADY_6 : SILENT; workload < WORKLOADS; workload++) {
        printf("\n    %-26s", workloads[workload].label);
        for (int contender = 0; contender < columns; contender++) {
            const double *own = costs->of[workload][contender];
            const double value = peer ? median(costs->of[workload][*peer], own) : median(own, NULL);
            printf(isnan(value) ? "          -" : "%11.2f", value);
        }
    }
    putchar('\n');
}

/* Against STK: with AVX2, which most desktops have, and with the 128 bits of any processor. */
static void report_targets(const Costs *costs)
{
    static const struct {
        Workload workload;
        double times[ISA_AVX2 + 1];
    } targets[] = {
        {BENDING_6, {1, 1.5}}, {STEADY_64, {2.5, 5}}, {BENDING_64, {2.5, 5}}, {STEADY_256, {4, 8}}};
    for (Isa isa = 0; synth_of(STK) && isa <= ISA_AVX2 && isa_is_available(isa); isa++) {
        printf("  With %s:\n", isa_name(isa));
        for (size_t index = 0; index < sizeof targets / sizeof *targets; index++) {
            const Workload workload = targets[index].workload;
            char label[64];
            snprintf(label, sizeof label, "%s, against STK", workloads[workload].label);
            bench_at_least(label, median(costs->of[workload][STK], costs->of[workload][isa]),
                           targets[index].times[isa], "times");
        }
    }
    const Isa best = isa_best();
    printf("  With %s:\n", isa_name(best));
    bench_at_most("A voice of 256 against one of 64",
                  median(costs->of[STEADY_256][best], costs->of[STEADY_64][best]) * 64 / 256, 1,
                  "times");
    bench_at_most("No note against 6 steady strings",
                  100 * median(costs->of[SILENT][best], costs->of[STEADY_6][best]), 2, "%");
}

BENCH_SECTION(engine, "The whole engine with the room off, at 48 kHz and 64 frames")
{
    printf("  Preset: %s\n", bench_preset());
    Costs costs;
    for (size_t round = 0; round < ROUNDS; round++) {
        for (Workload workload = 0; workload < WORKLOADS; workload++) {
            for (int contender = 0; contender < CONTENDERS; contender++) {
                costs.of[workload][contender][round] = run_once(workload, contender);
            }
        }
    }
    print_table(&costs, "ns a frame", NULL);
    for (int peer = STK; peer < CONTENDERS; peer++) {
        char text[64];
        const bool is_there = !isnan(costs.of[SILENT][peer][0]);
        snprintf(text, sizeof text, is_there ? "Times as fast as %s" : "%s is not installed",
                 name_of(peer));
        if (is_there) {
            print_table(&costs, text, &peer);
        } else {
            bench_skip(text);
        }
    }
    report_targets(&costs);
}
