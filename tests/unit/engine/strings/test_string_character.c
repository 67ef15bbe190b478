/* What makes a loop sound like a string, and a table like a pluck on a body. */
#include "engine/base/random.h"
#include "engine/base/units.h"
#include "engine/numeric/fft.h"
#include "engine/prepare/level.h"
#include "engine/prepare/tables.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/testing.h"

#define RATE_HZ 48000.0
#define A3_HZ 220.0

static const NoiseBurst BURST = {
    {{80, -6, 0.12}, {400, 3, 0.1}, {2000, 0, 0.04}, {10000, -15, 0.01}}, 4};

/* Destroys `patch`. */
static Signal a3_of(Patch *patch, int velocity, double length_s, double rate_hz)
{
    Rig rig = rig_create(patch, rate_hz);
    rig_note(&rig, 0, 57, velocity, 0);
    const Signal note = signal_copy(rig_play(&rig, length_s));
    rig_destroy(&rig);
    return note;
}

static double partial_db(const Signal *note, int number, double start_s)
{
    return gain_to_db(measure_partial(note, number * A3_HZ, start_s, 0.06).amplitude);
}

/* The level of one partial of A3, soon after the pluck. Destroys `patch`. */
static double early_db(Patch *patch, int velocity, int number)
{
    Signal note = a3_of(patch, velocity, 0.15, RATE_HZ);
    const double level_db = partial_db(&note, number, 0.07);
    signal_free(&note);
    return level_db;
}

static Signal ringing_body(double rate_hz)
{
    Signal body = signal_silent((size_t)(0.1 * rate_hz), rate_hz);
    Random random = {5};
    for (size_t n = 0; n < body.length; n++) {
        const double time_s = (double)n / rate_hz;
        body.samples[n] = 0.02 * random_bell(&random) * exp(-90 * time_s) +
                          0.004 * sin(TWO_PI * 190 * time_s) * exp(-50 * time_s);
    }
    return body;
}

TEST(the_commuted_body_sounds_as_the_string_through_the_body_would)
{
    for (size_t r = 0; r < COUNT_OF(TEST_RATES_HZ); r++) {
        const char *settings =
            "string.polarization=0.6 string.detune=3 string.stiffness=1e-4 string.coupling=0.5 "
            "pluck.comb=0.9 pluck.pick=0.3 body.modes=1 output.gain=-12";
        Signal body = ringing_body(TEST_RATES_HZ[r]);
        Patch *with_body = patch_with("%s", settings);
        with_body->table = body_table_sampled(signal_copy(&body));
        Signal commuted = a3_of(with_body, 70, 1, TEST_RATES_HZ[r]);
        Signal string = a3_of(patch_with("%s", settings), 70, 1, TEST_RATES_HZ[r]);
        Signal convolved = fft_convolve(&string, &body);
        const double error_db = measure_error_db(&commuted, &convolved);
        print_message("%g Hz: %.1f dB\n", TEST_RATES_HZ[r], error_db);
        assert_below(error_db, -80);
        signal_free(&body);
        signal_free(&commuted);
        signal_free(&string);
        signal_free(&convolved);
    }
}

TEST(a_partial_starts_as_loud_as_the_table_says_at_every_rate)
{
    for (size_t r = 0; r < COUNT_OF(TEST_RATES_HZ); r++) {
        Signal note =
            a3_of(patch_with("string.decay=60 string.treble_decay=60"), 96, 0.15, TEST_RATES_HZ[r]);
        for (int number = 1; number < 30; number += 4) {
            const double hz = number * A3_HZ;
            const double pluck = 1 / (hypot(1, hz / 1000) * hypot(1, hz / 6000));
            assert_near(partial_db(&note, number, 0.07),
                        gain_to_db(2 * A3_HZ / TABLE_UNIT_RATE_HZ * pluck), 0.8);
        }
        signal_free(&note);
    }
}

TEST(two_polarizations_beat_and_decay_in_two_stages)
{
    Signal stages = a3_of(
        patch_with("string.polarization=0.9 string.prompt_ratio=8 string.decay=6"), 96, 2, RATE_HZ);
    assert_above(measure_partial(&stages, A3_HZ, 0.06, 0.06).loss_db_per_s, 55);
    assert_near(measure_partial(&stages, A3_HZ, 1.8, 0.06).loss_db_per_s, 10, 0.5);
    signal_free(&stages);

    Signal beating =
        a3_of(patch_with(
                  "string.polarization=0.45 string.prompt_ratio=1 string.detune=8 string.decay=60"),
              96, 1.2, RATE_HZ);
    const double beat_s = 1 / (A3_HZ * (exp2(8.0 / 1200) - 1));
    assert_near(partial_db(&beating, 1, beat_s / 2 - 0.03) - partial_db(&beating, 1, beat_s - 0.03),
                -19.5, 1);
    signal_free(&beating);
}

