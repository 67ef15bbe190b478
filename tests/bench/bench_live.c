/* The audio callback on stage, and the time from starting `play` to its first sound. */
#include <math.h>
#include <signal.h>
#include <stdlib.h>

#include "app/formats/midi/midi_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/live/processor.h"
#include "engine/base/memory.h"
#include "engine/base/random.h"
#include "engine/dsp/amplifier/cabinet.h"
#include "engine/midi/messages.h"
#include "engine/prepare/instrument.h"
#include "tests/bench/bench.h"
#include "tests/system/jack_probe.h"
#include "tests/system/jack_server.h"
#include "tests/system/live_checks.h"

enum {
    RATE_HZ = 48000,
    FRAMES = 64,
    BLOCKS_PER_S = RATE_HZ / FRAMES,
    BLOCKS_PER_REPORT = 10, /* As with the window open. */
    BLOCKS_PER_PRESET = 2 * BLOCKS_PER_S,
    REPEATS = 3,
    STARTS = 7,
};

typedef struct {
    MidiQueue *midi;
    Processor *processor;
    Handover *handover;
    Report report;
    size_t block, entry, preset_count;
} Show;

static Show *show_create(const SetList *bank)
{
    Show *show = ALLOCATE(Show, 1);
    show->midi = midi_queue_create();
    show->processor = processor_create(
        instrument_prepare_for(bank->presets[0], &bank->presets[0]->patch->values, RATE_HZ),
        show->midi, false);
    show->handover = processor_parts(show->processor)->handover;
    show->preset_count = bank->count;
    handover_send(show->handover, (Event){.type = EVENT_SET_LIST, .set_list = bank});
    for (Preparation wanted; controller_wants(handover_controller(show->handover), &wanted);) {
        const Instrument *instrument =
            instrument_prepare_for(wanted.preset, wanted.values, RATE_HZ);
        handover_send(show->handover, (Event){.type = EVENT_PREPARED, .instrument = instrument});
    }
    return show;
}

static void show_destroy(Show *show)
{
    processor_destroy(show->processor);
    midi_queue_destroy(show->midi);
    free(show);
}

/* In percent of the period. */
static double share_since(double start_s)
{
    return 100 * (bench_cpu_s() - start_s) * BLOCKS_PER_S;
}

static double time_block(Show *show)
{
    float left[FRAMES];
    float right[FRAMES];
    const AudioBlock block = {.outputs = {.left = left, .right = right},
                              .frames = FRAMES,
                              .rate_hz = RATE_HZ,
                              .time_s = (double)show->block / BLOCKS_PER_S};
    const double start_s = bench_cpu_s();
    processor_run(show->processor, &block);
    const double share = share_since(start_s);
    if (show->block++ % BLOCKS_PER_REPORT == 0) {
        handover_collect(show->handover, &show->report);
    }
    return share;
}

static void play_for(Show *show, size_t blocks, GArray *shares)
{
    for (size_t block = 0; block < blocks; block++) {
        const double share = time_block(show);
        g_array_append_val(shares, share);
    }
}

static void next_preset(Show *show)
{
    handover_send(show->handover, (Event){.type = EVENT_SET_ENTRY, .number = show->entry});
    show->entry = show->entry + 1 < show->preset_count ? show->entry + 1 : 0;
}

static void plug_in(Show *show, ProfileMode mode)
{
    const Profile profile = profile_plain(mode);
    handover_send(show->handover, (Event){.type = EVENT_PROFILE, .profile = &profile});
    handover_send(show->handover, (Event){.type = EVENT_MIDI, .midi = {MIDI_RESET}});
}

static void perform(Show *show, const char *path, GArray *shares)
{
    Song *song = ALLOCATE(Song, 1);
    Error error;
    if (!midi_file_load(path, &(MidiReading){0}, song, &error)) {
        bench_fail(error.message);
    }
    const size_t blocks = (size_t)(song->length_s * BLOCKS_PER_S);
    plug_in(show, strstr(path, ".mpe.") ? PROFILE_MPE : PROFILE_GUITAR);
    handover_send_song(show->handover, song);
    for (size_t block = 0; block < blocks; block += BLOCKS_PER_PRESET) {
        next_preset(show);
        play_for(show, BLOCKS_PER_PRESET, shares);
    }
}

