/* What the player has set up: how it is kept, and how much of it reaches `render`. */
#include <glib.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "app/formats/player/learned_file.h"
#include "app/formats/player/player_file.h"
#include "app/formats/player/profile_file.h"
#include "app/formats/player/set_list_file.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

/* CC 20 at its top, and a short E4. */
static const char SONG[] = "MThd\0\0\0\6\0\0\0\1\0\x64MTrk\0\0\0\x10"
                           "\0\xb0\x14\x7f\0\x90\x40\x64\x20\x80\x40\0\0\xff\x2f\0";

static const char LEARNED[] = "config/soundhole/mappings/keyboard.json";
static const char PLAYER[] = "config/soundhole/player.json";

#define RENDER(name, ...)                                                                          \
    run_soundhole("render", scratch_write_bytes("song.mid", SONG, sizeof SONG - 1), "-o",          \
                  scratch_path(name), __VA_ARGS__)

static Profile recalled(void)
{
    scratch_use_as_home();
    Profile profile;
    Error error;
    if (!profile_load("keyboard", &profile, &error) || !profile_load_learned(&profile, &error)) {
        fail_msg("%s", error.message);
    }
    return profile;
}

static bool learn_and_save(Profile *profile, int cc, TargetId target)
{
    const Profile before = *profile;
    return profile_learn(profile, mapping_for((Control){CONTROL_CC, cc}, target, 0)) &&
           profile_save_learned(&before, profile, &(Error){""});
}

static int forget_all(G_GNUC_UNUSED void **state)
{
    unlink(scratch_path(LEARNED));
    unlink(scratch_path(PLAYER));
    return 0;
}

TEST(instances_that_learn_at_the_same_time_keep_each_others_mappings)
{
    enum {
        INSTANCES = 3,
        EACH = 6
    };
    Profile profile = recalled();
    for (int instance = 0; instance < INSTANCES; instance++) {
        if (fork() == 0) {
            bool is_saved = true;
            for (int mode = instance * EACH; mode < (instance + 1) * EACH; mode++) {
                is_saved &= learn_and_save(&profile, 40 + mode, param_of_mode(mode, MODE_PAN));
            }
            _exit(!is_saved);
        }
    }
    for (int status = 0; wait(&status) > 0;) {
        assert_int_equal(status, 0);
    }
    assert_true(learn_and_save(&profile, 40, target_of_action(ACTION_NEXT)));
    const Profile all = recalled();
    assert_int_equal(all.mapping_count, profile.mapping_count + INSTANCES * EACH - 1);
    assert_null(profile_mapping_of(&all, param_of_mode(0, MODE_PAN)));
}

TEST(an_edited_and_a_removed_mapping_of_the_profile_come_back_so)
{
    const Profile before = recalled();
    Profile profile = before;
    profile_adopt(&profile, 0);
    profile.mappings[0].to = 0.5;
    profile.mappings[0].response = RESPONSE_FAST;
    profile_remove(&profile, 1);
    assert_true(profile_save_learned(&before, &profile, &(Error){""}));
    const Profile again = recalled();
    assert_int_equal(again.mapping_count, before.mapping_count - 1);
    assert_true(mappings_are_equal(profile_mapping_of(&again, before.mappings[0].param),
                                   &profile.mappings[0]));
    assert_null(profile_mapping_of(&again, before.mappings[1].param));
}

static bool change(const Remembered *from, const Remembered *to)
{
    json_t *before = remembered_describe(from);
    json_t *after = remembered_describe(to);
    const bool is_saved = player_file_change(before, after, &(Error){""});
    json_decref(before);
    json_decref(after);
    return is_saved;
}

