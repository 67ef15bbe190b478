/* The factoring targets, on recordings, and through the whole engine. */
#include <stdio.h>

#include <string.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/formats/sources/body_file.h"
#include "engine/fitting/body/body_patch.h"
#include "engine/fitting/body/voicing.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/spectrum.h"
#include "engine/prepare/level.h"
#include "tests/support/bodies.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

static const char GUITAR[] = "classical-guitar/gtrbody.wav";

static const char *const BODIES[] = {
    GUITAR,
    "archtop-knocks/perc_1_rr1_1.wav",
    "archtop-knocks/perc_3_rr1_1.wav",
    "assorted/Dramyin.wav",
    "assorted/Piezo_Guitar.wav",
    "assorted/Soprano_Ukulele_Close_Mono.wav",
    "assorted/Violin_Body_Dampened.wav",
    "assorted/Violin_Body_Resonant.wav",
    "cello-knocks/stuk01.wav",
    "cello-knocks/stuk07.wav",
    "guitar-taps/Recording.wav",
    "spanish-guitar-modes/g21_devoe_2018_flamenco.csv",
    "spanish-guitar-modes/g34_contreras_1971_classical.csv",
};

static const char *body_path(const char *name)
{
    char relative[256];
    snprintf(relative, sizeof relative, "bodies/%s", name);
    return test_data(relative);
}

static Factoring *factor(const char *name, FactorOptions options)
{
    Error error;
    Factoring *body = body_file_factor(body_path(name), &(TableReading){0}, &options, NULL, &error);
    if (!body) {
        fail_msg("%s", error.message);
    }
    return body;
}

static FactorOptions with_modes(size_t count)
{
    FactorOptions options = factor_defaults();
    options.search.count = count;
    return options;
}

/* With the argument "all", every body is voiced, and not just some. */
static bool voices_all;

static Patch *guitar_with(const Factoring *body, bool is_voiced)
{
    Error error;
    Patch *patch = preset_load(NULL, &error);
    assert_non_null(patch);
    patch_set_body(patch, body);
    if (is_voiced) {
        patch_voice(patch);
    }
    return patch;
}

/* The engine's tap on a bare patch with this body. */
static Signal tap(const Factoring *body, double rate_hz)
{
    Patch *patch = patch_create();
    patch->values = body->bank;
    patch->table = body->table;
    patch->table.sampled = signal_copy(&body->table.sampled);
    patch_made_with_modes(patch);
    patch->values.at[PARAM_OUTPUT_GAIN] = -40; /* Far under the output guard. */
    patch->values.at[PARAM_PLUCK_TONE] = patch->values.at[PARAM_PLUCK_EDGE] = 20000;
    Rig rig = rig_create(patch, rate_hz);
    rig_event(&rig, 0, (Event){.type = EVENT_TAP});
    const Signal sound = signal_copy(rig_play(&rig, 3));
    rig_destroy(&rig);
    return sound;
}

/* The file's own samples, where the response is one tap from its start. */
static Signal original_of(const char *name, const TapResponse *response)
{
    if (response->taps != 1) {
        return signal_copy(&response->whole);
    }
    AudioFile file;
    Error error;
    assert_true(audio_file_read(body_path(name), &file, &error));
    Signal original = signal_silent(file.channels[0].length, file.channels[0].rate_hz);
    for (size_t c = 0; c < file.channel_count; c++) {
        add_signal(&original, &file.channels[c], 0,
                   response->channel > 0 ? (int)c + 1 == response->channel
                                         : 1 / (double)file.channel_count);
    }
    audio_file_free(&file);
    return original;
}