static void perform_all(Show *show, const char *folder, GArray *shares)
{
    g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
    for (const char *name; files && (name = g_dir_read_name(files));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        if (g_str_has_suffix(name, ".mid")) {
            perform(show, path, shares);
        }
    }
}

/* Each preset in turn, in the same block as a chord on all six strings, over the last one's. */
static void strum_all(Show *show, __attribute__((unused)) const char *folder, GArray *shares)
{
    static const uint8_t CHORD[] = {64, 59, 56, 52, 47, 40};
    plug_in(show, PROFILE_GUITAR);
    for (size_t round = 0; round <= show->preset_count; round++) {
        next_preset(show);
        for (size_t string = 0; string < sizeof CHORD; string++) {
            const uint8_t key = (uint8_t)(CHORD[string] + round % 2);
            handover_send(show->handover,
                          (Event){.type = EVENT_MIDI, .midi = {NOTE_ON | string, key, 120}});
        }
        play_for(show, BLOCKS_PER_S / 2, shares);
    }
}

/* Six held strings, each with a bend of its own in every block. */
static void bend_all(Show *show, __attribute__((unused)) const char *folder, GArray *shares)
{
    static const uint8_t CHORD[] = {64, 59, 56, 52, 47, 40};
    plug_in(show, PROFILE_GUITAR);
    next_preset(show);
    play_for(show, BLOCKS_PER_S / 10, shares);
    for (size_t block = 0; block < (size_t)4 * BLOCKS_PER_S; block++) {
        for (size_t string = 0; string < sizeof CHORD; string++) {
            const int bend = (int)(8192 + 300 * sin(0.04 * (double)block + (double)string));
            const Event note = {.type = EVENT_MIDI, .midi = {NOTE_ON | string, CHORD[string], 120}};
            const Event wheel = {.type = EVENT_MIDI,
                                 .midi = {MIDI_BEND | string, bend & 127, bend >> 7}};
            handover_send(show->handover, block == 0 ? note : wheel);
        }
        play_for(show, 1, shares);
    }
}

/* Even a thread's own CPU time counts interrupts, caches that others have emptied, and a virtual
 * machine's host. Every run does the same work, so each callback's least time is its own. `last`
 * gets one run as it was. */
static GArray *least_of_runs(Show *show, void (*run)(Show *, const char *, GArray *),
                             const char *folder, GArray *last)
{
    GArray *least = g_array_new(false, false, sizeof(double));
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        show->entry = 0;
        show->block += BLOCKS_PER_REPORT - show->block % BLOCKS_PER_REPORT;
        run(show, folder, g_array_set_size(last, 0));
        if (repeat == 0) {
            g_array_append_vals(least, last->data, last->len);
        }
        for (guint i = 0; i < least->len; i++) {
            double *share = &g_array_index(least, double, i);
            *share = fmin(*share, g_array_index(last, double, i));
        }
    }
    return least;
}

static double quantile(GArray *values, double fraction)
{
    return bench_quantile(&g_array_index(values, double, 0), values->len, fraction);
}

static GArray *time_idle_loops(size_t turns, size_t count)
{
    GArray *shares = g_array_new(false, false, sizeof(double));
    for (size_t run = 0; run < count; run++) {
        const double start_s = bench_cpu_s();
        volatile double sum = 0;
        for (size_t turn = 0; turn < turns; turn++) {
            sum = sum + 1;
        }
        const double share = share_since(start_s);
        g_array_append_val(shares, share);
    }
    return shares;
}

/* What the machine alone makes of a loop that always does the same, for `share` of the period. */
static double idle_loop_quantile(double share, size_t count, double fraction)
{
    const size_t trial_turns = 3000;
    g_autoptr(GArray) trial = time_idle_loops(trial_turns, 1000);
    g_autoptr(GArray) shares =
        time_idle_loops((size_t)((double)trial_turns * share / quantile(trial, 0.5)), count);
    return quantile(shares, fraction);
}

static SetList factory_bank(void)
{
    SetList bank = {0};
    Catalog catalog = catalog_list(&PRESET_CATALOG);
    for (size_t i = 0; i < catalog.count; i++) {
        Error error;
        Patch *patch =
            catalog.entries[i].is_factory ? preset_load(catalog.entries[i].path, &error) : NULL;
        if (patch) {
            bank.presets[bank.count++] = preset_create(patch);
        }
    }
    catalog_free(&catalog);
    return bank;
}

