/* The choice of parts in a MIDI file that is dropped on the window. */
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/unit/app/window/user.h"

#define HEADER(tracks) "MThd\0\0\0\6\0\1\0" tracks "\0\1"
#define NOTE(channel) "\0" channel "\x45\x64"
#define END "\x7f\xff\x2f\0"
#define DROP(bytes) user_drop(ARGV(scratch_write_bytes("band.mid", bytes, sizeof(bytes) - 1)))

static void (*host_ask)(void *context, Ask ask, const char *text);
static char asked[32];

static void note_ask(void *context, Ask ask, const char *text)
{
    g_snprintf(asked, sizeof asked, "%s %s", ask == ASK_TRACKS ? "tracks" : "channels", text);
    host_ask(context, ask, text);
}

static void start(void)
{
    user_start(patch_create(), VIEW_STRINGS);
    host_ask = user.desk.host.ask;
    user.desk.host.ask = note_ask;
}

TEST(a_song_plays_at_once_and_offers_its_tracks_but_for_the_drums)
{
    start();
    DROP(HEADER("\4") "MTrk\0\0\0\x16\0\xff\3\7<b>Lead\0\xc0\x1b" NOTE("\x90") END
         "MTrk\0\0\0\x08" NOTE("\x99") END "MTrk\0\0\0\x0b\0\xc1\x21" NOTE("\x91") END
         "MTrk\0\0\0\x08" NOTE("\x92") END);
    USER_WAITS_UNTIL(user.desk.live.song_name);
    assert_int_equal(user.ui->sheet.items->len, 3);
    assert_contains(g_array_index(user.ui->sheet.items, Item, 0).name, "<b>Lead  ·  Clean Guitar");
    for (size_t click = 0; click < 4; click++) {
        user_click_on("part", click % 3);
    }
    user_click_on("parts", 1);
    assert_string_equal(asked, "tracks 3,4");
    user_wait(0.1);
    assert_int_equal(user.ui->sheet.kind, SHEET_NONE);
    assert_null(strstr(user_notice(), "band.mid"));
}

TEST(a_song_in_one_track_offers_its_channels_unless_they_are_one_guitars)
{
    start();
    DROP(HEADER("\1") "MTrk\0\0\0\x0c" NOTE("\x90") NOTE("\x91") END);
    assert_int_equal(user.ui->sheet.kind, SHEET_NONE);
    DROP(HEADER("\1") "MTrk\0\0\0\x0f\0\xc4\x21" NOTE("\x90") NOTE("\x94") END);
    user_wait(0.1);
    user_click_on("part", 1);
    user_click_on("parts", 1);
    assert_string_equal(asked, "channels 5");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_song_plays_at_once_and_offers_its_tracks_but_for_the_drums,
                                  user_stop),
        cmocka_unit_test_teardown(
            a_song_in_one_track_offers_its_channels_unless_they_are_one_guitars, user_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