TEST(a_pluck_leaves_out_the_partials_that_have_a_node_under_it)
{
    const char *settings = "pluck.comb=1 pluck.position=0.2";
    assert_below(early_db(patch_with("%s", settings), 96, 5),
                 early_db(patch_with("%s", settings), 96, 4) - 50);
    assert_near(early_db(patch_with("%s", settings), 96, 2) - early_db(patch_create(), 96, 2),
                gain_to_db(2 * sin(0.4 * M_PI)), 0.05);
}

TEST(velocity_and_pick_change_the_timbre_as_well_as_the_level)
{
    assert_near(early_db(patch_create(), 48, 1) - early_db(patch_create(), 96, 1), -9, 0.3);
    assert_near(early_db(patch_create(), 48, 20) - early_db(patch_create(), 96, 20), -15, 0.6);
    assert_above(early_db(patch_with("pluck.pick=1"), 96, 20) -
                     early_db(patch_with("pluck.pick=0"), 96, 20),
                 20);
}

TEST(a_hard_pluck_starts_sharp_and_settles)
{
    static const int velocities[] = {127, 40};
    for (size_t i = 0; i < COUNT_OF(velocities); i++) {
        Signal note =
            a3_of(patch_with("string.glide=20 string.glide_time=0.2"), velocities[i], 2, RATE_HZ);
        const double expected = 20 * pow(velocities[i] / 127.0, 2) * exp(-1);
        assert_near(cents_between(measure_partial(&note, A3_HZ, 0.17, 0.06).frequency_hz, A3_HZ),
                    expected, 0.2);
        assert_near(cents_between(measure_partial(&note, A3_HZ, 1.9, 0.06).frequency_hz, A3_HZ), 0,
                    0.05);
        signal_free(&note);
    }
}

TEST(a_released_string_is_damped_in_the_time_that_was_set)
{
    Rig rig = rig_create(patch_with("string.release=0.4"), RATE_HZ);
    rig_note(&rig, 0, 57, 96, 0.2);
    assert_near(measure_partial(rig_play(&rig, 0.4), A3_HZ, 0.26, 0.1).loss_db_per_s, 60 / 0.4, 3);
    rig_destroy(&rig);
}

/* What is left at A4 after a loud A3 has come and gone, beside a barely plucked, held A4. */
static double answer_db(double coupling, int other_key)
{
    Rig rig = rig_create(patch_with("string.coupling=%g string.release=0.05", coupling), RATE_HZ);
    rig_note(&rig, 0, 69, 1, 0);
    rig_note(&rig, 0.1, other_key, 120, 0.5);
    const double level_db = partial_db(rig_play(&rig, 1), 2, 0.9);
    rig_destroy(&rig);
    return level_db;
}

TEST(a_held_string_rings_in_sympathy_with_a_partial_that_it_shares)
{
    assert_above(answer_db(0.5, 57), answer_db(0, 57) + 25);
    assert_below(answer_db(0.5, 58), answer_db(0.5, 57) - 20);
}

TEST(a_stopped_string_is_stiffer_than_the_same_note_on_an_open_one)
{
    const char *neck =
        "string.stiffness=5e-5 neck.strings=2 neck.string.1.note=57 neck.string.2.note=45";
    for (int string = 0; string < 2; string++) {
        Rig rig = rig_create(patch_with("%s", neck), RATE_HZ);
        rig_event(&rig, 0, (Event){.type = EVENT_FRET, .fret = {string, 12 * string, 96}});
        const double b = string ? 2e-4 : 5e-5;
        const double law_hz = 8 * A3_HZ * sqrt((1 + 64 * b) / (1 + b));
        assert_near(
            cents_between(measure_partial(rig_play(&rig, 0.15), law_hz, 0.07, 0.06).frequency_hz,
                          law_hz),
            0, 1.5);
        rig_destroy(&rig);
    }
}