static void check_across_rates(const Factoring *body)
{
    Signal own = tap(body, body->residual.rate_hz);
    double worst_db = 0;
    for (size_t i = 0; i < COUNT_OF(TEST_RATES_HZ); i++) {
        Signal other = tap(body, TEST_RATES_HZ[i]),
               scaled = signal_silent(other.length, other.rate_hz);
        add_signal(&scaled, &other, 0,
                   own.rate_hz / other.rate_hz); /* The same sound has more samples. */
        worst_db = fmax(worst_db, third_octave_gap_db(&scaled, &own, 8000, false));
        signal_free(&other);
        signal_free(&scaled);
    }
    print_message("  at other rates within %.2f dB\n", worst_db);
    assert_below(worst_db, 0.5);
    signal_free(&own);
}

static void check_even(const Patch *patch)
{
    Rig rig = rig_create(patch_copy(patch), 48000);
    double levels_db[77];
    double lowest_db = HUGE_VAL, highest_db = -HUGE_VAL, step_db = 0, treble_db = 0;
    for (int key = 40; key <= 76; key++) {
        const double start_s = 0.6 * (key - 40);
        rig_note(&rig, start_s, key, 90, 0);
        rig_event(&rig, start_s + 0.55, (Event){.type = EVENT_PANIC});
        Signal note = signal_slice(rig_play(&rig, start_s + 0.6), (size_t)(start_s * 48000), 24000);
        levels_db[key] = measure_rms_db(&note, 0, 0.5);
        lowest_db = fmin(lowest_db, levels_db[key]);
        highest_db = fmax(highest_db, levels_db[key]);
        step_db = fmax(step_db, key < 42 ? 0 : fabs(levels_db[key] - levels_db[key - 2]));
        signal_fade_out(&note, 2400);
        Spectrum spectrum = spectrum_of(&note, 0);
        treble_db = fmin(treble_db, power_to_db(22 * spectrum_mean(&spectrum, 2000, 24000) /
                                                (24 * spectrum_mean(&spectrum, 0, 24000))));
        spectrum_free(&spectrum);
        signal_free(&note);
    }
    rig_destroy(&rig);
    print_message("  keys within %.1f dB, whole tones within %.1f dB, treble from %.1f dB\n",
                  highest_db - lowest_db, step_db, treble_db);
    assert_below(highest_db - lowest_db, 10);
    assert_below(step_db, 6);
    assert_above(treble_db, -32);
}

static void check_playable(const Factoring *body, bool is_voiced)
{
    static const double PITCHES[] = {43, 52, 57, 62, 71};
    Patch *patch = guitar_with(body, is_voiced);
    static const double RANGE[] = {40, 43, 46, 49, 52, 55, 58, 61, 64, 67, 70, 73, 76};
    assert_near(patch_loudness_lufs(patch, RANGE, COUNT_OF(RANGE)), PRESET_LOUDNESS_LUFS, 5);
    if (is_voiced) {
        check_even(patch);
    }
    Rig rig = rig_create(patch, 48000);
    for (size_t i = 0; i < COUNT_OF(PITCHES); i++) {
        rig_note(&rig, 0, (int)PITCHES[i], 96, 0.5);
    }
    const Signal *chord = rig_play(&rig, 6);
    assert_above(measure_rms_db(chord, 0, 0.5), -30);
    assert_below(measure_rms_db(chord, 5.5, 0.5), measure_rms_db(chord, 0, 0.5) - 40);
    rig_destroy(&rig);
}

TEST(every_real_body_is_rebuilt_keeps_its_balance_and_plays)
{
    for (size_t i = 0; i < COUNT_OF(BODIES); i += 3 * (size_t)test_stride() / 2) {
        Factoring *body = factor(BODIES[i], factor_defaults());
        Signal original = original_of(BODIES[i], &body->response);
        const double rebuild_db = measure_error_db(&body->rebuilt, &original);
        const double gap_db = third_octave_gap_db(&body->playable, &original, 8000, false);
        print_message("%s: rebuilt to %.0f dB, third octaves within %.2f dB\n", BODIES[i],
                      rebuild_db, gap_db);
        assert_int_equal(body->modes.count, 32);
        assert_int_equal(body->rebuilt.length, original.length);
        assert_below(rebuild_db, -90);
        assert_below(gap_db, 1);
        assert_below(body->residual_time_s, body->response_time_s);
        assert_below(body->table_length_s, 0.31);
        for (size_t mode = 0; mode < body->modes.count; mode++) {
            assert_below(body->bank.at[param_of_mode(mode, MODE_STRENGTH)], 48);
        }
        check_across_rates(body);
        check_playable(body, voices_all || i % 5 == 0);
        signal_free(&original);
        factoring_destroy(body);
    }
}

