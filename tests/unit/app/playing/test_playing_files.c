/* Controller profiles, learned mappings, Scala files and set lists. */
#include <glib.h>

#include "app/formats/midi/scala_file.h"
#include "app/formats/player/learned_file.h"
#include "app/formats/player/profile_file.h"
#include "app/formats/player/set_list_file.h"
#include "tests/support/playing.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static Profile loaded(const char *name)
{
    scratch_use_as_home();
    Profile profile;
    Error error;
    if (!profile_load(name, &profile, &error) || !profile_load_learned(&profile, &error)) {
        fail_msg("%s", error.message);
    }
    return profile;
}

TEST(the_factory_profiles_have_their_devices_ranges_and_swallow_no_note_or_standard_cc)
{
    const struct {
        const char *name;
        ProfileMode mode;
        double bend_range;
    } profiles[] = {
        {"keyboard", PROFILE_KEYBOARD, 2},    {"one-channel-guitar", PROFILE_KEYBOARD, 2},
        {"guitar", PROFILE_GUITAR, 12},       {"roland-gk", PROFILE_GUITAR, 12},
        {"roland-gr-20", PROFILE_GUITAR, 24}, {"tripleplay", PROFILE_GUITAR, 12},
        {"jamstik", PROFILE_GUITAR, 12},      {"mpe", PROFILE_MPE, 48},
        {"jamstik-mpe", PROFILE_MPE, 48}};
    for (size_t i = 0; i < COUNT_OF(profiles); i++) {
        const Profile profile = loaded(profiles[i].name);
        assert_int_equal(profile.mode, profiles[i].mode);
        assert_near(profile.bend_range, profiles[i].bend_range, 0);
        assert_non_null(profile_mapping_of(&profile, PARAM_PLAY_PALM_MUTE));
        for (size_t index = 0; index < profile.mapping_count; index++) {
            const Control control = profile.mappings[index].control;
            assert_true(control.kind == CONTROL_CC && control.number >= 102);
        }
    }
    const Profile tripleplay = loaded("TriplePlay");
    assert_true(profile_ignores(&tripleplay, 8, 61) && !profile_ignores(&tripleplay, 1, 61));
}

TEST(the_key_switch_profile_mutes_while_c1_is_down)
{
    const Profile profile = loaded("keyswitch");
    Rig rig = rig_with_profile(&profile, "");
    rig_note(&rig, 0, 24, 100, 0.7);
    rig_note(&rig, 0.01, 60, 100, 0);
    assert_gone(&rig, 0.4, 60);
    rig_note(&rig, 0.8, 60, 100, 0);
    assert_sounds(&rig, 1.2, 60);
    rig_destroy(&rig);
}

TEST(a_users_profile_builds_on_a_factory_one_however_it_was_saved)
{
    const char *text = "{\r\n\"based_on\": \"guitar\", \"bend_range\": \"24,5\",\r\n"
                       "\"open_notes\": [\"B1\", \"E2\", \"A2\", \"D3\", \"F#3\", \"Bb3\", 64],\r\n"
                       "\"mappings\": [{\"control\": \"CC 102\", \"parameter\": "
                       "\"body.mode.2.frequency\", \"from\": 90, \"to\": \"1.2 kHz\"}]}";
    gsize size = 0;
    g_autofree char *wide = g_convert(text, -1, "UTF-16", "UTF-8", NULL, &size, NULL);
    scratch_write_bytes("config/soundhole/controllers/seven.json", wide, size);
    const Profile profile = loaded("seven");
    assert_int_equal(profile.mode, PROFILE_GUITAR);
    assert_int_equal(profile.string_count, 7);
    assert_memory_equal(profile.open_notes, ((int[]){64, 58, 54, 50, 45, 40, 35}), 7 * sizeof(int));
    assert_near(profile.bend_range, 24.5, 0);
    assert_null(profile_mapping_of(&profile, PARAM_PLAY_PALM_MUTE));
    assert_near(profile_mapping_of(&profile, param_of_mode(1, MODE_FREQUENCY))->to, 1200, 0);
}

