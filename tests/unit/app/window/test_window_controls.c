/* The window's controls, its history and its painting. */
#include "app/formats/player/learned_file.h"
#include "app/formats/player/profile_file.h"
#include "engine/base/random.h"
#include "tests/support/program.h"
#include "tests/unit/app/window/user.h"

static void enter_value(ParamId id, const char *text)
{
    user_click(box_middle(user_focus("knob", id)), 2);
    user_type(text);
}

static bool is_in_tab_order(WidgetId id)
{
    const GArray *order = user.ui->kit->tab_order;
    for (guint index = 0; index < order->len; index++) {
        if (g_array_index(order, WidgetId, index) == id) {
            return true;
        }
    }
    return false;
}

TEST(keyboard_reaches_every_parameter)
{
    user_start(
        patch_with("body.modes=64 morph.modes=64 body.loops=4 phaser.stages=8 neck.strings=8"),
        VIEW_STRINGS);
    user.ui->shows_more = true;
    bool is_reached[PARAM_COUNT] = {false};
    for (View view = 0; view < VIEWS; view++) {
        user_key(SDLK_F1 + (SDL_Keycode)view, 0);
        for (size_t item = 0; item < (view == VIEW_BODY ? MAX_MODES : MAX_STRINGS); item++) {
            for (ParamId id = 0; id < PARAM_COUNT; id++) {
                is_reached[id] |= is_in_tab_order(widget_id("row", id));
            }
            for (ParamListId list = 0; list < PARAM_LISTS; list++) {
                const WidgetId next = widget_id("more item", list) + 2;
                if (is_in_tab_order(next)) {
                    user.ui->kit->focused = next;
                    user_key(SDLK_RETURN, 0);
                }
            }
        }
    }
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        char key[PARAM_KEY_SIZE];
        if (!is_reached[id]) {
            fail_msg("no control has %s", param_key(id, key));
        }
    }
}

TEST(knob_takes_drag_fine_drag_typing_keys_and_reset)
{
    user_start(patch_with("pluck.pick=0.25 string.treble_decay=0.25"), VIEW_STRINGS);
    const Point knob = box_middle(user_focus("knob", PARAM_PLUCK_PICK));
    user_drag(knob, (Point){knob.x, knob.y - 110});
    assert_near(user_heard(PARAM_PLUCK_PICK), 0.75, 0.005);
    user_key(SDLK_LSHIFT, KMOD_SHIFT);
    user_drag(knob, (Point){knob.x, knob.y - 110});
    assert_near(user_heard(PARAM_PLUCK_PICK), 0.8, 0.005);
    user_key(SDLK_DELETE, 0);
    assert_near(user_heard(PARAM_PLUCK_PICK), 0.25, 0);
    user_key(SDLK_UP, 0);
    user_wheel(knob, 2);
    assert_near(user_heard(PARAM_PLUCK_PICK), 0.28, 1e-9);

    static const struct {
        ParamId id;
        const char *text;
        double value;
    } entries[] = {
        {PARAM_PLUCK_PICK, "40", 0.4},           {PARAM_PLUCK_PICK, "0,6", 0.6},
        {PARAM_STRING_TREBLE_DECAY, "300", 0.3}, {PARAM_STRING_TREBLE_DECAY, "50", 0.05},
        {PARAM_STRING_TREBLE_DECAY, "2", 2},     {PARAM_STRING_DECAY, "750 ms", 0.75},
        {PARAM_OUTPUT_GAIN, "−3", -3},           {PARAM_STRING_STIFFNESS, "2e-4", 2e-4},
    };
    for (size_t index = 0; index < COUNT_OF(entries); index++) {
        enter_value(entries[index].id, entries[index].text);
        assert_near(user_heard(entries[index].id), entries[index].value, 1e-12);
    }
    enter_value(PARAM_OUTPUT_GAIN, "loud");
    assert_contains(user_notice(), "output.gain must be a number from");
    assert_near(user_heard(PARAM_OUTPUT_GAIN), -3, 0);

    user_move(knob);
    user_wait(0);
    user_wait(1);
    assert_contains(user.ui->kit->tip.text, param_info(PARAM_PLUCK_PICK)->help);
}

static bool is_remembered(ParamId id)
{
    Profile profile;
    Error error;
    assert_true(profile_load(DEFAULT_PROFILE, &profile, &error) &&
                profile_load_learned(&profile, &error));
    const Mapping *mapping = profile_mapping_of(&profile, id);
    return mapping && mapping->is_learned;
}