TEST(sixteen_modes_shorten_the_classical_guitar_to_28_ms)
{
    Factoring *body = factor(GUITAR, with_modes(16));
    assert_near(nearest_pole(&body->modes, 105).frequency_hz, 105, 0.5);
    assert_near(energy_time_s(&body->response.whole, -30), 0.235, 0.001);
    assert_below(energy_time_s(&body->residual, -30), 0.028);
    factoring_destroy(body);
}

TEST(eight_taps_in_a_room_are_all_found)
{
    Factoring *body = factor("guitar-taps/Recording.wav", with_modes(0));
    assert_int_equal(body->response.taps, 8);
    assert_false(body->response.clipped);
    factoring_destroy(body);
}

TEST(one_isolation_factor_takes_out_the_air_mode_and_as_many_more_as_rebuild)
{
    static const double FACTORS[] = {0, 0.9};
    for (size_t run = 0; run < 2 * COUNT_OF(FACTORS); run += min_size((size_t)test_stride(), 3)) {
        FactorOptions options = with_modes(run % 2 ? 16 : 1);
        options.isolation = FACTORS[run / 2];
        Factoring *body = factor(GUITAR, options);
        assert_near(body->modes.at[0].pole.frequency_hz, 105, 0.5);
        assert_below(measure_error_db(&body->rebuilt, &body->response.whole), -90);
        assert_int_equal(body->notices.count, body->modes.count < options.search.count);
        check_across_rates(body);
        factoring_destroy(body);
    }
}

TEST(each_form_and_each_kind_of_table_keeps_the_balance)
{
    static const struct {
        FactorForm form;
        TableOptions table;

    } CASES[] = {
        {FORM_PARALLEL, {.length_s = 0}},
        {FORM_SERIES, {.window = WINDOW_EXPONENTIAL}},
        {FORM_SERIES, {.keep_phase = true, .length_s = 0.1}},
        {FORM_SERIES, {.as_noise = true}},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i += min_size((size_t)test_stride(), 3)) {
        FactorOptions options = with_modes(12);
        options.form = CASES[i].form;
        options.table = CASES[i].table;
        Factoring *body = factor(GUITAR, options);
        assert_below(measure_error_db(&body->rebuilt, &body->response.whole), -90);

        assert_below(third_octave_gap_db(&body->playable, &body->response.whole, 8000, false), 1);
        assert_int_equal(body->table.sampled.length == 0, options.table.as_noise);
        assert_true(options.table.length_s == 0 || fabs(body->table_length_s - 0.1) < 1e-4);
        factoring_destroy(body);
    }
}

static Signal note_of(const Patch *source, double morph)
{
    Patch *patch = patch_copy(source);
    patch->values.at[PARAM_BODY_MORPH] = morph;
    patch->values.at[PARAM_PLUCK_RANDOMNESS] = 0;
    Rig rig = rig_create(patch, 48000);
    rig_note(&rig, 0, 40, 96, 0);
    Signal note = signal_copy(rig_play(&rig, 1));
    signal_fade_out(&note, note.length / 2);
    rig_destroy(&rig);
    return note;
}

