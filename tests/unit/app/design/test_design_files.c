/* Curves and models as people save them, and a preset's tone section. */
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "app/formats/presets/preset_file.h"
#include "app/formats/tables/curve_file.h"
#include "app/formats/tables/model_file.h"
#include "engine/fitting/filters/tone_shape.h"
#include "tests/support/program.h"
#include "tests/support/testing.h"

typedef struct {
    const char *text, *complaint;
} Mistake;

static Error error;

static bool parse_curve(const char *text, Curve *curve)
{
    return curve_parse((const uint8_t *)text, strlen(text), SCALE_BY_HEADER, &(TableReading){0},
                       curve, &error);
}

/* 100 Hz at -3.5 dB, 1000 Hz at 0 dB and 2500.5 Hz at 6.25 dB. */
static void assert_usual_curve(const char *bytes, size_t size, bool has_phase)
{
    Curve curve;
    if (!curve_parse((const uint8_t *)bytes, size, SCALE_BY_HEADER, &(TableReading){0}, &curve,
                     &error)) {
        fail_msg("%s\n%s", error.message, bytes);
        return;
    }
    assert_int_equal(curve.count, 3);
    for (size_t i = 0; i < 3; i++) {
        assert_near(curve.frequency_hz[i], ((double[]){100, 1000, 2500.5})[i], 1e-9);
        assert_near(curve.level_db[i], ((double[]){-3.5, 0, 6.25})[i], 1e-4);
    }
    assert_near(curve.phase ? curve.phase[0] : 0, has_phase ? -M_PI_2 : 0, 1e-4);
    curve_free(&curve);
}

TEST(a_curve_is_read_however_it_was_written)
{
    static const char *const TEXTS[] = {
        "100,-3.5\n1000,0\n2500.5,6.25",
        "\ufeffFrequency,Gain\r\n100,-3.5\r\n1000,0\r\n2500.5,6.25\r\n,\r\n",
        "100;-3,5\r1000;0\r2500,5;6,25\r",
        "sep=;\nFrequenz (Hz);Pegel (dB);\n100;-3,5;\n1000;0;\n2500,5;6,25;\n;;\n",
        "Frequency (Hz)\tLevel (dB)\n100,000\t-3,500000\n1000,000\t0,000000\n2500,500\t6,250000\n",
        "1959 Les Paul, neck pickup\n\n  100   -3,5\n 1000      0\n2500,5  6,25\n",
        "Take 2\n2500.5 6.25\n# middle\n100 -3.5 # low\n1e3\t+0\n1000 0\n",
        "100,0, -3,5\n1000,0, 0,0\n2500,5, 6,25\n",
        "\"Hz\",\"dB\"\n\"100\",\"-3,5\"\n\"1000\",\"0\"\n\"2500,5\",\"6,25\"\n",
        "100 Hz  \u22123.5 dB\n1 kHz  0 dB\n2.5005k  6.25dB\n",
        "Frequency,Gain\nkHz,dB\n0.1,-3.5\n1,0\n2.5005,6.25\n",
        "100;-3,5\n1\u00a0000;0\n2.500,5;6,25\n",
        "kHz,dB\n0.1,-3.5\n1,0\n2.5005,6.25\n",
        "Level (dB) Frequency (Hz)\n-3.5 100\n0 1000\n6.25 2500.5\n",
        ",freq,mag_db,coherence\n0,100,-3.5,0.9\n1,1000,0,1\n2,2500.5,6.25,0.8\n",
        "Hz,Gain (linear)\n0,0\n100,0.668344\n1000,1\n2500.5,2.053525\n",
        "0,-inf\n100,-3.5,hum\n1000,0\n2500.5,6.25\n",
        "* Freq(Hz) SPL(dB) Phase(degrees)\n100 -3.5 0\n1000 0 0\n2500.5 6.25 0\n",
        "FilterCurve:f0=\"100\" f1=\"1000\" f2=\"2500,5\" v0=\"-3,5\" v1=\"0\" v2=\"6,25\"",
    };
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        assert_usual_curve(TEXTS[i], strlen(TEXTS[i]), false);
    }
}

