/* Sizes here follow the window, since it is read from across a stage. */
#include <stdio.h>

#include "engine/base/units.h"
#include "ui/controls/number_control.h"
#include "ui/controls/panels.h"
#include "ui/controls/wording.h"
#include "ui/frame/frame.h"
#include "ui/kit/menu.h"
#include "ui/sheets/sheets.h"
#include "ui/views/views.h"

enum {
    SIDE_WIDTH = 300,
    STAGE_MARGIN = 24,
    LINE_HEIGHT = 24,
};

static Font large(double size, int weight)
{
    return (Font){(float)round(size), weight, 0};
}

static void show_name(Ui *ui, Box box)
{
    Scene *scene = ui->kit->scene;
    draw_card(ui->kit, box);
    box = box_inset(box, STAGE_MARGIN, 0);
    const Name name = name_for_display(editor_patch(ui->editor)->name);
    const double largest = 0.56 * box.height;
    if (controller_entry(ui_controller(ui)) != NO_ENTRY) {
        char number[LINE_SIZE];
        snprintf(number, sizeof number, "%d", controller_entry(ui_controller(ui)) + 1);
        cut_left(&box, 0.35 * largest + draw_text(scene, box, number, large(largest, 600),
                                                  ALIGN_LEFT, COLOR_ACCENT));
    }
    /* A long name shrinks, down to half the size. */
    const double width = text_width(scene, name.text, large(largest, 600));
    const double size = floor(largest * clamp(0.97 * box.width / width, 0.5, 1));
    draw_text(scene, box, name.text, large(size, 600), ALIGN_LEFT, COLOR_TEXT);
}

static void show_entry(Ui *ui, int entry, Box row)
{
    Kit *kit = ui->kit;
    const Gesture gesture = kit_sense(kit, widget_id("set entry", (size_t)entry), row);
    if (gesture.was_clicked) {
        ui_send(ui, (Event){.type = EVENT_SET_ENTRY, .number = (size_t)entry});
    }
    const bool is_current = entry == controller_entry(ui_controller(ui));
    if (is_current || gesture.is_hovered) {
        draw_box(kit->scene, row, GAP, is_current ? COLOR_ACCENT : COLOR_RAISED);
    }
    kit_draw_focus(kit, gesture, GAP);
    const Font font = large(0.58 * row.height, is_current ? 600 : 500);
    char number[LINE_SIZE];
    snprintf(number, sizeof number, "%d", entry + 1);
    draw_text(kit->scene, cut_left(&row, 1.2 * row.height), number, font, ALIGN_CENTER,
              is_current ? COLOR_BACKGROUND : COLOR_TEXT_FAINT);
    cut_right(&row, PADDING);
    draw_text(kit->scene, row,
              name_for_display(ui_controller(ui)->set_list.presets[entry]->patch->name).text, font,
              ALIGN_LEFT, is_current ? COLOR_BACKGROUND : COLOR_TEXT);
}

static void show_set_list(Ui *ui, Box card)
{
    Kit *kit = ui->kit;
    const int count = (int)ui_controller(ui)->set_list.count;
    const int current = controller_entry(ui_controller(ui));
    Box title;
    const Box inside = titled_card(ui, card, "Set list", &title);
    if (count > 0 && button_at_right(kit, widget_id("set list", 1), &title,
                                     (Button){NULL, ICON_CLOSE, "Puts the set list away.",
                                              .look = BUTTON_QUIET})) {
        editor_set_list(ui->editor, &(SetList){0});
    }
    if (button_at_right(kit, widget_id("set list", 0), &title,
                        (Button){"Open", ICON_FOLDER, "Loads a set list.", .look = BUTTON_QUIET})) {
        sheet_open_files(ui, OPEN_SET_LIST);
    }
    if (count == 0) {
        draw_paragraph(
            kit->scene, inside,
            "No set list is open. It is a text file with one preset on each line; program "
            "changes, Page Up and Page Down then step through it.",
            TYPE_PLAIN, 6, COLOR_TEXT_DIM);
        return;
    }
    const double height = floor(inside.height / (inside.height > 280 ? 5 : 4));
    Scroll scroll = scroll_begin(kit, widget_id("set list", 2), inside, &ui->scrolls[VIEW_STAGE]);
    for (int entry = 0; entry < count; entry++) {
        Box row = cut_top(&scroll.rest, height);
        cut_right(&row, 12);
        show_entry(ui, entry, row);
    }
    /* One entry stays in view above the current one, and the rest are those to come. */
    if (ui->shown_entry != current) {
        ui->shown_entry = current;
        *scroll.offset = (current - 1) * height;
    }
    scroll_end(kit, &scroll);
}