TEST(a_noise_table_has_the_spectrum_and_the_decays_of_its_figures)
{
    for (size_t r = 0; r < COUNT_OF(TEST_RATES_HZ); r++) {
        Signal table = table_from_noise(&BURST, r, TEST_RATES_HZ[r]);
        assert_near(measure_band_db(&table, 360, 450), 2.7, 1.5);
        assert_near(measure_band_db(&table, 1800, 2250), 0, 1);
        assert_near(measure_band_db(&table, 5500, 6500), -7.5, 1);
        const double treble_fall = measure_click_db(&table, 10000, 0, 0.002) -
                                   measure_click_db(&table, 10000, 0.01, 0.002);
        assert_above(treble_fall, 35);
        assert_near(measure_rms_db(&table, 0.02, 0.02) - measure_rms_db(&table, 0.06, 0.02), 27, 7);
        signal_free(&table);
    }
}

TEST(a_table_keeps_its_response_at_another_rate)
{
    Signal body = ringing_body(22050);
    for (size_t r = 0; r < COUNT_OF(TEST_RATES_HZ); r++) {
        Signal table = table_resample(&body, TEST_RATES_HZ[r]);
        for (int band = 0; band < 20; band++) {
            const double low_hz = 80 * exp2(band / 3.0);
            assert_near(measure_band_db(&table, low_hz, 1.26 * low_hz),
                        measure_band_db(&body, low_hz, 1.26 * low_hz), 0.15);
        }
        signal_free(&table);
    }
    signal_free(&body);
}

static double repeat_difference_db(double variation)
{
    Patch *patch = patch_with("table.variation=%g string.release=0.02", variation);
    patch->table = (BodyTable){.kind = TABLE_NOISE, .noise = BURST};
    Rig rig = rig_create(patch, RATE_HZ);
    rig_note(&rig, 0, 57, 96, 0.2);
    rig_note(&rig, 0.5, 57, 96, 0.2);
    const Signal *both = rig_play(&rig, 0.7);
    Signal second = signal_slice(both, (size_t)(0.5 * RATE_HZ), (size_t)(0.2 * RATE_HZ));
    const double difference_db = measure_error_db(&second, both);
    signal_free(&second);
    rig_destroy(&rig);
    return difference_db;
}

TEST(repeated_notes_differ_only_if_the_noise_table_varies)
{
    assert_below(repeat_difference_db(0), -90);
    assert_above(repeat_difference_db(0.3), -10);
}

TEST(a_morph_mixes_the_two_bodies_tables)
{
    Patch *patch = patch_with("body.morph=0.25");
    patch->morph_table = body_table_sampled(signal_silent(1, RATE_HZ));
    patch->morph_table.sampled.samples[0] = 5;
    assert_near(early_db(patch, 96, 1) - early_db(patch_create(), 96, 1),
                gain_to_db(0.75 + 0.25 * 5), 0.01);
}

TEST(levelling_makes_unlike_presets_equally_loud)
{
    static const double chord[] = {43, 52, 60, 67, 72};
    Patch *patches[] = {patch_with("pluck.tone=40"),
                        patch_with("output.gain=30 body.modes=1 string.decay=1")};
    for (size_t i = 0; i < COUNT_OF(patches); i++) {
        patch_level(patches[i]);
        assert_near(patch_loudness_lufs(patches[i], chord, COUNT_OF(chord)), PRESET_LOUDNESS_LUFS,
                    1);
        patch_destroy(patches[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_commuted_body_sounds_as_the_string_through_the_body_would),
        cmocka_unit_test(a_partial_starts_as_loud_as_the_table_says_at_every_rate),
        cmocka_unit_test(two_polarizations_beat_and_decay_in_two_stages),
        cmocka_unit_test(a_pluck_leaves_out_the_partials_that_have_a_node_under_it),
        cmocka_unit_test(velocity_and_pick_change_the_timbre_as_well_as_the_level),
        cmocka_unit_test(a_hard_pluck_starts_sharp_and_settles),
        cmocka_unit_test(a_released_string_is_damped_in_the_time_that_was_set),
        cmocka_unit_test(a_held_string_rings_in_sympathy_with_a_partial_that_it_shares),
        cmocka_unit_test(a_stopped_string_is_stiffer_than_the_same_note_on_an_open_one),
        cmocka_unit_test(a_noise_table_has_the_spectrum_and_the_decays_of_its_figures),
        cmocka_unit_test(a_table_keeps_its_response_at_another_rate),
        cmocka_unit_test(repeated_notes_differ_only_if_the_noise_table_varies),
        cmocka_unit_test(a_morph_mixes_the_two_bodies_tables),
        cmocka_unit_test(levelling_makes_unlike_presets_equally_loud),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