TEST(learning_a_pedal_is_one_step_of_undo_and_moving_it_is_none)
{
    user_start(patch_create(), VIEW_STRINGS);
    user_focus("knob", PARAM_PLUCK_PICK);
    user_key(SDLK_l, KMOD_CTRL);
    Event pedal = {.type = EVENT_MIDI, .midi = {0xb0, 20, 127}};
    session_send(user.desk.session, pedal);
    pedal.midi[2] = 0;
    session_send(user.desk.session, pedal);
    USER_WAITS_UNTIL(user_value(PARAM_PLUCK_PICK) == 0 && is_remembered(PARAM_PLUCK_PICK));
    user_wait(1);

    user_key(SDLK_z, KMOD_CTRL);
    assert_false(editor_can_undo(user.ui->editor));
    USER_WAITS_UNTIL(!is_remembered(PARAM_PLUCK_PICK));
    user_key(SDLK_y, KMOD_CTRL);
    USER_WAITS_UNTIL(is_remembered(PARAM_PLUCK_PICK));
    session_send(user.desk.session, pedal);
    pedal.midi[2] = 127;
    session_send(user.desk.session, pedal);
    USER_WAITS_UNTIL(user_value(PARAM_PLUCK_PICK) == 1);
}

TEST(each_gesture_is_one_step_of_undo_and_each_side_has_its_own)
{
    user_start(patch_create(), VIEW_STRINGS);
    const Point knob = box_middle(user_focus("knob", PARAM_STRING_DECAY));
    double decays[4] = {user_heard(PARAM_STRING_DECAY)};
    user_drag(knob, (Point){knob.x, knob.y - 30});
    decays[1] = user_heard(PARAM_STRING_DECAY);
    user_wheel(knob, -5);
    decays[2] = user_heard(PARAM_STRING_DECAY);
    enter_value(PARAM_STRING_DECAY, "9");
    decays[3] = user_heard(PARAM_STRING_DECAY);
    for (size_t step = 3; step-- > 0;) {
        assert_true(decays[step] != decays[step + 1]);
        user_key(SDLK_z, KMOD_CTRL);
        assert_near(user_heard(PARAM_STRING_DECAY), decays[step], 0);
    }
    assert_false(editor_can_undo(user.ui->editor));
    assert_false(editor_is_unsaved(user.ui->editor, SIDE_A));
    user_key(SDLK_y, KMOD_CTRL);

    user_key(SDLK_t, KMOD_CTRL);
    assert_near(user_heard(PARAM_STRING_DECAY), decays[1], 0);
    enter_value(PARAM_STRING_DECAY, "20");
    user_key(SDLK_t, KMOD_CTRL);
    assert_near(user_heard(PARAM_STRING_DECAY), decays[1], 0);
    user_key(SDLK_y, KMOD_CTRL);
    assert_near(user_heard(PARAM_STRING_DECAY), decays[2], 0);
    user_key(SDLK_t, KMOD_CTRL);
    assert_near(user_heard(PARAM_STRING_DECAY), 20, 0);
}

TEST(capo_outlasts_a_change_of_preset_and_undo_brings_the_edits_back)
{
    user_start(patch_create(), VIEW_PLAYING);
    user_focus("row", PARAM_TUNING_CAPO);
    user_key(SDLK_UP, 0);
    user_key(SDLK_UP, 0);
    enter_value(PARAM_VIBRATO_RATE, "7.25");
    user_key(SDLK_PAGEDOWN, 0);
    user_key(SDLK_PAGEDOWN, 0);
    assert_true(user_heard(PARAM_VIBRATO_RATE) != 7.25);
    assert_near(user_heard(PARAM_TUNING_CAPO), 2, 0);
    user_key(SDLK_z, KMOD_CTRL);
    user_key(SDLK_z, KMOD_CTRL);
    assert_near(user_heard(PARAM_VIBRATO_RATE), 7.25, 0);
}

static const StringStatus *string_status(int string)
{
    return &user.desk.live.engine.rack.strings[string];
}