TEST(a_phase_column_is_read_in_every_encoding)
{
    static const char *const TEXTS[] = {
        "* Measurement data measured by REW V5.20\r\n* Smoothing: 1/48 octave\r\n*\r\n"
        "* Freq(Hz), SPL(dB), Phase(degrees)\r\n100.000, -3.500, -90.000\r\n1000.000, 0.000, "
        "5.000\r\n"
        "2500.500, 6.250, 170.000\r\n",
        "Frequency,Level,Phase\nHz,dB,-\n100,-3.5,-90\n1000,0,0\n2500.5,6.25,1\n",
        "100;-3,5;270\n1000;0;0\n2500,5;6,25;1\n",
        "Hz,Phase (rad),dB\n100,-1.5708,-3.5\n1000,0,0\n2500.5,1,6.25\n",
    };
    static const char *const ENCODINGS[] = {"UTF-8", "UTF-16", "UTF-16BE", "UTF-16LE"};
    for (size_t i = 0; i < COUNT_OF(TEXTS) * COUNT_OF(ENCODINGS); i++) {
        gsize size = 0;
        char *bytes = g_convert(TEXTS[i % COUNT_OF(TEXTS)], -1, ENCODINGS[i / COUNT_OF(TEXTS)],
                                "UTF-8", NULL, &size, NULL);
        assert_usual_curve(bytes, size, true);
        g_free(bytes);
    }
}

TEST(a_row_at_zero_hertz_sets_the_level_there)
{
    Curve curve;
    Target target;
    assert_true(parse_curve("500,0\n0,-6\n100,0\n", &curve));
    assert_true(target_of_curve(&curve, 8000, &target, &error));
    assert_near(cabs(target_response(&target, 0)), 0.5012, 1e-4);
    target_free(&target);
    curve_free(&curve);
}

TEST(what_is_wrong_or_ambiguous_in_a_curve_is_told_with_its_line)
{
    static const Mistake MISTAKES[] = {
        {"", "empty"},
        {"Hz,dB\n", "line 1: \"Hz,dB\" is not a row"},
        {"Hz,dB\n100,1\n", "line 2: a curve needs two"},
        {"100,1\n200,2\n\n3OO,3\n400,4\n", "line 4: \"3OO,3\" is not a row"},
        {"Hz,dB\n1OO,1\n200,2\n300,3\n", "line 2"},
        {"Hz,dB\nn/a,1\n200,2\n300,3\n", "line 2"},
        {";1\n200;2\n300;3\n", "line 1"},
        {"100,1\n#DIV/0!,2\n300,3\n", "line 2"},
        {"100,one\n200,2\n300,3\n", "line 1"},
        {"100,1\n200\n300,3\n", "line 2"},
        {"100 1\n200 nan\n300 3\n", "line 2"},
        {"100,1\n200,2\n300,inf\n", "line 3"},
        {"100,1\n200,2\nTake two\n300,3\n", "line 3"},
        {"100,1\n200,2,5\n300,3\n", "line 2: \"200,2,5\" has 3 numbers"},
        {"100,1,5\n200,2,5\n300,3,0\n", "line 1: it is not clear"},
        {"100,0,1,5\n200,0,2,5\n", "line 1: it is not clear"},
        {"Hz,dB\n100,1,5\n200,2,5\n", "line 2: \"100,1,5\" has more cells"},
        {"500;1\n1,000;2\n2,000;3\n", "line 2: \"1,000;2\" is ambiguous"},
        {"500;1,5\n1.000;2,5\n", "line 2: \"1.000;2,5\" is ambiguous"},
        {"100,1\n200,2\n100,3\n", "line 3: 100 Hz has another level on line 1"},
        {"100,1\n-200,2\n", "line 2: the frequency -200"},
        {"3,100\n6,1000\n", "line 2: 1000 dB is above"},
        {"Hz,linear\n100,1\n200,-1\n", "line 3: a linear value"},
        {"Hz,phase\n100,1\n200,2\n", "line 1: a curve needs a column"},
    };
    for (size_t i = 0; i < COUNT_OF(MISTAKES); i++) {
        Curve curve;
        if (parse_curve(MISTAKES[i].text, &curve)) {
            fail_msg("accepted:\n%s", MISTAKES[i].text);
        }
        assert_contains(error.message, MISTAKES[i].complaint);
    }
}

static bool parse_model(const char *text, AnalogModel *model)
{
    return model_parse((const uint8_t *)text, strlen(text), model, &error);
}

