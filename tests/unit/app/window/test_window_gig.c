/* Preparing a show in the window: set lists, the user's presets, pedals, and what is remembered. */
#include "app/formats/player/learned_file.h"
#include "app/formats/player/profile_file.h"
#include "app/formats/player/set_list_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/window/listing.h"
#include "app/window/memory.h"
#include "app/window/recovery.h"
#include "engine/base/random.h"
#include "engine/midi/messages.h"
#include "engine/prepare/level.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/unit/app/window/user.h"
#include "ui/sheets/sheets.h"

static const Controller *controller(void)
{
    return ui_controller(user.ui);
}

static const char *playing(void)
{
    return editor_patch(user.ui->editor)->name;
}

static void start_on(Page page)
{
    user_start(patch_create(), VIEW_SET_UP);
    user_click_on("page", page);
}

static void pick(const char *widget, size_t number, const char *label)
{
    user_click_on(widget, number);
    Menu *menu = &user.ui->kit->menu;
    for (menu->highlighted = 0;
         !g_str_equal(g_array_index(menu->items, MenuItem, menu->highlighted).label, label);) {
        assert_true(++menu->highlighted < (int)menu->items->len);
    }
    user_key(SDLK_RETURN, 0);
    user_wait(0);
}

static void type_into(const char *widget, size_t number, const char *text)
{
    user_click(box_middle(user_focus(widget, number)), 2);
    user_type(text);
    user_wait(0);
}

static void send_midi(int status, int first, int second)
{
    session_send(user.desk.session, (Event){.type = EVENT_MIDI, .midi = {status, first, second}});
    USER_WAITS_UNTIL(!user.desk.status.is_preparing);
}

/* Selects the first that a search finds. */
static void browse_to(const char *words)
{
    user_key(SDLK_ESCAPE, 0);
    user_key(SDLK_b, KMOD_CTRL);
    user.ui->sheet.cursor = user.ui->sheet.items->len;
    user_key(SDLK_f, KMOD_CTRL);
    user_type(words);
    user_wait(0);
}

TEST(a_set_list_is_built_reordered_and_saved_and_the_arrows_keep_to_it)
{
    start_on(PAGE_SET_LIST);
    static const char *const names[] = {"Init", "Pipes", "Drone"};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        pick("add entry", 0, names[index]);
    }
    user_click_on("entry", 2);
    pick("entry capo", 2, "3");
    pick("entry tuning", 2, "DADGAD");
    type_into("entry level", 2, "-4.5");
    assert_near(user_heard(PARAM_TUNING_CAPO), 3, 0);
    assert_near(user_heard(PARAM_OUTPUT_GAIN), user_value(PARAM_OUTPUT_GAIN) - 4.5, 0);
    assert_false(editor_is_unsaved(user.ui->editor, SIDE_A));

    user_click_on("entry up", 2);
    user_click_on("entry remove", 2);
    assert_int_equal(controller_entry(controller()), 1);
    USER_WAITS_UNTIL(scratch_has_text(
        "data/soundhole/set-lists/My set.json",
        "{\"preset\": \"drone\", \"level\": -4.5, \"capo\": 3, \"tuning\": \"dadgad\"}\n  ]"));
    user_key(SDLK_z, KMOD_CTRL);
    USER_WAITS_UNTIL(scratch_has_text("data/soundhole/set-lists/My set.json", "pipes"));
    user_click_on("save set list", 0);
    user_type("Friday / Ünïcode");
    assert_true(
        scratch_has_text("data/soundhole/set-lists/Friday - Ünïcode.json", "\"format\": 2"));

    user_key(SDLK_F1, 0);
    for (int press = 0; press < 2; press++) {
        user_click_on("preset", 2);
        assert_string_equal(playing(), "pipes");
    }
    user_click_on("preset", 1);
    user_key(SDLK_PAGEUP, 0);
    assert_string_equal(playing(), "init");
}

TEST(the_chooser_lists_only_set_lists_and_a_plain_one_is_never_rewritten)
{
    start_on(PAGE_SET_LIST);
    const char *plain = scratch_write("gig/encore", "# by hand\ninit\n");
    scratch_write("gig/lyrics.txt", "la la la\n");
    scratch_write("gig/preset.json", "{}");
    scratch_write_bytes("gig/photo.jpg", "\xff\xd8\0\0\1", 5);
    GArray *items = user.ui->listed;
    g_array_set_size(items, 0);
    assert_true(listing_make(&user.desk, LISTING_FOLDER, scratch_path("gig"), OPEN_SET_LIST, items,
                             &(Error){""}));
    assert_int_equal(items->len, 1);
    assert_string_equal(item_in(items, 0)->name, "encore");

    ui_ask(user.ui, ASK_SET_LIST, plain);
    pick("add entry", 0, "Pipes");
    USER_WAITS_UNTIL(scratch_has_text("data/soundhole/set-lists/encore.json", "pipes"));
    assert_false(scratch_has_text("gig/encore", "pipes"));
}

