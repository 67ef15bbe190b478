/* What every factory preset promises. */
#include <ebur128.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "app/formats/presets/preset_file.h"
#include "engine/base/units.h"
#include "engine/dsp/effects/guard.h"
#include "engine/prepare/level.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"
#include "tests/unit/app/cloning/tells.h"

#define RATE_HZ 48000.0
#define AUDIBLE 1e-4 /* A banjo's low notes have next to no fundamental. */
#define FOLDER SOUNDHOLE_SOURCE "/assets/presets/"

enum {
    MAX_PRESETS = 64,
    RANGE_KEYS = 8
};

/* What is measured on one preset, in one run of the engine. */
typedef struct {
    Patch *patch;
    double phrase_lufs, held_lufs;
    double key_lufs[RANGE_KEYS];
    double worst_cents;
    double chord_peak;
    double soft_db, soft_treble_db; /* Velocity 32 against 127. */
} Measured;

static glob_t files;
static Measured bank[MAX_PRESETS];
static size_t bank_count;

static Patch *read_preset(const char *path)
{
    Error error;
    Patch *patch = preset_read(path, &error);
    assert_non_null(patch);
    return patch;
}

static double loudness_lufs(const Rig *rig, double start_s, double length_s)
{
    ebur128_state *meter = ebur128_init(2, (unsigned long)RATE_HZ, EBUR128_MODE_I);
    for (size_t i = (size_t)(start_s * RATE_HZ); i < (size_t)((start_s + length_s) * RATE_HZ);
         i++) {
        ebur128_add_frames_double(meter, (double[]){rig->left.samples[i], rig->right.samples[i]},
                                  1);
    }
    double lufs = 0;
    ebur128_loudness_global(meter, &lufs);
    ebur128_destroy(&meter);
    return lufs;
}

/* Strums the keys quickly after a silence, and returns when they start. */
static double play(Rig *rig, const int *keys, size_t count, int velocity, double length_s)
{
    const double start_s = (double)rig->mono.length / RATE_HZ + 0.05;
    rig_event(rig, start_s - 0.04, (Event){.type = EVENT_PANIC});
    for (size_t i = 0; i < count; i++) {
        rig_note(rig, start_s + 0.005 * (double)i, keys[i], velocity, 0);
    }
    rig_play(rig, start_s + length_s + 0.01);
    return start_s;
}

static double treble_db(const Rig *rig, double start_s)
{
    Signal attack = signal_slice(&rig->mono, (size_t)((start_s - 0.005) * RATE_HZ), 16384);
    signal_fade_out(&attack, attack.length / 2);
    const double db = measure_band_db(&attack, 1350, 6000) - measure_band_db(&attack, 100, 1350);
    signal_free(&attack);
    return db;
}