TEST(voicing_can_be_turned_off)
{
    Factoring *body = factor(GUITAR, with_modes(4));
    Patch *voiced = guitar_with(body, true);
    Patch *raw = patch_copy(voiced);
    patch_set_body(raw, body);
    Signal notes[] = {note_of(raw, 0), note_of(voiced, 0), {0}};
    double *at = voiced->values.at;
    at[PARAM_VOICING_BASS] = at[PARAM_VOICING_TREBLE] = at[PARAM_VOICING_EVENNESS] = 0;
    notes[2] = note_of(voiced, 0);
    assert_above(third_octave_gap_db(&notes[1], &notes[0], 4000, true), 6);
    assert_below(third_octave_gap_db(&notes[2], &notes[0], 4000, true), 1);
    const double keys[][1] = {{44}, {55}};
    assert_near(patch_loudness_lufs(voiced, keys[0], 1) - patch_loudness_lufs(voiced, keys[1], 1),
                patch_loudness_lufs(raw, keys[0], 1) - patch_loudness_lufs(raw, keys[1], 1), 1);
    for (size_t i = 0; i < COUNT_OF(notes); i++) {
        signal_free(&notes[i]);
    }
    patch_destroy(raw);
    patch_destroy(voiced);
    factoring_destroy(body);
}

static void check_morph(const char *first, const char *second, bool is_voiced)
{
    static const double STOPS[] = {0, 0.125, 0.375, 0.5, 0.625, 0.875, 1};
    double pitches[32];
    for (size_t i = 0; i < COUNT_OF(pitches); i++) {
        pitches[i] = 40 + (double)i;
    }
    Factoring *bodies[] = {factor(first, factor_defaults()), factor(second, factor_defaults())};
    Patch *ends[] = {guitar_with(bodies[0], is_voiced), guitar_with(bodies[1], is_voiced)};
    Patch *both = patch_copy(ends[0]);
    patch_set_morph(both, ends[1]);
    for (size_t i = 0; i < COUNT_OF(STOPS); i += (size_t)test_stride()) {
        both->values.at[PARAM_BODY_MORPH] = STOPS[i];
        const double lufs = patch_loudness_lufs(both, pitches, COUNT_OF(pitches));
        print_message("morph %.3f: %.1f LUFS\n", STOPS[i], lufs);
        assert_near(lufs, PRESET_LOUDNESS_LUFS, STOPS[i] > 0 && STOPS[i] < 1 ? 3 : 0.3);
    }
    both->values.at[PARAM_BODY_MORPH] = 1;
    if (is_voiced) {
        check_even(both);
    }
    for (size_t end = 0; end < 2; end++) {
        Signal morphed = note_of(both, (double)end), alone = note_of(ends[end], 0);
        assert_below(third_octave_gap_db(&morphed, &alone, 4000, true), 1);
        signal_free(&morphed);
        signal_free(&alone);
        patch_destroy(ends[end]);
        factoring_destroy(bodies[end]);
    }
    patch_destroy(both);
}

TEST(a_morph_ends_on_each_body_and_keeps_its_loudness_between)
{
    /* Left to itself, the second pair dips by 9 LU. */
    static const char *const PAIRS[][2] = {
        {GUITAR, "cello-knocks/stuk01.wav"},
        {"assorted/Piezo_Guitar.wav", "assorted/Soprano_Ukulele_Close_Mono.wav"},
    };
    for (size_t i = 0; i < COUNT_OF(PAIRS); i += (size_t)test_stride()) {
        check_morph(PAIRS[i][0], PAIRS[i][1], i == 1);
    }
}

int main(int argc, char **argv)
{
    voices_all = argc > 1 && strcmp(argv[1], "all") == 0;
    scratch_use_as_home();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_real_body_is_rebuilt_keeps_its_balance_and_plays),
        cmocka_unit_test(sixteen_modes_shorten_the_classical_guitar_to_28_ms),
        cmocka_unit_test(eight_taps_in_a_room_are_all_found),
        cmocka_unit_test(one_isolation_factor_takes_out_the_air_mode_and_as_many_more_as_rebuild),
        cmocka_unit_test(each_form_and_each_kind_of_table_keeps_the_balance),
        cmocka_unit_test(voicing_can_be_turned_off),
        cmocka_unit_test(a_morph_ends_on_each_body_and_keeps_its_loudness_between),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