TEST(a_mistake_in_a_profile_is_reported_with_its_line_and_key)
{
    const char *cases[][3] = {
        {"{\n\"bend_rang\": 2}", "line 2", "bend_range"},
        {"{\n\n\"strings\": 9}", "line 3, strings", "4 to 8"},
        {"{\"mode\": \"guitar\",\n\"base_channel\": 12}", "line 2, base_channel", "1 to 11"},
        {"{\"based_on\": \"../presets/init\"}", "line 1, based_on", "factory profile"},
        {"{\"mappings\": [\n{\"control\": \"cc6\", \"parameter\": \"room.mix\"}]}",
         "line 2, mappings[1].control", "cannot be mapped"},
        {"{\"mappings\": [{\"control\": \"cc2\",\n\"parameter\": \"room.mx\"}]}", "line 2",
         "room.mix"},
        {"{\"format\": 2, \"novelty\": 1}", "format", "newer"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Profile profile;
        Error error;
        assert_false(profile_load(scratch_write("bad.json", cases[i][0]), &profile, &error));
        assert_contains(error.message, "bad.json");
        assert_contains(error.message, cases[i][1]);
        assert_contains(error.message, cases[i][2]);
    }
}

TEST(what_is_learned_or_unmapped_is_remembered_for_that_profile_alone)
{
    const Profile before = loaded("roland-gk");
    Profile profile = before;
    const ParamId notch = param_of_notch(2, NOTCH_FREQUENCY);
    assert_true(profile_learn(&profile, mapping_for((Control){CONTROL_CC, 11}, notch, 0)));
    assert_true(
        profile_learn(&profile, mapping_for((Control){CONTROL_CC, 4}, PARAM_PLAY_PALM_MUTE, 0)));
    profile_forget(&profile, PARAM_STRING_AGE);
    Error error;
    assert_true(profile_save_learned(&before, &profile, &error));
    assert_true(
        g_file_test(scratch_path("config/soundhole/mappings/roland-gk.json"), G_FILE_TEST_EXISTS));

    for (int round = 0; round < 2; round++) {
        const Profile again = loaded("roland-gk");
        assert_int_equal(again.mapping_count, profile.mapping_count);
        assert_int_equal(profile_mapping_of(&again, notch)->control.number, 11);
        assert_int_equal(profile_mapping_of(&again, PARAM_PLAY_PALM_MUTE)->control.number, 4);
        assert_null(profile_mapping_of(&again, PARAM_STRING_AGE));
        assert_true(profile_save_learned(&before, &again, &error));
    }
    const Profile other = loaded("guitar");
    assert_null(profile_mapping_of(&other, notch));
}

static Tuning tuned(const char *scale, const char *keymap)
{
    Tuning tuning;
    Error error;
    if (!scala_parse(scale, keymap, &tuning, &error)) {
        fail_msg("%s", error.message);
    }
    return tuning;
}

#define assert_hz(tuning, key, hz) assert_near(pitch_to_hz((tuning).pitches[key]) / (hz), 1, 1e-6)

static const double MIDDLE_C_HZ = 261.6255653;
static const char PENTATONIC[] =
    "! p.scl\nJust, 5 notes\n 5\n!\n9/8 tone\n 5 / 4\n701,955\n\n884.35871 cents\n2\n";

TEST(a_scale_of_ratios_and_cents_repeats_from_middle_c)
{
    const Tuning tuning = tuned(PENTATONIC, NULL);
    const double ratios[] = {5.0 / 6, 1, 9.0 / 8, 5.0 / 4, 3.0 / 2, 5.0 / 3, 2, 9.0 / 4};
    for (size_t i = 0; i < COUNT_OF(ratios); i++) {
        assert_hz(tuning, 59 + i, MIDDLE_C_HZ * ratios[i]);
    }
}

TEST(a_keyboard_mapping_places_skips_and_leaves_keys)
{
    const Tuning tuning =
        tuned(PENTATONIC, "12\n36\n96\n60\n69\n440,0\n5\n0\nx\n1\nx\n2\nX\nx\n3\nx\n4\n");
    assert_hz(tuning, 69, 440);
    assert_hz(tuning, 60, 264);
    assert_hz(tuning, 55, 198);
    assert_hz(tuning, 76, 660);
    assert_true(isnan(tuning.pitches[61]) && isnan(tuning.pitches[71]));
    assert_near(tuning.pitches[35], 35, 0);
}

TEST(a_mistake_in_a_scala_file_is_reported_with_its_line)
{
    const char *cases[][3] = {
        {"", NULL, "line 1: the file ends"},
        {"x\n3\n100.0\n2/1\n", NULL, "line 5: the file ends before its note 3 of 3"},
        {"x\n1\n3/0\n", NULL, "line 3, note 1"},
        {"x\n1\n-3/-2\n", NULL, "line 3, note 1"},
        {"x\n1\n1,200.0\n", NULL, "line 3, note 1"},
        {"x\n99999999999\n", NULL, "line 2, number of notes"},
        {NULL, "0\n0\n127\n60\n69\n0\n0\n", "line 6, reference frequency"},
        {NULL, "2\n0\n127\n60\n69\n440\n0\nx\nx\n", "maps no key"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Tuning tuning;
        Error error;
        assert_false(scala_parse(cases[i][0], cases[i][1], &tuning, &error));
        assert_contains(error.message, cases[i][2]);
    }
}

static Tuning published(const char *scale, const char *keymap)
{
    const char *folder = test_data("formats/scala");
    g_autofree char *scale_path = scale ? g_build_filename(folder, scale, NULL) : NULL;
    g_autofree char *keymap_path = keymap ? g_build_filename(folder, keymap, NULL) : NULL;
    Tuning tuning;
    Error error;
    if (!scala_load(scale_path, keymap_path, &tuning, &error)) {
        fail_msg("%s", error.message);
    }
    return tuning;
}

TEST(the_published_scala_files_give_their_pitches)
{
    g_autoptr(GDir) folder = g_dir_open(test_data("formats/scala"), 0, NULL);
    for (const char *name; (name = g_dir_read_name(folder));) {
        if (g_str_has_suffix(name, ".scl")) {
            assert_hz(published(name, NULL), 60, MIDDLE_C_HZ);
        } else if (g_str_has_suffix(name, ".kbm")) {
            assert_true(isfinite(published("zeus22.scl", name).pitches[69 - 12]) ||
                        strstr(name, "from-59"));
        }
    }
    assert_hz(published("12-intune-nodesc.scl", "empty-note69-dosle.kbm"), 81, 904);
    assert_hz(published("31edo_dos_lineends.scl", "31edo_meantone.kbm"), 64,
              440 * exp2(-13 / 31.0));
    assert_hz(published("ED3-17.scl", NULL), 77, 3 * MIDDLE_C_HZ);
    assert_hz(published("carlos-alpha.scl", NULL), 50, MIDDLE_C_HZ * exp2(-780 / 1200.0));
    assert_hz(published("6-exact.scl", "mapping-note54-to-259-6.kbm"), 61, 259.6 * 7 / 3);
    assert_hz(published(NULL, "mapping-n60-fifths.kbm"), 63, 500 * exp2(7 / 12.0));
    assert_hz(published(NULL, "mapping-whitekeys-from-59-a440.kbm"), 68, 440 * exp2(-1 / 12.0));
}

TEST(a_set_list_names_presets_and_files_beside_it)
{
    scratch_use_as_home();
    scratch_write("gig/my sound.json", "{\"parameters\": {\"string.decay\": 7}}");
    SetList set;
    Error error;
    assert_true(set_list_load(
        scratch_write("gig/set.txt", "\xef\xbb\xbf# Friday\r\ninit\r\n\r\n my sound.json \r\n"),
        &set, &error));
    assert_int_equal(set.count, 2);
    assert_near(set.presets[1]->patch->values.at[PARAM_STRING_DECAY], 7, 0);
    set_list_release(&set);
    assert_false(set_list_load(scratch_write("gig/set.txt", "init\nimit\n"), &set, &error));
    assert_contains(error.message, "set.txt: line 2: there is no preset \"imit\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            the_factory_profiles_have_their_devices_ranges_and_swallow_no_note_or_standard_cc),
        cmocka_unit_test(the_key_switch_profile_mutes_while_c1_is_down),
        cmocka_unit_test(a_users_profile_builds_on_a_factory_one_however_it_was_saved),
        cmocka_unit_test(a_mistake_in_a_profile_is_reported_with_its_line_and_key),
        cmocka_unit_test(what_is_learned_or_unmapped_is_remembered_for_that_profile_alone),
        cmocka_unit_test(a_scale_of_ratios_and_cents_repeats_from_middle_c),
        cmocka_unit_test(a_keyboard_mapping_places_skips_and_leaves_keys),
        cmocka_unit_test(a_mistake_in_a_scala_file_is_reported_with_its_line),
        cmocka_unit_test(the_published_scala_files_give_their_pitches),
        cmocka_unit_test(a_set_list_names_presets_and_files_beside_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
