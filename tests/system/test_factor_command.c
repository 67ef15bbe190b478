#include <glib.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/presets/preset_file.h"
#include "engine/fitting/signals/onset.h"
#include "tests/support/bodies.h"
#include "tests/support/measure.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

/* Frees the signal. */
static const char *save(const char *name, Signal signal)
{
    Error error;
    assert_true(audio_file_save(scratch_path(name), &signal, SAMPLES_FLOAT, &error));
    signal_free(&signal);
    return scratch_path(name);
}

static const char *save_tap(void)
{
    Signal tap = body_of_modes(KNOWN_BODY, KNOWN_MODES, 0.6, 32000);
    add_noise(&tap, -70, 1);
    return save("<tap> & co.wav", tap);
}

static Signal load(const char *path)
{
    AudioFile file;
    Error error;
    assert_true(audio_file_read(path, &file, &error));
    const Signal signal = signal_copy(&file.channels[0]);
    audio_file_free(&file);
    return signal;
}

static Patch *load_preset(void)
{
    Error error;
    Patch *patch = preset_read(scratch_path("out.json"), &error);
    assert_non_null(patch);
    return patch;
}

#define factor(...) run_soundhole("factor", "-o", scratch_path("out.json"), __VA_ARGS__)

static json_t *json_of(const Outcome *outcome)
{
    assert_status(outcome, 0);
    json_t *result = json_loads(outcome->out, 0, NULL);
    assert_non_null(result);
    return result;
}

static double mode_figure(json_t *result, size_t mode, const char *key)
{
    return json_number_value(
        json_object_get(json_array_get(json_object_get(result, "modes"), mode), key));
}

TEST(a_tap_becomes_a_preset_a_report_and_files_that_rebuild_it)
{
    const char *tap = save_tap();
    json_t *result =
        json_of(factor(tap, "--json", "--residual", scratch_path("residual.wav"), "--rebuilt",
                       scratch_path("rebuilt.wav"), "--plot", scratch_path("plot.svg")));
    Patch *patch = load_preset();
    assert_string_equal(patch->name, "out");
    assert_int_equal(patch->values.at[PARAM_BODY_MODES], KNOWN_MODES);
    for (size_t i = 0; i < KNOWN_MODES; i++) {
        assert_near(mode_figure(result, i, "frequency"), KNOWN_BODY[i].frequency_hz, 0.1);
        assert_near(mode_figure(result, i, "bandwidth"), KNOWN_BODY[i].bandwidth_hz, 0.2);
        assert_near(patch->values.at[param_of_mode(i, MODE_FREQUENCY)], KNOWN_BODY[i].frequency_hz,
                    0.1);
    }
    Signal input = load(tap), residual = load(scratch_path("residual.wav")),
           rebuilt = load(scratch_path("rebuilt.wav"));
    assert_true(rebuilt.length == input.length && rebuilt.rate_hz == input.rate_hz);
    assert_below(measure_error_db(&rebuilt, &input), -90);
    assert_below(energy_time_s(&residual, -30), energy_time_s(&input, -30) / 5);
    g_autofree char *plot = read_whole_file(scratch_path("plot.svg"), NULL);
    assert_contains(plot, "<svg");
    signal_free(&input);
    signal_free(&residual);
    signal_free(&rebuilt);
    patch_destroy(patch);
    json_decref(result);
}

TEST(the_report_names_each_modes_note)
{
    const Outcome *outcome = factor(save_tap(), "--modes", "1", "--noise");
    assert_status(outcome, 0);
    assert_contains(outcome->out, "102.00  G#2");
    assert_contains(outcome->out, "as shaped noise");
    Patch *patch = load_preset();
    assert_true(patch->table.sampled.length == 0 && patch->table.noise.band_count > 0);
    patch_destroy(patch);
}

/* Of the table exported at 16 bits against the same in floats, where the tap is weak. */
static double treble_error_db(const char *tap, const Signal *exact, const char *option)
{
    json_t *result = json_of(factor(tap, "--modes", "0", "--table", scratch_path("table.wav"),
                                    "--format", "pcm16", "--json", option));
    const double coefficient = json_number_value(json_object_get(result, "pre_emphasis"));
    Signal table = load(scratch_path("table.wav"));
    double product = 0;
    for (size_t n = 0; n < exact->length; n++) {
        table.samples[n] += n > 0 ? coefficient * table.samples[n - 1] : 0;
        product += table.samples[n] * exact->samples[n];
    }
    table.length = exact->length;
    const double gain = product / signal_energy(exact);
    add_signal(&table, exact, 0, -gain);
    const double error_db = measure_band_db(&table, 4000, 12000) - gain_to_db(gain);
    signal_free(&table);
    json_decref(result);
    return error_db;
}

TEST(pre_emphasis_lowers_the_treble_noise_of_a_16_bit_table)
{
    const char *tap = save_tap();
    assert_status(
        factor(tap, "--modes", "0", "--table", scratch_path("exact.wav"), "--format", "float"), 0);
    Signal exact = load(scratch_path("exact.wav"));
    assert_below(treble_error_db(tap, &exact, "--pre-emphasis"),
                 treble_error_db(tap, &exact, NULL) - 10);
    signal_free(&exact);
}