TEST(a_set_list_plays_a_preset_as_it_was_last_saved_here_or_elsewhere)
{
    scratch_write("data/soundhole/presets/lead.json", "{}");
    start_on(PAGE_SET_LIST);
    user_drop(ARGV(scratch_write("set.txt", "lead\ninit\n")));
    user_wait(0);
    editor_set(user.ui->editor, PARAM_OUTPUT_GAIN, -23);
    user_key(SDLK_s, KMOD_CTRL);
    user_type("lead");
    send_midi(MIDI_PROGRAM, 1, 0);
    send_midi(MIDI_PROGRAM, 0, 0);
    assert_near(user_heard(PARAM_OUTPUT_GAIN), -23, 0);

    send_midi(MIDI_PROGRAM, 1, 0);
    scratch_write("data/soundhole/presets/lead.json", "{\"parameters\": {\"output.gain\": -5}}");
    USER_WAITS_UNTIL(controller()->set_list.presets[0]->patch->values.at[PARAM_OUTPUT_GAIN] == -5);
    assert_int_equal(controller_entry(controller()), 1);
    scratch_write("set.txt", "pipes\nlead\ninit\n");
    USER_WAITS_UNTIL(controller_entry(controller()) == 2);
}

TEST(work_that_gives_way_to_another_preset_is_there_after_a_restart)
{
    user_start(preset_load("pipes", &(Error){""}), VIEW_STRINGS);
    editor_set(user.ui->editor, PARAM_STRING_DECAY, 13);
    user_key(SDLK_PAGEDOWN, 0);
    user_stop(NULL);

    user_start(patch_create(), VIEW_STRINGS);
    browse_to("pipes");
    user_click_on("Open", 0);
    assert_near(user_heard(PARAM_STRING_DECAY), 13, 0);
    assert_true(editor_is_unsaved(user.ui->editor, SIDE_A));
    editor_set(user.ui->editor, PARAM_STRING_DECAY, 14);
    user_key(SDLK_s, KMOD_CTRL);
    user_type("Long pipes");
    user_key(SDLK_b, KMOD_CTRL);
    assert_int_equal(item_in(user.ui->sheet.items, 0)->shelf, SHELF_SAVED);
}

TEST(a_preset_is_described_found_renamed_deleted_and_restored)
{
    scratch_write("data/soundhole/presets/first.json", "{\"parameters\": {\"string.decay\": 7}}");
    scratch_write("data/soundhole/set-lists/other.json",
                  "{\"format\": 2, \"entries\": [{\"preset\": \"first\"}]}");
    start_on(PAGE_SET_LIST);
    pick("add entry", 0, "First");
    browse_to("first");
    user_click_on("Describe", 0);
    user_type("For the <b>Crème</b> ballad");
    browse_to("init");
    browse_to("ballad creme");
    assert_string_equal(playing(), "first");

    editor_set(user.ui->editor, PARAM_STRING_DECAY, 8);
    user_click_on("Rename", 0);
    user_type("init");
    assert_contains(user.ui->sheet.problem.message, "factory");
    user_type("Second");
    assert_string_equal(playing(), "Second");
    assert_near(user_heard(PARAM_STRING_DECAY), 8, 0);
    assert_true(scratch_has_text("data/soundhole/presets/Second.json", "\"string.decay\": 7"));
    assert_true(scratch_has_text("data/soundhole/set-lists/other.json", "Second"));
    assert_string_equal(controller()->set_list.presets[0]->patch->name, "Second");
    assert_null(preset_load("first", &(Error){""}));

    user_key(SDLK_z, KMOD_CTRL);
    user_click_on("Delete", 0);
    assert_null(preset_load("Second", &(Error){""}));
    browse_to("second");
    user_click_on("Restore", 0);
    assert_true(scratch_has_text("data/soundhole/presets/Second.json", "ballad"));
}

static bool is_saved_so(const Mapping *mapping)
{
    Profile profile;
    Error error;
    assert_true(profile_load(DEFAULT_PROFILE, &profile, &error) &&
                profile_load_learned(&profile, &error));
    const Mapping *saved = profile_mapping_of(&profile, PARAM_MASTER_VOLUME);
    return mapping ? saved && mappings_are_equal(saved, mapping) : !saved;
}

