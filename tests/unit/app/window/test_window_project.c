/* Under a session manager the window keeps its files in the project, and leaves the user's alone.
 */
#include "app/formats/common/paths.h"
#include "app/window/library.h"
#include "app/window/memory.h"
#include "app/window/set_keeper.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/unit/app/window/user.h"

static const char PRESET[] = "{\"name\": \"Own\"}";
static const char SET[] = "{\"format\": 2, \"entries\": [{\"preset\": \"own\"}]}";

TEST(what_is_opened_from_outside_is_copied_in_and_never_changed)
{
    scratch_use_as_home();
    scratch_write("data/soundhole/presets/own.json", PRESET);
    const char *set = scratch_write("gig.json", SET);
    path_enter_project(scratch_path("project"));
    user_start(patch_create(), VIEW_STRINGS);
    memory_open(&user.desk, true);
    Error error;
    if (!set_keeper_open(&user.desk, set, &error)) {
        fail_msg("%s", error.message);
    }
    user_drop(ARGV(scratch_write("fifths.scl", "Fifths\n2\n3/2\n2/1\n")));
    user_wait(0.1);
    set_keeper_add(&user.desk, "init");
    assert_false(library_relabel(&user.desk, "Renamed", NULL, &error));
    assert_contains(error.message, "outside this session");
    desk_finish(&user.desk);

    assert_scratch_has_text("gig.json", SET);
    assert_scratch_has_text("data/soundhole/presets/own.json", PRESET);
    assert_scratch_has_text("project/set-lists/gig.json", "init");
    assert_scratch_has_text("project/scales/fifths.scl", "3/2");
    assert_scratch_has_text("project/player.json", "\"./set-lists/gig.json\"");
    assert_scratch_has_text("project/player.json", "\"./scales/fifths.scl\"");
    assert_false(g_file_test(scratch_path("config/soundhole"), G_FILE_TEST_EXISTS));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(what_is_opened_from_outside_is_copied_in_and_never_changed,
                                  user_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