TEST(a_table_of_modes_is_read_in_any_of_its_units)
{
    static const char *const TABLES[] = {
        "freq_hz,q,residue_re,residue_im\n400,40,0.001,0\n100,20,0.001,0\n",
        "Frequency (kHz);Bandwidth (Hz);Level (dB)\r\n0,1;5;0\r\n0,4;10;-6,02\r\n",
        "# my guitar\nmode\tf\tT60 (ms)\tamplitude\n1\t100\t439.76\t1\n2\t400\t219.88\t1\n",
        "frequency,damping (%),gain (dB),phase\n100,2.5,6.02,0\n400,1.25,0,0\n",
    };
    for (size_t i = 0; i < COUNT_OF(TABLES); i += (size_t)test_stride()) {
        json_t *result =
            json_of(factor(scratch_write("modes.csv", TABLES[i]), "--json", "--preset", "init"));
        assert_near(mode_figure(result, 0, "frequency"), 100, 1e-3);
        assert_near(mode_figure(result, 0, "bandwidth"), 5, 1e-3);
        assert_near(mode_figure(result, 1, "bandwidth"), 10, 1e-3);
        assert_near(mode_figure(result, 1, "level"), -6, 0.3);
        json_decref(result);
    }
}

TEST(a_second_body_makes_a_morph)
{
    const char *second = scratch_write("second.csv", "frequency,q\n110,20\n3000,50\n");
    assert_status(factor(save_tap(), "--morph", second), 0);
    Patch *patch = load_preset();
    assert_near(patch->values.at[param_of_morph_mode(0, MODE_FREQUENCY)], 110, 1e-3);
    assert_int_equal(patch->values.at[PARAM_MORPH_MODES], KNOWN_MODES + 1);
    assert_true(patch->morph_table.sampled.length > 0);
    patch_destroy(patch);
}

TEST(a_response_too_short_to_ring_becomes_a_plain_table)
{
    static const size_t LENGTHS[] = {1, 5, 300};
    for (size_t i = 0; i < COUNT_OF(LENGTHS); i++) {
        Signal click = body_of_modes(KNOWN_BODY, KNOWN_MODES, 0.01, 48000);
        click.length = LENGTHS[i];
        const Outcome *outcome =
            factor(save("click.wav", click), "--plot", scratch_path("click.png"));
        assert_status(outcome, 0);
        assert_contains(outcome->err, "plain table");
        Patch *patch = load_preset();
        assert_true(patch->values.at[PARAM_BODY_MODES] == 0 && patch->table.sampled.length > 0);
        patch_destroy(patch);
    }
}

TEST(a_bad_file_is_refused_with_its_name_and_the_cause)
{
    const struct {
        const char *path, *cause;
    } cases[] = {
        {save("quiet.wav", signal_silent(8000, 8000)), "silent"},
        {save("long.wav", signal_silent(601 * 1000, 1000)), "minutes"},
        {scratch_write("words.wav", "These are only words."), "audio"},
        {scratch_write("bare.csv", "100,20\n200,30\n"), "header"},
        {scratch_write("negative.csv", "frequency,q\n100,20\n200,-3\n"), "line 3"},
        {scratch_write("high.csv", "frequency,q\n30000,20\n"), "24000"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Outcome *outcome =
            run_soundhole("factor", cases[i].path, "-o", scratch_path("never.json"));
        assert_status(outcome, 1);
        assert_contains(outcome->err, cases[i].path);
        assert_contains(outcome->err, cases[i].cause);
        assert_false(g_file_test(scratch_path("never.json"), G_FILE_TEST_EXISTS));
    }
}

TEST(wrong_usage_is_refused_before_any_work)
{
    const char *tap = save_tap();
    assert_status(factor(tap, "--method", "guess"), 2);
    assert_status(factor(tap, "--isolation", "1"), 2);
    assert_status(factor(tap, "--isolation", "0.9", "--form", "parallel"), 2);
    assert_status(factor(tap, "--force-channel", "left"), 2);
    assert_status(factor(tap, "--pre-emphasis"), 2);
    assert_status(factor(tap, "--plot", scratch_path("plot.gif")), 2);
    assert_status(factor(tap, "--residual", tap), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tap_becomes_a_preset_a_report_and_files_that_rebuild_it),
        cmocka_unit_test(the_report_names_each_modes_note),
        cmocka_unit_test(pre_emphasis_lowers_the_treble_noise_of_a_16_bit_table),
        cmocka_unit_test(a_table_of_modes_is_read_in_any_of_its_units),
        cmocka_unit_test(a_second_body_makes_a_morph),
        cmocka_unit_test(a_response_too_short_to_ring_becomes_a_plain_table),
        cmocka_unit_test(a_bad_file_is_refused_with_its_name_and_the_cause),
        cmocka_unit_test(wrong_usage_is_refused_before_any_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