TEST(a_pedal_is_learned_edited_and_removed_and_undo_leaves_the_volume_alone)
{
    start_on(PAGE_PEDALS);
    user_click_on("learn", PARAM_MASTER_VOLUME);
    send_midi(MIDI_CC, 4, MIDI_MAX);
    const size_t index = controller()->profile.mapping_count - 1;
    type_into("mapping from", index, "-30");
    user_focus("mapping curve", index);
    user_key(SDLK_LEFT, 0);
    const Mapping edited = controller()->profile.mappings[index];
    assert_true(edited.from == -30 && edited.response == RESPONSE_SLOW && edited.takes_over);
    USER_WAITS_UNTIL(is_saved_so(&edited));
    send_midi(MIDI_CC, 4, MIDI_MAX);
    send_midi(MIDI_CC, 4, 0);
    assert_near(user_heard(PARAM_MASTER_VOLUME), -30, 0);
    user_click_on("mapping remove", index);
    USER_WAITS_UNTIL(is_saved_so(NULL));

    type_into("row", PARAM_MASTER_VOLUME, "-40");
    while (editor_can_undo(user.ui->editor)) {
        user_key(SDLK_z, KMOD_CTRL);
    }
    user_key(SDLK_t, KMOD_CTRL);
    assert_near(user_heard(PARAM_MASTER_VOLUME), -40, 0);

    user_click_on("learn", target_of_action(ACTION_RECORD));
    for (int press = 0; press < 3; press++) {
        send_midi(MIDI_CC, 80, MIDI_MAX);
        send_midi(MIDI_CC, 80, 0);
        USER_WAITS_UNTIL(user.desk.live.is_recording == (press == 1));
    }
}

TEST(a_pedal_makes_no_unsaved_work_and_work_that_is_far_too_loud_comes_back_turned_down)
{
    scratch_write("state/soundhole/unsaved-1.json", "{\"parameters\": {\"output.gain\": 60}}");
    user_start(patch_create(), VIEW_STRINGS);
    send_midi(MIDI_CC, 108, 100);
    assert_true(user_value(PARAM_STRING_AGE) > 0 && !editor_is_unsaved(user.ui->editor, SIDE_A));
    Recovery *recovery = recovery_open(user.ui, false);
    assert_near(patch_loudness_lufs(editor_patch(user.ui->editor), (const double[]){52}, 1),
                PRESET_LOUDNESS_LUFS, 4);
    assert_contains(user.ui->notices[1].text, "turned down from 60");
    recovery_close(recovery);
}

TEST(each_profile_keeps_what_was_set_in_the_window_and_a_typed_bend_range_locks)
{
    start_on(PAGE_CONTROLLER);
    memory_open(&user.desk, true);
    ui_ask(user.ui, ASK_PROFILE, "guitar");
    USER_WAITS_UNTIL(user.desk.live.engine.performer.bend_range_semitones == 12);
    type_into("Bend range", 0, "12");
    assert_true(controller()->profile.locks_bend_range);
    type_into("Gate", 0, "30");
    type_into("Sensitivity", 2, "1,25");
    type_into("Base channel", 0, "9");
    ui_ask(user.ui, ASK_PROFILE, "mpe");
    assert_int_equal(controller()->profile.velocity_gate, 0);
    ui_ask(user.ui, ASK_PROFILE, "guitar");
    const Profile *profile = &controller()->profile;
    assert_true(profile->locks_bend_range && profile->velocity_gate == 30 &&
                profile->base_channel == 9);
    assert_near(profile->string_sensitivities[2], 1.25, 0);

    type_into("Gate", 0, "12");
    USER_WAITS_UNTIL(!scratch_has_text("config/soundhole/player.json", "gate"));
}

static bool overlap(Box a, Box b)
{
    return fmin(box_overlap(a, b).width, box_overlap(a, b).height) > 1;
}

TEST(every_page_fits_the_smallest_window_and_a_long_notice_covers_no_control)
{
    start_on(PAGE_SET_LIST);
    user_resize(MIN_WINDOW_WIDTH, MIN_WINDOW_HEIGHT);
    pick("add entry", 0, "Init");
    ui_ask(user.ui, ASK_PROFILE, "guitar");
    USER_WAITS_UNTIL(user.desk.live.engine.performer.bend_range_semitones == 12);
    user.desk.live.audio_problem = NULL;
    g_autofree char *words = g_strnfill(300, 'w');
    ui_notify(user.ui, NOTICE_PROBLEM, "%s", words);
    Kit *kit = user.ui->kit;
    for (size_t place = 0; place < VIEWS + PAGES; place++) {
        if (place < VIEWS) {
            ui_show_view(user.ui, (View)place);
        } else {
            ui_show_page(user.ui, (Page)(place - VIEWS));
        }
        ui_pass(user.ui);
        kit->focused = NO_WIDGET;
        for (guint index = 0, count = kit->tab_order->len; index < count; index++) {
            user_key(SDLK_TAB, 0);
            ui_pass(user.ui);
            const Box box = kit->focus_box;
            assert_false(overlap(box, (Box){MIN_WINDOW_WIDTH, 0, 999, 999}));
            user_move(box_middle(box));
            assert_int_equal(kit->hovered, kit->focused);
        }
    }
}