static void show_strings(Ui *ui, Box card)
{
    Scene *scene = ui->kit->scene;
    const Neck *neck = &ui->live->engine.performer.neck;
    Box title;
    Box inside = titled_card(ui, card, "Strings", &title);
    const int count = ui_string_count(ui);
    const double width = inside.width / count;
    const Font font = large(fmin(0.42 * width, 0.14 * inside.height), 600);
    for (int string = count - 1; string >= 0; string--) {
        const StringStatus *status = &ui->live->engine.rack.strings[string];
        const double activity = ui->meters.activities[string];
        Box bar = cut_left(&inside, width);
        const double pitch =
            activity > 0 ? (double)status->pitch : neck->open_notes[string] + neck->capo;
        draw_text(scene, cut_bottom(&bar, 1.7 * (double)font.size), words_for_pitch(pitch).text,
                  font, ALIGN_CENTER, activity > 0 ? COLOR_TEXT : COLOR_TEXT_FAINT);
        bar = box_inset(bar, 0.14 * width, 0);
        draw_box(scene, bar, CORNER, COLOR_RAISED);
        draw_box(scene, cut_bottom(&bar, activity * bar.height), CORNER, COLOR_SECOND);
    }
}

static void show_profile(Ui *ui, Box row)
{
    Kit *kit = ui->kit;
    const Profile *profile = &ui_controller(ui)->profile;
    const WidgetId id = widget_id("profile", 0);
    if (menu_button(kit, id, row, profile->name, profile->description)) {
        ui_list(ui, LISTING_PROFILES, ui->listed);
        for (guint index = 0; index < ui->listed->len; index++) {
            const char *name = g_array_index(ui->listed, Item, index).name;
            menu_add(kit, (int)index, name, NULL)->is_checked = g_str_equal(name, profile->name);
        }
    }
    int chosen = 0;
    if (menu_answer(kit, id, &chosen)) {
        ui_ask(ui, ASK_PROFILE, g_array_index(ui->listed, Item, chosen).name);
    }
}

/* The engine's report lags behind an edit, and the next step must not start from the old value. */
static double bend_range_in_force(const Live *live, const Profile *profile)
{
    bool is_one_for_all = profile->locks_bend_range;
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        is_one_for_all &= profile->string_bend_ranges[string] == 0;
    }
    return is_one_for_all ? profile->bend_range : live->engine.performer.bend_range_semitones;
}

static void show_bend_range(Ui *ui, Box row)
{
    const Profile *now = &ui_controller(ui)->profile;
    const double usual = now->is_bend_range_edited ? now->unedited_bend_range : now->bend_range;
    const bool is_locked = now->locks_bend_range;
    const bool toggles = button_at_right(
        ui->kit, widget_id("bend lock", 0), &row,
        (Button){"Lock", .tip = "Keeps this range, whatever the controller announces.",
                 .is_on = is_locked});
    const ParamInfo number = {.label = "Bend range",
                              .help = "In semitones. Setting it here locks it.",
                              .max = MAX_BEND_RANGE,
                              .initial = usual};
    const double in_force = bend_range_in_force(ui->live, now);
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "±%.3g semitones", in_force);
    const double range =
        number_control(ui, &number, box_inset(cut_left(&row, 160), 0, 5), in_force, text);
    const bool is_set = range != in_force;
    if (toggles || is_set) {
        Profile profile = *now;
        profile.is_bend_range_edited = true;
        profile.unedited_bend_range = usual;
        profile.bend_range = range;
        profile.locks_bend_range = is_set || !is_locked;
        for (size_t string = 0; is_set && string < MAX_STRINGS; string++) {
            profile.string_bend_ranges[string] = 0;
        }
        editor_set_profile(ui->editor, EVENT_PROFILE, &profile);
    }
}