static void measure(Measured *preset)
{
    static const int PHRASE[] = {48, 55, 60, 64, 43, 62, 67, 71, 45, 52, 69, 72};
    static const int CHORD[] = {40, 47, 52, 56, 59, 64};
    Rig rig = rig_create(patch_copy(preset->patch), RATE_HZ);
    for (size_t i = 0; i < COUNT_OF(PHRASE); i++) {
        rig_note(&rig, 0.4 * (double)i, PHRASE[i], 96, 0.7);
    }
    rig_play(&rig, 5.1);
    preset->phrase_lufs = loudness_lufs(&rig, 0, 5);

    preset->held_lufs =
        patch_loudness_lufs(preset->patch, (double[]){43, 48, 53, 57, 62, 67, 72}, 7);

    double start_s = play(&rig, CHORD, COUNT_OF(CHORD), 100, 0.3);
    preset->chord_peak =
        fmax(measure_peak(&rig.left, start_s, 0.3), measure_peak(&rig.right, start_s, 0.3));

    /* These change tone, level and pitch on purpose. */
    rig_param(&rig, start_s + 0.32, PARAM_NOISE_FINGER, 0);
    rig_param(&rig, start_s + 0.32, PARAM_PLUCK_RANDOMNESS, 0);
    rig_param(&rig, start_s + 0.32, PARAM_PHASER_TYPE, 0);
    rig_param(&rig, start_s + 0.32, PARAM_BODY_MOVEMENT, 0);
    rig_param(&rig, start_s + 0.32, PARAM_AMP_DRIVE, 0);
    /* From the lowest string to the 19th fret of the highest. */
    const double *at = preset->patch->values.at;
    const size_t strings = (size_t)at[PARAM_NECK_STRINGS];
    const double lowest = strings ? at[param_of_course(strings - 1, COURSE_OPEN_NOTE)] : 40;
    const double highest = (strings ? at[param_of_course(0, COURSE_OPEN_NOTE)] : 64) + 19;
    for (int i = 0; i < RANGE_KEYS; i++) {
        const int key = (int)lerp(lowest, highest, i / (RANGE_KEYS - 1.0));
        start_s = play(&rig, &key, 1, 96, 0.9);
        preset->key_lufs[i] = loudness_lufs(&rig, start_s, 0.6);
        const Partial first =
            measure_strongest(&rig.mono, pitch_to_hz(key), 0.5, start_s + 0.1, 0.8);
        if (first.amplitude > AUDIBLE) {
            preset->worst_cents = fmax(preset->worst_cents,
                                       fabs(cents_between(first.frequency_hz, pitch_to_hz(key))));
        }
    }
    const double soft_s = play(&rig, (int[]){57}, 1, 32, 0.4);
    const double hard_s = play(&rig, (int[]){57}, 1, 127, 0.4);
    preset->soft_db =
        measure_rms_db(&rig.mono, soft_s, 0.4) - measure_rms_db(&rig.mono, hard_s, 0.4);
    preset->soft_treble_db = treble_db(&rig, soft_s) - treble_db(&rig, hard_s);
    rig_destroy(&rig);
    print_message("%-14s %.1f and %.1f LUFS, peak %.2f, %.1f cents, soft %.1f and %.1f dB\n",
                  preset->patch->name, preset->phrase_lufs, preset->held_lufs, preset->chord_peak,
                  preset->worst_cents, preset->soft_db, preset->soft_treble_db);
}

static int measure_bank(__attribute__((unused)) void **state)
{
    assert_int_equal(glob(FOLDER "*.json", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i += (size_t)test_stride()) {
        if (!strstr(files.gl_pathv[i], "/init.json")) {
            bank[bank_count].patch = read_preset(files.gl_pathv[i]);
            measure(&bank[bank_count++]);
        }
    }
    return 0;
}

static int free_bank(__attribute__((unused)) void **state)
{
    for (size_t i = 0; i < bank_count; i++) {
        patch_destroy(bank[i].patch);
    }
    globfree(&files);
    return 0;
}

/* So that a failure names its preset. */
static void check_preset(const Measured *preset, double value, double low, double high)
{
    check_between(value, low, high, preset->patch->name, __FILE__, __LINE__);
}

TEST(presets_are_small_hold_figures_only_and_are_credited)
{
    assert_above((double)files.gl_pathc, 17);
    char *manual = read_whole_file(SOUNDHOLE_SOURCE "/docs/instruments.md", NULL);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        size_t size = 0;
        char *text = read_whole_file(files.gl_pathv[i], &size);
        assert_below((double)size, 64000);
        assert_null(strstr(text, "\"samples\""));
        free(text);
    }
    for (size_t i = 0; i < bank_count; i++) {
        char name[PATCH_NAME_SIZE + 8];
        snprintf(name, sizeof name, "| `%s` |", bank[i].patch->name);
        assert_non_null(strstr(manual, name));
        assert_true(bank[i].patch->credit[0] && bank[i].patch->description[0]);
    }
    free(manual);
}

TEST(presets_match_in_loudness)
{
    double quietest_lufs = HUGE_VAL;
    double quietest_held_lufs = HUGE_VAL;
    for (size_t i = 0; i < bank_count; i++) {
        quietest_lufs = fmin(quietest_lufs, bank[i].phrase_lufs);
        quietest_held_lufs = fmin(quietest_held_lufs, bank[i].held_lufs);
    }
    for (size_t i = 0; i < bank_count; i++) {
        check_preset(&bank[i], bank[i].phrase_lufs - quietest_lufs, 0, 2);
        check_preset(&bank[i], bank[i].held_lufs - quietest_held_lufs, 0, 2);
    }
}