/* All but the devices' page, which would open the machine's own. */
TEST(after_any_clicks_on_the_pages_the_set_list_on_disk_is_the_one_in_force)
{
    static const SDL_Keycode keys[] = {SDLK_RETURN, SDLK_DOWN,   SDLK_UP,
                                       SDLK_DELETE, SDLK_ESCAPE, SDLK_END};
    Random random = {14};
    start_on(PAGE_SET_LIST);
    user_resize(MIN_WINDOW_WIDTH, MIN_WINDOW_HEIGHT);
    memory_open(&user.desk, true);
    for (int step = 0; step < 1500; step += test_stride()) {
        if (step % 50 == 0) {
            sheet_close(user.ui);
            ui_show_page(user.ui, PAGE_CONTROLLER + step / 50 % 3);
            ui_ask(user.ui, ASK_ADD_ENTRY, "init");
        }
        const Point place = {150 + 860 * random_unit(&random), 55 + 300 * random_unit(&random)};
        const uint64_t pick = random_next(&random) % 12;
        if (user.ui->sheet.kind == SHEET_FILES) {
            sheet_close(user.ui);
        } else if (pick < COUNT_OF(keys)) {
            user_key(keys[pick], 0);
        } else if (pick == COUNT_OF(keys)) {
            user_key(step % 3 ? SDLK_z : SDLK_y, KMOD_CTRL);
        } else {
            user_drag(place,
                      (Point){place.x + (pick % 2 ? 40 * random_signed(&random) : 0), place.y});
        }
        desk_poll(&user.desk);
        assert_true(profile_check(&controller()->profile, &(Error){""}));
    }
    ui_ask(user.ui, ASK_ADD_ENTRY, "pipes");
    desk_finish(&user.desk);
    const SetList *list = &controller()->set_list;
    SetList saved;
    assert_true(set_list_load(list->source, &saved, &(Error){""}));
    assert_int_equal(saved.count, list->count);
    for (size_t index = 0; index < saved.count; index++) {
        assert_string_equal(saved.presets[index]->source, list->presets[index]->source);
        assert_near(saved.entries[index].level_db, list->entries[index].level_db, 0);
        assert_near(saved.entries[index].capo, list->entries[index].capo, 0);
    }
    set_list_release(&saved);
}

static int stop_and_clear(void **state)
{
    user_stop(state);
    process_run(
        ARGV("rm", "-rf", scratch_path("config"), scratch_path("data"), scratch_path("state")));
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_set_list_is_built_reordered_and_saved_and_the_arrows_keep_to_it,
                                  stop_and_clear),
        cmocka_unit_test_teardown(
            the_chooser_lists_only_set_lists_and_a_plain_one_is_never_rewritten, stop_and_clear),
        cmocka_unit_test_teardown(a_set_list_plays_a_preset_as_it_was_last_saved_here_or_elsewhere,
                                  stop_and_clear),
        cmocka_unit_test_teardown(work_that_gives_way_to_another_preset_is_there_after_a_restart,
                                  stop_and_clear),
        cmocka_unit_test_teardown(a_preset_is_described_found_renamed_deleted_and_restored,
                                  stop_and_clear),
        cmocka_unit_test_teardown(
            a_pedal_is_learned_edited_and_removed_and_undo_leaves_the_volume_alone, stop_and_clear),
        cmocka_unit_test_teardown(
            a_pedal_makes_no_unsaved_work_and_work_that_is_far_too_loud_comes_back_turned_down,
            stop_and_clear),
        cmocka_unit_test_teardown(
            each_profile_keeps_what_was_set_in_the_window_and_a_typed_bend_range_locks,
            stop_and_clear),
        cmocka_unit_test_teardown(
            every_page_fits_the_smallest_window_and_a_long_notice_covers_no_control,
            stop_and_clear),
        cmocka_unit_test_teardown(
            after_any_clicks_on_the_pages_the_set_list_on_disk_is_the_one_in_force, stop_and_clear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