TEST(every_form_of_a_model_gives_the_same_system)
{
    static const char *const TEXTS[] = {
        "{\"coefficients\": {\"num\": [0, 3, 6], \"den\": [1, 2, 5]}}",
        "{\"roots\": {\"zeros\": [-2], \"poles\": [[-1, 2]], \"gain\": 3}}",
        "{\"state_space\": {\"a\": [[0, 1], [-5, -2]], \"b\": [0, 1], \"c\": [6, 3]}}",
        "{\"state_space\": {\"a\": [[0,1],[-5,-2]], \"b\": [[0],[1]], \"c\": [[6,3]], \"d\": [0]}}",
    };
    AnalogModel models[COUNT_OF(TEXTS) + 2];
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        assert_true(parse_model(TEXTS[i], &models[i]));
    }
    assert_true(model_of_coefficients("[6 12]", "2, 4e0,10", &models[COUNT_OF(TEXTS)], &error));
    assert_true(model_of_roots("-2", "-1-2j,-1+2i", 3, &models[COUNT_OF(TEXTS) + 1], &error));
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        assert_below(
            cabs(analog_response(&models[i].system, 0.5 / M_PI) - (6 + 3 * J) / (4 + 2 * J)),
            1e-12);
    }
}

TEST(a_wrong_model_is_told_with_its_line_and_key)
{
    static const Mistake MISTAKES[] = {
        {"{\"format\": 2}", "format"},
        {"{}", "exactly one"},
        {"{\n\"coefficients\": {\"num\": [1], \"den\": [0]}}", "line 2, coefficients"},
        {"{\"state_space\": {\"a\": [[0, 1],\n[2]], \"b\": [0, 1], \"c\": [1, 0]}}", "line 2"},
        {"{\"state_space\": {\"a\": [[-1]], \"b\": [0], \"c\": [1]}}", "does not reach"},
        {"{\"pickup\": {\"coil_henry\": 2}}", "coil_kohm"},
    };
    AnalogModel model;
    for (size_t i = 0; i < COUNT_OF(MISTAKES); i++) {
        assert_false(parse_model(MISTAKES[i].text, &model));
        assert_contains(error.message, MISTAKES[i].complaint);
    }
    assert_false(model_of_coefficients("1,,2", "1", &model, &error));
    assert_false(model_of_coefficients("1", "1,2x", &model, &error));
    assert_contains(error.message, "\"2x\" is not a number");
}

static Patch *parse_preset(const char *text)
{
    return preset_parse((const uint8_t *)text, strlen(text), &error);
}

TEST(a_tone_filter_survives_saving_and_an_unstable_one_is_refused)
{
    ZeroPole filter = {.gain = 0.3};
    roots_add(&filter.poles, 0.9 + 0.3 * J);
    roots_add(&filter.zeros, -1);
    roots_add(&filter.zeros, -0.5 + 1e-12 * J);
    roots_add(&filter.zeros, 1.7);
    const ToneShape shape = shape_of_digital(&filter, 44100);
    Patch *patch = patch_create();
    patch->tone = shape_to_tone(&shape);
    char *text = preset_format(patch);
    Patch *again = parse_preset(text);
    assert_non_null(again);
    assert_memory_equal(&again->tone, &patch->tone, sizeof patch->tone);
    const ToneShape stored = shape_of_tone(&again->tone);
    assert_near(shape_level_db(&stored, 11025), 20 * log10(cabs(digital_response(&filter, M_PI_2))),
                1e-5);
    free(text);
    patch_destroy(patch);
    patch_destroy(again);

    assert_null(
        parse_preset("{\"tone\": {\"poles\": [\n{\"frequency\": 100, \"bandwidth\": -5}]}}"));
    assert_contains(error.message, "line 2, tone.poles[1].bandwidth");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_curve_is_read_however_it_was_written),
        cmocka_unit_test(a_phase_column_is_read_in_every_encoding),
        cmocka_unit_test(a_row_at_zero_hertz_sets_the_level_there),
        cmocka_unit_test(what_is_wrong_or_ambiguous_in_a_curve_is_told_with_its_line),
        cmocka_unit_test(every_form_of_a_model_gives_the_same_system),
        cmocka_unit_test(a_wrong_model_is_told_with_its_line_and_key),
        cmocka_unit_test(a_tone_filter_survives_saving_and_an_unstable_one_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