TEST(settings_survive_kills_in_mid_save_and_another_instances_changes)
{
    scratch_use_as_home();
    const Remembered nothing = remembered_nothing();
    Remembered own = nothing;
    own.profile = "guitar";
    assert_true(change(&nothing, &own));
    for (int round = 0; round < 12; round++) {
        const pid_t other = fork();
        if (other == 0) {
            for (Remembered theirs = nothing; change(&nothing, &theirs);) {
                theirs.entry = theirs.entry % MAX_SET_LIST + 1;
            }
            _exit(1);
        }
        g_usleep(1000 + 700 * round);
        own.values[PARAM_MASTER_VOLUME] = -round;
        const bool is_saved = change(&nothing, &own);
        g_usleep(300 * round);
        kill(other, SIGKILL);
        waitpid(other, NULL, 0);
        Remembered found;
        assert_true(is_saved && player_file_load(&found, &(Error){""}));
        assert_string_equal(found.profile, "guitar");
        assert_near(found.values[PARAM_MASTER_VOLUME], -round, 0);
        remembered_free(&found);
    }
}

TEST(a_damaged_file_is_set_aside_and_a_newer_one_is_left_alone)
{
    static const char *const damaged[] = {"", "{\"mappings\": [{\"control\": \"cc2", "[1]",
                                          "{\"mappings\": 3, \"sound\": 3}"};
    for (size_t index = 0; index < COUNT_OF(damaged); index++) {
        scratch_write(LEARNED, damaged[index]);
        const Outcome *outcome = RENDER("a.wav", "--preset", "init");
        assert_status(outcome, 0);
        assert_contains(outcome->err, "is set aside as keyboard.json");

        Remembered remembered;
        Error warning;
        scratch_write(PLAYER, damaged[index]);
        assert_false(player_file_load(&remembered, &warning));
        g_autofree char *aside = g_build_filename(scratch_path("config/soundhole"),
                                                  strrchr(warning.message, ' ') + 1, NULL);
        g_autofree char *kept = read_whole_file(aside, NULL);
        assert_string_equal(kept, damaged[index]);
        assert_true(player_file_load(&remembered, &warning));
    }
    scratch_write(PLAYER, "{\"format\": 9}");
    Remembered remembered = remembered_nothing();
    assert_false(player_file_load(&remembered, &(Error){""}) || change(&remembered, &remembered));
    g_autofree char *kept = read_whole_file(scratch_path(PLAYER), NULL);
    assert_string_equal(kept, "{\"format\": 9}");
}

TEST(render_takes_nothing_that_is_remembered_but_learned_mappings_and_names_those_that_act)
{
    assert_status(RENDER("plain.wav", "--preset", "init"), 0);
    scratch_write(
        PLAYER,
        "{\"controller\": \"mpe\", \"parameters\": {\"master.volume\": -9, \"tuning.capo\": 2},"
        " \"controllers\": {\"keyboard\": {\"velocity_curve\": 3}}}");
    scratch_write(LEARNED, "{\"mappings\": [{\"control\": \"cc20\", \"parameter\": \"room.mix\"},"
                           " {\"control\": \"cc21\", \"parameter\": \"body.size\"}]}");
    const Outcome *outcome = RENDER("learned.wav", "--preset", "init");
    assert_contains(outcome->err, "cc20 to room.mix");
    assert_null(strstr(outcome->err, "cc21"));
    assert_false(scratch_are_same("plain.wav", "learned.wav"));
    assert_string_equal(RENDER("ignored.wav", "--preset", "init", "--ignore-learned")->err, "");
    assert_true(scratch_are_same("plain.wav", "ignored.wav"));
}

TEST(volume_and_sensitivities_are_options)
{
    assert_status(RENDER("flag.wav", "--preset", "init", "--volume", "-6"), 0);
    assert_status(RENDER("set.wav", "--preset", "init", "--set", "master.volume=-6"), 0);
    assert_status(RENDER("plain.wav", "--preset", "init"), 0);
    assert_true(scratch_are_same("flag.wav", "set.wav") &&
                !scratch_are_same("flag.wav", "plain.wav"));
    assert_status(RENDER("loud.wav", "--volume", "40"), 2);

    Profile profile = profile_plain(PROFILE_GUITAR);
    Error error;
    assert_true(profile_set(&profile, "string_sensitivities", "0.5,1,2", &error));
    assert_memory_equal(profile.string_sensitivities, ((double[]){0.5, 1, 2, 1}),
                        4 * sizeof(double));
    assert_false(profile_set(&profile, "string_sensitivities", "1,-1", &error));
}