TEST(presets_are_even_across_their_range)
{
    for (size_t i = 0; i < bank_count; i++) {
        double lowest_lufs = HUGE_VAL;
        double highest_lufs = -HUGE_VAL;
        for (size_t key = 0; key < RANGE_KEYS; key++) {
            lowest_lufs = fmin(lowest_lufs, bank[i].key_lufs[key]);
            highest_lufs = fmax(highest_lufs, bank[i].key_lufs[key]);
        }
        check_preset(&bank[i], highest_lufs - lowest_lufs, 0, 4);
    }
}

TEST(presets_are_in_tune)
{
    for (size_t i = 0; i < bank_count; i++) {
        check_preset(&bank[i], bank[i].worst_cents, 0, 2);
    }
}

TEST(a_six_note_chord_stays_clear_of_the_guard)
{
    for (size_t i = 0; i < bank_count; i++) {
        check_preset(&bank[i], bank[i].chord_peak, 0.1, GUARD_THRESHOLD);
    }
}

/* The recordings' softest A3 is 7 to 11 dB quieter than the hardest, and 11 to 13 dB duller. */
TEST(velocity_changes_level_and_tone_as_in_the_recordings)
{
    for (size_t i = 0; i < bank_count; i++) {
        check_preset(&bank[i], bank[i].soft_db, -16, -7);
        check_preset(&bank[i], bank[i].soft_treble_db, -15, -7);
    }
}

TEST(fitted_presets_are_near_their_recordings_and_as_lively)
{
    static const char *const PAIRS[][2] = {{"classical", "notes/nylon"},
                                           {"steel-string", "notes/steel-martin"},
                                           {"folk", "notes/steel-iowa"},
                                           {"archtop", "notes/archtop"},
                                           {"electric", "notes/electric"},
                                           {"bass", "notes/bass"},
                                           {"banjo", "notes/banjo"},
                                           {"cello", "more-notes/cello"},
                                           {"double-bass", "more-notes/double-bass"},
                                           {"harp", "more-notes/harp"},
                                           {"harpsichord", "more-notes/harpsichord"},
                                           {"picked-bass", "more-notes/picked-bass"},
                                           {"sitar", "more-notes/sitar"},
                                           {"ukulele", "more-notes/ukulele"}};
    static Tells tells;
    for (size_t i = 0; i < COUNT_OF(PAIRS); i += (size_t)test_stride()) {
        char path[sizeof FOLDER + PATCH_NAME_SIZE];
        snprintf(path, sizeof path, FOLDER "%s.json", PAIRS[i][0]);
        RecordedNotes notes = recorded_notes_read(test_data(PAIRS[i][1]));
        const Measured preset = {.patch = read_preset(path)};
        tells.distance_db.count = 0;
        tells_add(&tells, &notes, (Selection){1, 4}, preset.patch);
        check_preset(&preset, sample_quantile(&tells.distance_db, 0.5), 0, 3.5);
        patch_destroy(preset.patch);
        recorded_notes_free(&notes);
    }
    assert_below(sample_quantile(&tells.hiss_db, 0.5), 3);
    assert_below(sample_quantile(&tells.hiss_db, 0.9), 6);
    assert_near(tells_beating_share(&tells), 1.1, 0.5);
    assert_near(tells_scatter_share(&tells), 1.1, 0.5);
    assert_below(sample_quantile(&tells.stretch_cents, 0.5), 6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(presets_are_small_hold_figures_only_and_are_credited),
        cmocka_unit_test(presets_match_in_loudness),
        cmocka_unit_test(presets_are_even_across_their_range),
        cmocka_unit_test(presets_are_in_tune),
        cmocka_unit_test(a_six_note_chord_stays_clear_of_the_guard),
        cmocka_unit_test(velocity_changes_level_and_tone_as_in_the_recordings),
        cmocka_unit_test(fitted_presets_are_near_their_recordings_and_as_lively),
    };
    return cmocka_run_group_tests(tests, measure_bank, free_bank);
}