TEST(sweep_strums_every_string_and_lost_focus_releases_the_keys)
{
    user_start(patch_with("string.decay=60"), VIEW_PLAYING);
    const Box neck = user_focus("fretboard", 0);
    user_click((Point){neck.x + 100, neck.y + 12}, 1);
    user_drag((Point){box_right(neck) - 90, box_bottom(neck) - 2},
              (Point){box_right(neck) - 90, neck.y + 1});
    static const double pitches[] = {65, 59, 55, 50, 45, 40};
    for (int string = 0; string < 6; string++) {
        USER_WAITS_UNTIL(string_status(string)->level > 0);
        assert_near(string_status(string)->pitch, pitches[string], 0.01);
    }
    user_click_on("panic", 0);
    USER_WAITS_UNTIL(user.desk.live.is_silent);

    user_hold(SDL_SCANCODE_A, true);
    USER_WAITS_UNTIL(string_status(4)->is_held);
    assert_near(string_status(4)->pitch, 48, 0.01);
    ui_handle(user.ui,
              &(SDL_Event){.window = {SDL_WINDOWEVENT, .event = SDL_WINDOWEVENT_FOCUS_LOST}});
    USER_WAITS_UNTIL(!string_status(4)->is_held);
}

static void check_layout(void)
{
    Kit *kit = user.ui->kit;
    Box boxes[100];
    const guint count = kit->tab_order->len;
    assert_in_range(count, 15, COUNT_OF(boxes));
    kit->focused = NO_WIDGET;
    for (guint index = 0; index < count; index++) {
        user_key(SDLK_TAB, 0);
        const Box box = boxes[index] = kit->focus_box;
        assert_above(fmin(box.width, box.height), 20);
        assert_near(box_overlap(box, kit->window).width, box.width, 1e-6);
        assert_near(box_overlap(box, kit->window).height, box.height, 1e-6);
        for (guint other = 0; other < index; other++) {
            const Box shared = box_overlap(box, boxes[other]);
            assert_below(fmin(shared.width, shared.height), 1);
        }
    }
}

TEST(controls_fit_without_overlap_from_the_smallest_window_to_4k)
{
    static const int sizes[][3] = {{1024, 600, 0}, {1280, 800, 3}, {3840, 2160, 0}};
    user_start(patch_with("body.modes=1 phaser.type=notch"), VIEW_STRINGS);
    for (size_t size = 0; size < COUNT_OF(sizes); size++) {
        user.preferences.scale = sizes[size][2];
        user_resize(sizes[size][0], sizes[size][1]);
        for (View view = 0; view < VIEWS; view++) {
            user_key(SDLK_F1 + (SDL_Keycode)view, 0);
            check_layout();
        }
    }
}

static void do_something(Random *random)
{
    static const SDL_Keycode keys[] = {SDLK_F1,  SDLK_F2,     SDLK_F3,     SDLK_F4,
                                       SDLK_F5,  SDLK_F12,    SDLK_TAB,    SDLK_TAB,
                                       SDLK_END, SDLK_ESCAPE, SDLK_DELETE, SDLK_INSERT,
                                       SDLK_UP,  SDLK_LEFT,   SDLK_HOME,   SDLK_PAGEDOWN};
    static const SDL_Keycode shortcuts[] = {SDLK_z, SDLK_y, SDLK_t, SDLK_b, SDLK_l};
    /* Below the header, whose menu would quit or play the demo. */
    const Point place = {1024 * random_unit(random), 50 + 510 * random_unit(random)};
    const uint64_t pick = random_next(random) >> 8;
    switch (random_next(random) % 7) {
    case 0:
        user_click(place, 1 + (int)(pick % 2));
        break;
    case 1:
        user_drag(place, (Point){place.x + 900 * random_signed(random),
                                 place.y + 600 * random_signed(random)});
        break;
    case 2:
        user_wheel(place, (int)(pick % 7) - 3);
        break;
    case 3:
        user_move(place);
        user_button(SDL_BUTTON_RIGHT, true, 1);
        break;
    case 4:
        user_key(shortcuts[pick % COUNT_OF(shortcuts)], KMOD_CTRL);
        break;
    default:
        user_key(keys[pick % COUNT_OF(keys)], 0);
    }
}