static void time_performances(Show *show)
{
    const char *data = getenv("SOUNDHOLE_TEST_DATA");
    g_autofree char *folder = g_build_filename(data ? data : "", "performances/guitarset", NULL);
    if (!data || !g_file_test(folder, G_FILE_TEST_IS_DIR)) {
        bench_skip("The performances need SOUNDHOLE_TEST_DATA");
        return;
    }
    g_autoptr(GArray) last = g_array_new(false, false, sizeof(double));
    g_autoptr(GArray) least = least_of_runs(show, perform_all, folder, last);
    bench_figure("Nine performances, a new preset every 2 s: median", quantile(last, 0.5), "%");
    bench_at_most("Their 99.9th percentile", quantile(last, 0.999), 5, "%");
    bench_figure("  least of three runs", quantile(least, 0.999), "%");
    bench_figure("  of an idle loop as long as the median",
                 idle_loop_quantile(quantile(last, 0.5), last->len, 0.999), "%");
    bench_at_most("Their worst callback, least of three runs", quantile(least, 1), 15, "%");
}

BENCH_SECTION(callback, "The live callback's CPU time, of the period at 48 kHz and 64 frames")
{
    SetList bank = factory_bank();
    Show *show = show_create(&bank);
    set_list_release(&bank);
    time_performances(show);
    g_autoptr(GArray) last = g_array_new(false, false, sizeof(double));
    g_autoptr(GArray) strums = least_of_runs(show, strum_all, NULL, last);
    bench_at_most("Worst strum during a preset change, least of three runs", quantile(strums, 1),
                  15, "%");
    show_destroy(show);
}

static void time_amplifier(const char *label, double own_cabinet_s)
{
    Error error;
    Patch *patch = preset_load("lead", &error);
    if (!patch) {
        bench_fail(error.message);
        return;
    }
    double *at = patch->values.at;
    at[PARAM_AMP_DRIVE] = at[PARAM_AMP_FEEDBACK] = at[PARAM_PICKUP_ON] = 1;
    if (own_cabinet_s > 0) {
        Signal response = signal_silent((size_t)(own_cabinet_s * RATE_HZ), RATE_HZ);
        Random random = {1};
        for (size_t tap = 0; tap < response.length; tap++) {
            response.samples[tap] = random_signed(&random) / (1 + (double)tap);
        }
        patch_set_cabinet(patch, &response);
        signal_free(&response);
    }
    SetList bank = {.presets = {preset_create(patch)}, .count = 1};
    Show *show = show_create(&bank);
    set_list_release(&bank);
    g_autoptr(GArray) last = g_array_new(false, false, sizeof(double));
    g_autoptr(GArray) least = least_of_runs(show, bend_all, NULL, last);
    bench_figure(label, quantile(last, 0.5), "%");
    bench_at_most("  worst callback, least of three runs", quantile(least, 1), 8, "%");
    show_destroy(show);
}

BENCH_SECTION(amplifier, "Six strings bending at full drive and feedback, of the same period")
{
    time_amplifier("Built-in cabinet: median", 0);
    time_amplifier("The longest impulse response: median", LONGEST_CABINET_S);
}

static double first_sound_ms(void)
{
    const double first_note_s = 0.1;
    const double start_s = probe_now_s();
    start_player(two_note_file(), "--audio", "jack", "--device", "ears");
    const Signal *sound = probe_hear(0, start_s, probe_now_s() - start_s + 0.4);
    const double onset_s = (double)onset_frame(sound) / RATE_HZ;
    if (peak_of(sound) == 0 || player_stop(SIGTERM)->status != 0) {
        bench_fail("play made no sound");
    }
    return 1e3 * (onset_s - first_note_s);
}

BENCH_SECTION(start, "Starting to play, with the default preset")
{
    g_autofree char *server = g_find_program_in_path("jackd");
    if (!server) {
        bench_skip("jackd is not installed");
        return;
    }
    jack_server_start(RATE_HZ, DEFAULT_PERIOD_FRAMES);
    probe_open();
    double times_ms[STARTS];
    for (size_t i = 0; i < STARTS; i++) {
        times_ms[i] = first_sound_ms();
    }
    probe_close();
    jack_server_stop(SIGTERM);
    bench_at_most("From the command to sound on its JACK ports",
                  bench_quantile(times_ms, STARTS, 0.5), 200, "ms");
}