static void show_line(Ui *ui, Box *rest, const char *left, const char *right)
{
    Box row = box_inset(cut_top(rest, LINE_HEIGHT), PADDING, 0);
    cut_right(&row,
              GAP + draw_text(ui->kit->scene, row, right, TYPE_LABEL, ALIGN_RIGHT, COLOR_TEXT_DIM));
    draw_text(ui->kit->scene, row, left, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT);
}

static Box show_subheading(Ui *ui, Box *rest, const char *text)
{
    cut_top(rest, PADDING);
    const Box row = box_inset(cut_top(rest, LINE_HEIGHT), PADDING, 0);
    draw_heading(ui->kit, row, text);
    return row;
}

static void show_devices(Ui *ui, Box *rest)
{
    const Live *live = ui->live;
    show_subheading(ui, rest, "Devices");
    show_line(ui, rest, live->audio_problem ? "No audio device" : live->device,
              live->audio_problem ? "" : live->driver);
    if (!live->midi_devices[0]) {
        show_line(ui, rest, "No MIDI device", "");
    }
    for (size_t index = 0; live->midi_devices[index]; index++) {
        show_line(ui, rest, live->midi_devices[index], "MIDI");
    }
}

static void show_mappings(Ui *ui, Box *rest)
{
    const Profile *profile = &ui_controller(ui)->profile;
    if (profile->mapping_count > 0) {
        show_subheading(ui, rest, "Controls");
    }
    for (size_t index = 0; index < profile->mapping_count; index++) {
        const Mapping *mapping = &profile->mappings[index];
        const char *what = mapping->action == ACTION_NEXT       ? "Next preset"
                           : mapping->action == ACTION_PREVIOUS ? "Previous preset"
                           : mapping->action == ACTION_PANIC    ? "Panic"
                                                                : param_info(mapping->param)->label;
        show_line(ui, rest, what, words_for_control(mapping->control).text);
    }
}

static void show_controller(Ui *ui, Box card)
{
    Kit *kit = ui->kit;
    Box title;
    Box inside = titled_card(ui, card, "Controller", &title);
    show_profile(ui, cut_top(&inside, BUTTON_HEIGHT));
    inside = box_inset(inside, -PADDING, 0);
    const PerformerStatus *status = &ui->live->engine.performer;
    draw_text(kit->scene, show_subheading(ui, &inside, "Bend range"),
              ui_controller(ui)->profile.locks_bend_range ? "locked"
              : status->is_bend_range_received            ? "from the controller"
                                                          : "from the profile",
              TYPE_LABEL, ALIGN_RIGHT, COLOR_TEXT_DIM);
    show_bend_range(ui, box_inset(cut_top(&inside, 34), PADDING, 0));
    Scroll scroll = scroll_begin(kit, widget_id("devices", 0), inside, &ui->devices_scroll);
    show_devices(ui, &scroll.rest);
    show_mappings(ui, &scroll.rest);
    scroll_end(kit, &scroll);
}

void stage_view(Ui *ui, Box box)
{
    const Box side = cut_right(&box, SIDE_WIDTH);
    cut_right(&box, GAP);
    show_name(ui, cut_top(&box, round(0.34 * box.height)));
    cut_top(&box, GAP);
    show_set_list(ui, cut_left(&box, round(0.54 * box.width)));
    cut_left(&box, GAP);
    show_strings(ui, box);
    show_controller(ui, side);
}