TEST(after_any_input_the_patched_up_picture_is_the_freshly_painted_one)
{
    Patch *patch = patch_with("body.modes=3 phaser.type=notch");
    g_strlcpy(patch->name, "<b>琵琶 & عود \xff", sizeof patch->name);
    user_start(patch, VIEW_BODY);
    user_resize(1024, 600);
    const size_t size = (size_t)cairo_image_surface_get_stride(user.screen) * 600;
    Random random = {1};
    for (size_t round = 0; round < 40; round += test_stride()) {
        for (int step = 0; step < 10; step++) {
            do_something(&random);
            user_wait(0.3);
        }
        cairo_region_destroy(ui_paint(user.ui, user.screen));
        g_autofree uint8_t *patched = g_memdup2(cairo_image_surface_get_data(user.screen), size);
        ui_resize(user.ui, 1024, 600);
        cairo_region_destroy(ui_paint(user.ui, user.screen));
        const uint8_t *fresh = cairo_image_surface_get_data(user.screen);
        /* Cairo shades an edge a little differently when it is clipped. */
        for (size_t index = 0; index < size; index++) {
            if (index % 4 < 3 && abs(patched[index] - fresh[index]) > 24) {
                fail_msg("pixel %zu, %zu is stale in round %zu", index / 4 % 1024, index / 4 / 1024,
                         round);
            }
        }
    }
}

static void type_number(const char *label, const char *text)
{
    user_click(box_middle(user_focus(label, 0)), 2);
    user_type(text);
}

TEST(bend_range_is_locked_by_an_edit_and_a_drag_of_it_is_one_step_of_undo)
{
    user_start(patch_create(), VIEW_STAGE);
    const Live *live = user.ui->live;
    type_number("Bend range", "200");
    assert_contains(user_notice(), "from 0 to 96");
    type_number("Bend range", "12,5");
    USER_WAITS_UNTIL(live->engine.performer.bend_range_semitones == 12.5);
    assert_true(ui_controller(user.ui)->profile.locks_bend_range);

    const Point middle = box_middle(user_focus("Bend range", 0));
    user_drag(middle, (Point){middle.x + 55, middle.y});
    USER_WAITS_UNTIL(fabs(live->engine.performer.bend_range_semitones - 36.5) == 0.5);
    user_key(SDLK_DELETE, 0);
    USER_WAITS_UNTIL(live->engine.performer.bend_range_semitones == KEYBOARD_BEND_RANGE);

    user_key(SDLK_z, KMOD_CTRL);
    user_key(SDLK_z, KMOD_CTRL);
    USER_WAITS_UNTIL(live->engine.performer.bend_range_semitones == 12.5);
    user_key(SDLK_z, KMOD_CTRL);
    assert_false(ui_controller(user.ui)->profile.locks_bend_range);
    assert_false(editor_can_undo(user.ui->editor));
}

TEST(octave_and_velocity_take_typing_keys_the_wheel_and_reset)
{
    user_start(patch_create(), VIEW_PLAYING);
    const Keys *keys = &user.ui->keys;
    type_number("Velocity", "70");
    assert_int_equal(keys->velocity, 70);
    user_key(SDLK_UP, 0);
    assert_int_equal(keys->velocity, 71);
    user_hold(SDL_SCANCODE_C, true);
    assert_int_equal(keys->velocity, 64);
    user_key(SDLK_END, 0);
    user_hold(SDL_SCANCODE_V, true);
    assert_int_equal(keys->velocity, 127);
    user_key(SDLK_DELETE, 0);
    assert_int_equal(keys->velocity, 96);

    user_wheel(box_middle(user_focus("Octave", 0)), 9);
    assert_int_equal(keys->octave, 7);
    type_number("Octave", "2");
    assert_int_equal(keys->octave, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(keyboard_reaches_every_parameter, user_stop),
        cmocka_unit_test_teardown(knob_takes_drag_fine_drag_typing_keys_and_reset, user_stop),
        cmocka_unit_test_teardown(
            bend_range_is_locked_by_an_edit_and_a_drag_of_it_is_one_step_of_undo, user_stop),
        cmocka_unit_test_teardown(octave_and_velocity_take_typing_keys_the_wheel_and_reset,
                                  user_stop),
        cmocka_unit_test_teardown(learning_a_pedal_is_one_step_of_undo_and_moving_it_is_none,
                                  user_stop),
        cmocka_unit_test_teardown(each_gesture_is_one_step_of_undo_and_each_side_has_its_own,
                                  user_stop),
        cmocka_unit_test_teardown(capo_outlasts_a_change_of_preset_and_undo_brings_the_edits_back,
                                  user_stop),
        cmocka_unit_test_teardown(sweep_strums_every_string_and_lost_focus_releases_the_keys,
                                  user_stop),
        cmocka_unit_test_teardown(controls_fit_without_overlap_from_the_smallest_window_to_4k,
                                  user_stop),
        cmocka_unit_test_teardown(after_any_input_the_patched_up_picture_is_the_freshly_painted_one,
                                  user_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
