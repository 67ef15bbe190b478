/* `soundhole design`, as a user runs it. */
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/formats/presets/preset_file.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

static const char TEN_POINTS[] = SOUNDHOLE_SOURCE "/assets/examples/ten-points.csv";
static const char CABINET[] = SOUNDHOLE_SOURCE "/assets/examples/cabinet.csv";

static json_t *report_of(const Outcome *outcome)
{
    assert_status(outcome, 0);
    json_t *report = json_loads(outcome->out, 0, NULL);
    assert_non_null(report);
    return report;
}

static double number_in(const json_t *object, const char *key)
{
    assert_true(json_is_number(json_object_get(object, key)));
    return json_number_value(json_object_get(object, key));
}

static void assert_list(const json_t *report, const char *key, const double *expected, size_t count)
{
    const json_t *list = json_object_get(report, key);
    assert_int_equal(json_array_size(list), count);
    for (size_t i = 0; i < count; i++) {
        assert_near(json_number_value(json_array_get(list, i)), expected[i], 1e-5);
    }
}

static Patch *preset_at(const char *path)
{
    Error error;
    Patch *patch = preset_read(path, &error);
    assert_non_null(patch);
    return patch;
}

TEST(the_chapters_example_gives_the_reference_values)
{
    json_t *report = report_of(run_soundhole("design", "fit", TEN_POINTS, "--zeros", "1", "--poles",
                                             "4", "--rate", "10000", "--fft", "512", "--method",
                                             "equation-error", "--json"));
    assert_list(report, "b", (double[]){1.465000, -1.240426}, 2);
    assert_list(report, "a", (double[]){1, -1.346774, 0.543529, -0.123624, 0.092749}, 5);
    assert_near(number_in(report, "time_limitedness_percent"), 0.02237, 1e-5);
    assert_near(number_in(report, "cepstral_aliasing_percent"), 0.09248, 1e-5);
    assert_int_equal(json_array_size(json_object_get(report, "sections")), 2);
    json_decref(report);
}

TEST(without_a_method_the_best_fit_is_kept_plotted_and_saved)
{
    const char *preset = scratch_path("cabinet.json"), *plot = scratch_path("cabinet.png");
    json_t *report = report_of(run_soundhole("design", "fit", CABINET, "-o", preset, "--preset",
                                             "init", "--plot", plot, "--json"));
    const json_t *rows = json_object_get(report, "comparison");
    assert_above(json_array_size(rows), 9);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        assert_below(number_in(report, "rms_error_db"),
                     number_in(json_array_get(rows, i), "rms_error_db"));
    }
    assert_below(number_in(report, "rms_error_db"), 0.25);
    json_decref(report);

    Patch *patch = preset_at(preset);
    assert_string_equal(patch->name, "cabinet");
    assert_above(patch->tone.poles.count, 4);
    patch_destroy(patch);
    char *picture = read_whole_file(plot, NULL);
    assert_memory_equal(picture, "\x89PNG", 4);
    free(picture);
}

TEST(the_guitar_example_becomes_two_body_modes)
{
    const char *preset = scratch_path("body.json");
    const Outcome *outcome =
        run_soundhole("design", "digitize", "air-and-top", "--expand", "diagonalization", "--into",
                      "body", "-o", preset, "--preset", "init", "--plot", scratch_path("body.svg"));
    assert_status(outcome, 0);
    assert_contains(outcome->out, "106.565");
    Patch *patch = preset_at(preset);
    assert_near(patch->values.at[PARAM_BODY_MODES], 2, 0);
    assert_near(patch->values.at[param_of_mode(1, MODE_FREQUENCY)], 195.249, 0.001);
    patch_destroy(patch);
}

TEST(an_unstable_system_is_digitized_as_it_is_but_reflected_for_a_preset)
{
    json_t *report =
        report_of(run_soundhole("design", "digitize", "--num", "1000", "--den", "1,-1000", "--rate",
                                "1000", "--method", "bilinear", "--json"));
    assert_list(report, "b", (double[]){1, 1}, 2);
    assert_list(report, "a", (double[]){1, -3}, 2);
    assert_true(json_is_false(json_object_get(report, "stable")));
    json_decref(report);

    const char *preset = scratch_path("reflected.json");
    const Outcome *outcome = run_soundhole("design", "digitize", "--poles-at", "100+3000j", "-o",
                                           preset, "--preset", "init");
    assert_status(outcome, 0);
    assert_contains(outcome->out, "2 reflected");
    Patch *patch = preset_at(preset);
    assert_near(patch->tone.poles.at[0].bandwidth_hz, 100 / M_PI, 1e-6);
    patch_destroy(patch);
}

TEST(the_other_examples_and_built_in_targets_run)
{
    json_t *report =
        report_of(run_soundhole("design", "digitize", "pickup", "--method", "prony", "--json"));
    assert_below(number_in(report, "max_error_db"), 1);
    json_decref(report);
    report = report_of(run_soundhole("design", "fit", "differentiator", "--zeros", "20", "--poles",
                                     "0", "--json"));
    assert_below(number_in(report, "max_error_db"), 0.2);
    json_decref(report);
}

TEST(wrong_usage_exits_with_two)
{
    const char *const *const commands[] = {
        ARGV(SOUNDHOLE_PROGRAM, "design"),
        ARGV(SOUNDHOLE_PROGRAM, "design", "fit", TEN_POINTS, "--poles", "65"),
        ARGV(SOUNDHOLE_PROGRAM, "design", "fit", TEN_POINTS, "--method", "hankel", "--weight",
             "flat"),
        ARGV(SOUNDHOLE_PROGRAM, "design", "fit", TEN_POINTS, "--plot", "x.pdf"),
        ARGV(SOUNDHOLE_PROGRAM, "design", "fit", TEN_POINTS, "--into", "body"),
        ARGV(SOUNDHOLE_PROGRAM, "design", "digitize", "--num", "1"),
        ARGV(SOUNDHOLE_PROGRAM, "design", "digitize", "--num", "1", "--den", "0,0"),
        ARGV(SOUNDHOLE_PROGRAM, "design", "digitize", "pickup", "--prewarp", "24000"),
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        assert_status(process_run(commands[i]), 2);
    }
}

TEST(a_failure_names_its_file_and_writes_nothing)
{
    const char *curve = scratch_write("typo.csv", "100,1\n200,2\n3OO,3\n"),
               *preset = scratch_path("never.json");
    const Outcome *outcome = run_soundhole("design", "fit", curve, "-o", preset);
    assert_status(outcome, 1);
    assert_contains(outcome->err, "typo.csv: line 3");
    assert_int_not_equal(access(preset, F_OK), 0);

    curve = scratch_write("own.csv", "100,1\n200,2\n");
    assert_status(run_soundhole("design", "fit", curve, "-o", curve), 1);
    char *text = read_whole_file(curve, NULL);
    assert_string_equal(text, "100,1\n200,2\n");
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_chapters_example_gives_the_reference_values),
        cmocka_unit_test(without_a_method_the_best_fit_is_kept_plotted_and_saved),
        cmocka_unit_test(the_guitar_example_becomes_two_body_modes),
        cmocka_unit_test(an_unstable_system_is_digitized_as_it_is_but_reflected_for_a_preset),
        cmocka_unit_test(the_other_examples_and_built_in_targets_run),
        cmocka_unit_test(wrong_usage_exits_with_two),
        cmocka_unit_test(a_failure_names_its_file_and_writes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
