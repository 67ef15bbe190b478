/* Presets, and with them the text and JSON readers that all hand-edited files share. */
#include <glib.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

#include "app/formats/common/text_file.h"
#include "app/formats/presets/preset_file.h"
#include "app/formats/presets/preset_library.h"
#include "engine/base/random.h"
#include "engine/patch/param_text.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

static const char FORMAT_1[] = SOUNDHOLE_SOURCE "/tests/fixtures/format-1.json";

static Error error;

static Patch *expect(Patch *patch)
{
    if (!patch) {
        fail_msg("%s", error.message);
        abort(); /* Not reached, which cmocka does not declare. */
    }
    return patch;
}

static Patch *parse_bytes(const char *bytes, size_t size)
{
    return expect(preset_parse((const uint8_t *)bytes, size, &error));
}

static Patch *parse(const char *text)
{
    return parse_bytes(text, strlen(text));
}

static Patch *load(const char *name_or_file)
{
    return expect(preset_load(name_or_file, &error));
}

static void assert_refused(const char *text, const char *place, const char *cause)
{
    assert_null(preset_parse((const uint8_t *)text, strlen(text), &error));
    assert_contains(error.message, place);
    assert_contains(error.message, cause);
}

TEST(a_preset_of_the_first_format_keeps_its_meaning)
{
    Patch *patch = load(FORMAT_1);
    const double *at = patch->values.at;
    assert_string_equal(patch->name, "Vihuela de mano \u00f1");
    assert_near(at[PARAM_STRING_DECAY], 2.5, 0);
    assert_near(at[PARAM_PHASER_TYPE], 2, 0);
    assert_near(at[PARAM_PHASER_STAGES], 3, 0);
    assert_near(at[PARAM_BODY_MODES], 2, 0);
    assert_near(at[param_of_mode(1, MODE_BANDWIDTH)], 12.5, 0);
    assert_near(at[param_of_notch(0, NOTCH_WIDTH)], 80, 0);
    assert_near(at[param_of_pipe(0, PIPE_HARMONICS)], 1, 0);
    assert_near(patch->table.noise.bands[1].t60_s, 0.02, 0);
    assert_int_equal(patch->morph_table.sampled.length, 3);
    assert_near(patch->morph_table.sampled.rate_hz, 44100, 0);
    assert_near(patch->morph_table.sampled.samples[1], -0.5, 0);
    assert_near(patch->tone.poles.at[0].bandwidth_hz, 1800, 0);
    assert_near(patch->fitted.notes[0].law.decay_oct, 0.5, 0);
    assert_near(patch->fitted.notes[0].partials[1].level_db, -12, 0);
    patch_destroy(patch);
}

TEST(any_patch_survives_a_round_trip_exactly)
{
    Random random = {7};
    for (int trial = 0; trial < 8; trial++) {
        Patch *patch = load(FORMAT_1);
        params_reset(&patch->values);
        for (ParamId id = 0; id < PARAM_COUNT; id++) {
            if (id != PARAM_MASTER_VOLUME && random_unit(&random) < trial * trial / 49.0) {
                patch->values.at[id] = param_from_position(id, random_unit(&random)) + 0.0;
            }
        }
        g_strlcpy(patch->credit, "\"<\\> // \u30ae\u30bf\u30fc,]\n", sizeof patch->credit);
        g_autofree char *text = preset_format(patch);
        Patch *again = parse(text);
        assert_memory_equal(&again->values, &patch->values, sizeof patch->values);
        assert_near(again->tone.gain_db, -3, 0);
        assert_near(again->fitted.notes[0].pitch, 57.1, 0);
        assert_string_equal(again->credit, patch->credit);
        assert_memory_equal(&again->table.noise, &patch->table.noise, sizeof patch->table.noise);
        assert_memory_equal(again->morph_table.sampled.samples, patch->morph_table.sampled.samples,
                            3 * sizeof(double));
        patch_destroy(patch);
        patch_destroy(again);
    }
}

