/* The Play view, on a real session. */
#include "app/window/preferences_file.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/unit/app/window/user.h"
#include "ui/model/chording.h"

/* What the engine holds, from the lowest string: "x32010". */
static bool rings(const char *shape)
{
    const int count = (int)strlen(shape);
    for (int string = 0; string < count; string++) {
        const StringStatus *status = &user.desk.live.engine.rack.strings[string];
        if (shape[count - 1 - string] != (status->is_held ? '0' + lroundf(status->fret) : 'x')) {
            return false;
        }
    }
    return true;
}

static void press(SDL_Scancode key)
{
    user_hold(key, true);
    user_hold(key, false);
}

static void sweep(double along)
{
    const Box neck = user_focus("fretboard", 0);
    const double x = neck.x + along * neck.width;
    user_drag((Point){x, neck.y + 10}, (Point){x, box_bottom(neck) - 20});
}

static void start(void)
{
    user_start(patch_with("string.decay=60"), VIEW_PLAY);
}

TEST(key_holds_a_chord_and_the_mouse_or_another_key_strums_it)
{
    start();
    sweep(0.9);
    USER_WAITS_UNTIL(rings("x32010"));
    press(SDL_SCANCODE_5);
    USER_WAITS_UNTIL(rings("xxx0xx"));
    user_key(SDLK_SPACE, 0);
    USER_WAITS_UNTIL(rings("320003"));
    user_hold(SDL_SCANCODE_6, true);
    sweep(0.4);
    user_hold(SDL_SCANCODE_6, false);
    USER_WAITS_UNTIL(rings("x02210"));
    user_key(SDLK_ESCAPE, 0);
    press(SDL_SCANCODE_M);
    USER_WAITS_UNTIL(rings("xx2210"));
    sweep(0.4);
    assert_int_equal(chord_held(user.ui), NO_PAD);
}

TEST(chord_follows_the_key_the_capo_and_the_instrument)
{
    start();
    user_click_on("pad", 14);
    USER_WAITS_UNTIL(rings("320001"));
    user_click_on("pad", 0);
    user_click_on("key", 0);
    user_key(SDLK_DOWN, 0);
    user_key(SDLK_DOWN, 0);
    user_key(SDLK_RETURN, 0);
    assert_int_equal(user.preferences.key.tonic, 2);
    press(SDL_SCANCODE_N);
    USER_WAITS_UNTIL(rings("xx0232"));

    editor_set(user.ui->editor, PARAM_TUNING_CAPO, 2);
    USER_WAITS_UNTIL(user.ui->hand.fingers[0] == 4);
    press(SDL_SCANCODE_N);
    USER_WAITS_UNTIL(rings("xx2454"));

    editor_set(user.ui->editor, PARAM_TUNING_CAPO, 0);
    for (size_t index = 0; index < 10; index++) {
        g_autofree char *before = g_strdup(editor_patch(user.ui->editor)->name);
        user_click_on("instrument", index);
        assert_string_not_equal(editor_patch(user.ui->editor)->name, before);
    }
    USER_WAITS_UNTIL(user.desk.live.engine.performer.neck.string_count == 4);
    press(SDL_SCANCODE_N);
    USER_WAITS_UNTIL(rings("2220"));
}

TEST(pattern_plays_the_held_chord_until_a_button_the_demo_or_a_panic_stops_it)
{
    start();
    const HandStatus *hand = &user.desk.live.hand;
    user_click_on("pattern", PATTERN_EIGHTHS);
    USER_WAITS_UNTIL(rings("x32010"));
    user_focus("Tempo", 0);
    user_key(SDLK_RETURN, 0);
    user_type("240");
    press(SDL_SCANCODE_2);
    USER_WAITS_UNTIL(rings("xx0231") && hand->beats_a_minute == 240);
    user_key(SDLK_F2, 0);
    user_click_on("stop pattern", 0);
    USER_WAITS_UNTIL(!hand->is_on && rings("xxxxxx"));

    user_key(SDLK_F8, 0);
    press(SDL_SCANCODE_B);
    USER_WAITS_UNTIL(hand->is_running);
    user_click_on("demo", 0);
    USER_WAITS_UNTIL(!hand->is_on && user.desk.live.song_name);
    user_click_on("start", 0);
    USER_WAITS_UNTIL(hand->is_on && !user.desk.live.song_name);
    user_key(SDLK_ESCAPE, 0);
    USER_WAITS_UNTIL(!hand->is_on && user.desk.live.is_silent);

    press(SDL_SCANCODE_B);
    ui_send(user.ui, (Event){.type = EVENT_LEARN, .number = target_of_action(ACTION_PANIC)});
    for (int value = 127, count = 0; count < 3; count++, value = 127 - value) {
        USER_WAITS_UNTIL(count > 0 || hand->is_running);
        ui_send(user.ui, (Event){.type = EVENT_MIDI, .midi = {0xb0, 80, (uint8_t)value}});
    }
    USER_WAITS_UNTIL(!hand->is_on && user.desk.live.is_silent);
}

TEST(newcomer_gets_the_play_view_and_others_what_they_left)
{
    scratch_use_as_home();
    Preferences preferences;
    Error error;
    assert_true(preferences_load(&preferences, &error));
    assert_int_equal(preferences.view, VIEW_PLAY);
    assert_true(preferences_save(&(Preferences){.view = VIEW_PLAYING,
                                                .key = {9, true},
                                                .pattern = PATTERN_TRAVIS,
                                                .tempo = 84,
                                                .leader = LEADER_TRANSPORT},
                                 &error));
    assert_true(preferences_load(&preferences, &error));
    assert_true(preferences.view == VIEW_PLAYING && preferences.key.tonic == 9 &&
                preferences.key.is_minor && preferences.pattern == PATTERN_TRAVIS &&
                preferences.tempo == 84 && preferences.leader == LEADER_TRANSPORT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(key_holds_a_chord_and_the_mouse_or_another_key_strums_it,
                                  user_stop),
        cmocka_unit_test_teardown(chord_follows_the_key_the_capo_and_the_instrument, user_stop),
        cmocka_unit_test_teardown(
            pattern_plays_the_held_chord_until_a_button_the_demo_or_a_panic_stops_it, user_stop),
        cmocka_unit_test(newcomer_gets_the_play_view_and_others_what_they_left),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