TEST(the_demo_is_the_same_under_every_profile)
{
    static const char *const profiles[] = {"keyboard", "guitar", "jamstik-mpe"};
    for (size_t index = 0; index < COUNT_OF(profiles); index++) {
        assert_status(run_soundhole("render", "--demo", "--rate", "8000", "--preset", "ukulele",
                                    "--controller", profiles[index], "--set",
                                    index > 0 ? "controller.velocity_curve=2" : "controller.gate=0",
                                    "-o", scratch_path(index > 0 ? "other.wav" : "demo.wav")),
                      0);
        assert_true(index == 0 || scratch_are_same("demo.wav", "other.wav"));
    }
}

TEST(a_set_list_takes_shown_names_keeps_its_entries_settings_and_outlives_a_preset)
{
    scratch_use_as_home();
    const char *own =
        scratch_write("data/soundhole/presets/file-name.json", "{\"name\": \"Sunday Best\"}");
    scratch_write("gig/near.json", "{}");
    SetList list;
    Error error;
    assert_true(set_list_load(
        scratch_write("gig/old.txt", "Steel string\nSunday Best\nnear.json\n"), &list, &error));
    assert_string_equal(list.presets[0]->patch->name, "steel-string");
    list.entries[2] = (SetEntry){
        .has_capo = true, .has_tuning = true, .level_db = -2.5, .tuning = RETUNING_DADGAD};
    assert_true(set_list_save(&list, scratch_path("gig/new.json"), &error));
    set_list_release(&list);
    assert_true(set_list_recognize(scratch_path("gig/old.txt")) &&
                set_list_recognize(scratch_path("gig/new.json")));
    assert_false(set_list_recognize(scratch_write("gig/notes.txt", "Bring strings\n")) ||
                 set_list_recognize(own));

    assert_int_equal(rename(scratch_path("gig"), scratch_path("moved")), 0);
    unlink(own);
    assert_false(set_list_load(scratch_path("moved/new.json"), &list, &error));
    assert_true(set_list_salvage(scratch_path("moved/new.json"), &list, &error));
    assert_contains(error.message, "entry 2");
    assert_string_equal(list.presets[1]->patch->name, "file-name (missing)");
    assert_string_equal(list.presets[2]->patch->name, "near");
    assert_true(list.entries[2].has_capo && !list.entries[1].has_capo);
    assert_near(list.entries[2].level_db, -2.5, 0);
    assert_near(list.entries[2].tuning, RETUNING_DADGAD, 0);
    set_list_release(&list);

    assert_false(set_list_load(scratch_write("next.json", "{\"format\": 3}"), &list, &error));
    assert_contains(error.message, "newer");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(instances_that_learn_at_the_same_time_keep_each_others_mappings,
                                  forget_all),
        cmocka_unit_test_teardown(an_edited_and_a_removed_mapping_of_the_profile_come_back_so,
                                  forget_all),
        cmocka_unit_test_teardown(settings_survive_kills_in_mid_save_and_another_instances_changes,
                                  forget_all),
        cmocka_unit_test_teardown(a_damaged_file_is_set_aside_and_a_newer_one_is_left_alone,
                                  forget_all),
        cmocka_unit_test_teardown(
            render_takes_nothing_that_is_remembered_but_learned_mappings_and_names_those_that_act,
            forget_all),
        cmocka_unit_test_teardown(volume_and_sensitivities_are_options, forget_all),
        cmocka_unit_test_teardown(the_demo_is_the_same_under_every_profile, forget_all),
        cmocka_unit_test_teardown(
            a_set_list_takes_shown_names_keeps_its_entries_settings_and_outlives_a_preset,
            forget_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