TEST(encodings_and_line_ends_make_no_difference)
{
    static const char *const encodings[] = {"UTF-8",    "UTF-16LE", "UTF-16BE",
                                            "UTF-32LE", "UTF-32BE", "WINDOWS-1252"};
    static const char *const line_ends[] = {"\n", "\r\n", "\r", "\r\r\n"};
    for (size_t i = 0; i < 2 * COUNT_OF(encodings) - 1; i++) {
        const char *end = line_ends[i % COUNT_OF(line_ends)];
        g_autofree char *text = g_strdup_printf("%s{%s\"name\": \"Caf\u00e9 \u20ac\"%s}%s",
                                                i % 2 ? "\ufeff" : "", end, end, end);
        size_t size = 0;
        g_autofree char *bytes = g_convert(text, -1, encodings[i / 2], "UTF-8", NULL, &size, NULL);
        g_autofree char *decoded = text_decode((uint8_t *)bytes, size, &error);
        assert_non_null(decoded);
        assert_string_equal(decoded, "{\n\"name\": \"Caf\u00e9 \u20ac\"\n}\n");
        Patch *patch = parse_bytes(bytes, size);
        assert_string_equal(patch->name, "Caf\u00e9 \u20ac");
        patch_destroy(patch);
    }
    assert_null(text_decode((const uint8_t *)"RIFF\1\0\0\0WAVEfmt ", 16, &error));
    assert_contains(error.message, "not a text file");
}

TEST(a_decimal_comma_locale_makes_no_difference)
{
    const char *source =
        scratch_write("comma", "LC_NUMERIC\ndecimal_point \",\"\n"
                               "thousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n");
    process_run(ARGV("localedef", "--force", "-i", source, scratch_path("xx_XX")));
    Patch *patch = load(FORMAT_1);
    g_autofree char *expected = preset_format(patch);
    patch_destroy(patch);
    setenv("LOCPATH", scratch_path(""), true);
    if (!setlocale(LC_NUMERIC, "xx_XX")) {
        print_message("no locale could be made; it needs the package locales\n");
        skip();
    }
    assert_string_equal(localeconv()->decimal_point, ",");
    patch = load(FORMAT_1);
    g_autofree char *written = preset_format(patch);
    char shown[PARAM_TEXT_SIZE];
    param_format(PARAM_STRING_DECAY, patch->values.at[PARAM_STRING_DECAY], shown);
    setlocale(LC_NUMERIC, "C");
    assert_string_equal(written, expected);
    assert_string_equal(shown, "2.5 s");
    patch_destroy(patch);
}

TEST(comments_units_and_trailing_commas_are_let_pass)
{
    Patch *patch = parse("// mine\n{ /* \" */ \"name\": \"a // b\", \"parameters\": {\n"
                         "\"string.decay\": \"2,5 s\", # long\n \"body.mode.1.mute\": true,},}");
    assert_string_equal(patch->name, "a // b");
    assert_near(patch->values.at[PARAM_STRING_DECAY], 2.5, 0);
    assert_near(patch->values.at[PARAM_BODY_MODES], 1, 0);
    patch_destroy(patch);
}

TEST(a_mistake_is_reported_with_its_line_and_key)
{
    assert_refused("{\"parameters\": {\n\"voices\": 4,\n\"room.mix\": 7}}",
                   "line 3, parameters.room.mix", "0 to 1");
    assert_refused("{\"parameters\": {\r\n/* \r\n */ \"string.decy\": 4}}", "line 3",
                   "nearest is string.decay");
    assert_refused("{\"name\": \"]\\\"{\",\n\"body.mode\": [\n{\"pan\": 0, \"mute\": true},\n"
                   "{\"pan\": 0,\n\"mute\": null}]}",
                   "line 5, body.mode[2].mute", "off or on");
    assert_refused("{\"table\": {\"noise\": [\n{\"frequency\": 100, \"level\": 0}]}}",
                   "line 2, table.noise[1].decay", "missing");
    assert_refused("{\"parameters\": {\n\"room.mix\": 0,5}}", "line 2, near the key \"room.mix\"",
                   "decimal point");
    assert_refused("{\"name\": \"a\",\n\"name\": \"b\"}", "line 2", "duplicate");
    assert_refused("{\n\n\"paramters\": {}}", "line 3", "nearest is \"parameters\"");
    assert_refused("{\"room.mix\": 1}", "line 1, room.mix", "inside \"parameters\"");
    assert_refused("{\"table\": {\"sampled\": {\"rate\": 48000,\n\"samples\": \"AA!AAA==\"}}}",
                   "line 2, table.sampled.samples", "damaged");
    assert_refused("{\"table\": {\"sampled\": {\"rate\": 48000, \"samples\": \"AADAfw==\"}}}",
                   "sample 1", "damaged");
    assert_refused("[1]", "line 1", "not a preset");
    assert_refused(" \n", "", "empty");
}

TEST(size_and_nesting_are_limited)
{
    g_autofree char *deep = g_strnfill(100000, '[');
    assert_refused(deep, "line 1", "32 deep");
    const char *large = scratch_write("large.json", "");
    assert_int_equal(truncate(large, MAX_PRESET_BYTES + 1), 0);
    assert_null(preset_read(large, &error));
    assert_contains(error.message, "large.json: it is larger than the limit of 64 MiB");
    assert_null(text_file_read("/dev/zero", MEBIBYTE, &error));
    assert_contains(error.message, "limit of 1 MiB");
}

TEST(a_newer_format_is_refused_and_left_untouched)
{
    const char *text = "{\"hologram\": {}, \"format\": 3}";
    const char *path = scratch_write("future.json", text);
    assert_null(preset_read(path, &error));
    assert_contains(error.message, "newer version");
    Patch *patch = patch_create();
    assert_false(preset_write(patch, path, &error));
    g_autofree char *after = read_whole_file(path, NULL);
    assert_string_equal(after, text);
    patch_destroy(patch);
}

TEST(a_factory_preset_is_never_overwritten)
{
    const char *path = scratch_write("factory/presets/stock.json", "{}");
    assert_int_equal(symlink(path, scratch_path("link.json")), 0);
    setenv("SOUNDHOLE_ASSETS", scratch_path("factory"), true);
    Patch *patch = patch_create();
    assert_false(preset_write(patch, path, &error));
    assert_false(preset_write(patch, scratch_path("link.json"), &error));
    assert_contains(error.message, "factory preset");
    assert_null(preset_user_path("Stock", &error));
    unsetenv("SOUNDHOLE_ASSETS");
    g_autofree char *after = read_whole_file(path, NULL);
    assert_string_equal(after, "{}");
    patch_destroy(patch);
}

TEST(a_users_preset_is_found_by_any_name)
{
    scratch_use_as_home();
    Patch *patch = patch_create();
    patch->values.at[PARAM_VOICES] = 7;
    g_autofree char *path = preset_user_path("../\u00c9tude", &error);
    assert_string_equal(path, scratch_path("data/soundhole/presets/_.-\u00c9tude.json"));
    assert_true(preset_write(patch, path, &error));
    patch_destroy(patch);
    patch = load("_.-\u00e9TUDE");
    assert_near(patch->values.at[PARAM_VOICES], 7, 0);
    patch_destroy(patch);
    assert_null(preset_load("inti", &error));
    assert_contains(error.message, "nearest is \"init\"");
}

TEST(init_is_the_parameter_tables_defaults_and_the_default_preset_exists)
{
    Patch *blank = patch_create();
    Patch *init = load("init");
    blank->values.at[PARAM_STIFFNESS_RANGE] = STIFFNESS_WIDE; /* Old files must not get it. */
    assert_memory_equal(&init->values, &blank->values, sizeof blank->values);
    assert_true(body_table_is_empty(&init->table));
    patch_destroy(blank);
    patch_destroy(init);
    patch_destroy(load(NULL));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_preset_of_the_first_format_keeps_its_meaning),
        cmocka_unit_test(any_patch_survives_a_round_trip_exactly),
        cmocka_unit_test(encodings_and_line_ends_make_no_difference),
        cmocka_unit_test(a_decimal_comma_locale_makes_no_difference),
        cmocka_unit_test(comments_units_and_trailing_commas_are_let_pass),
        cmocka_unit_test(a_mistake_is_reported_with_its_line_and_key),
        cmocka_unit_test(size_and_nesting_are_limited),
        cmocka_unit_test(a_newer_format_is_refused_and_left_untouched),
        cmocka_unit_test(a_factory_preset_is_never_overwritten),
        cmocka_unit_test(a_users_preset_is_found_by_any_name),
        cmocka_unit_test(init_is_the_parameter_tables_defaults_and_the_default_preset_exists),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
