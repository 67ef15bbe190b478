/* Sizes here follow the window, since it is read from across a stage. */
#include <stdio.h>

#include "engine/base/units.h"
#include "ui/controls/bend_range.h"
#include "ui/controls/panels.h"
#include "ui/controls/wording.h"
#include "ui/frame/frame.h"
#include "ui/kit/menu.h"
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

/* A number, a name as large as fits, and below it what else the song needs. */
static void show_song(Ui *ui, Box box, int entry, const char *name, Color color, const char *detail)
{
    Scene *scene = ui->kit->scene;
    const double largest = 0.52 * box.height;
    const Box below = cut_bottom(&box, *detail ? 0.3 * box.height : 0);
    if (entry != NO_ENTRY) {
        char number[LINE_SIZE];
        snprintf(number, sizeof number, "%d", entry + 1);
        cut_left(&box, 0.35 * largest + draw_text(scene, box, number, large(largest, 600),
                                                  ALIGN_LEFT, COLOR_ACCENT));
    }
    /* A long name shrinks, down to half the size. */
    const Name shown = name_for_display(name);
    const double width = text_width(scene, shown.text, large(largest, 600));
    const double size = floor(largest * clamp(0.97 * box.width / width, 0.5, 1));
    draw_text(scene, box, shown.text, large(size, 600), ALIGN_LEFT, color);
    if (*detail) {
        draw_text(scene, (Box){box.x, below.y - 0.3 * below.height, box.width, below.height},
                  detail, large(0.72 * below.height, 500), ALIGN_LEFT, COLOR_SECOND);
    }
}

static void show_now(Ui *ui, Box box)
{
    const int entry = controller_entry(ui_controller(ui));
    const SetEntry in_force = {
        .has_capo = true,
        .has_tuning = ui_value(ui, PARAM_TUNING_STRINGS) != RETUNING_STANDARD,
        .level_db = entry == NO_ENTRY ? 0 : ui_controller(ui)->set_list.entries[entry].level_db,
        .capo = ui_value(ui, PARAM_TUNING_CAPO),
        .tuning = ui_value(ui, PARAM_TUNING_STRINGS)};
    draw_card(ui->kit, box);
    show_song(ui, box_inset(box, STAGE_MARGIN, 0), entry, editor_patch(ui->editor)->name,
              COLOR_TEXT, words_for_entry(&in_force).text);
}

static void show_next(Ui *ui, Box box)
{
    const SetList *list = &ui_controller(ui)->set_list;
    const int next = ui_controller(ui)->place + 1;
    draw_card(ui->kit, box);
    box = box_inset(box, STAGE_MARGIN, 0);
    cut_left(&box,
             STAGE_MARGIN + draw_text(ui->kit->scene, box, "Next", large(0.26 * box.height, 500),
                                      ALIGN_LEFT, COLOR_TEXT_FAINT));
    if ((size_t)next < list->count) {
        show_song(ui, box, next, list->presets[next]->patch->name, COLOR_TEXT_DIM,
                  words_for_entry(&list->entries[next]).text);
    } else {
        show_song(ui, box, NO_ENTRY, "End of the set", COLOR_TEXT_FAINT, "");
    }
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
    if (button_at_right(kit, widget_id("set list", 0), &title,
                        (Button){"Edit", ICON_SLIDERS, "Builds, opens and changes set lists.",
                                 .look = BUTTON_QUIET})) {
        ui_show_page(ui, PAGE_SET_LIST);
    }
    if (count == 0) {
        draw_paragraph(kit->scene, inside,
                       "No set list is open. With one, a foot switch, a program change or Page "
                       "Down goes to the next song.",
                       TYPE_PLAIN, 6, COLOR_TEXT_DIM);
        return;
    }
    const double height = floor(inside.height / (inside.height > 200 ? 5 : 4));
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
    const Font font = large(fmin(0.42 * width, 0.16 * inside.height), 600);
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

static void show_mappings(Ui *ui, Box *rest, bool are_learned)
{
    const Profile *profile = &ui_controller(ui)->profile;
    bool has_heading = false;
    for (size_t index = 0; index < profile->mapping_count; index++) {
        const Mapping *mapping = &profile->mappings[index];
        if (mapping->is_learned != are_learned) {
            continue;
        }
        if (!has_heading) {
            show_subheading(ui, rest, are_learned ? "Your controls" : "The profile's controls");
            has_heading = true;
        }
        show_line(ui, rest, words_for_target(mapping_target(mapping)).text,
                  words_for_control(mapping->control).text);
    }
}

static void show_controller(Ui *ui, Box card)
{
    Kit *kit = ui->kit;
    Box title;
    Box inside = titled_card(ui, card, "Controller", &title);
    show_profile(ui, cut_top(&inside, BUTTON_HEIGHT));
    inside = box_inset(inside, -PADDING, 0);
    draw_text(kit->scene, show_subheading(ui, &inside, "Bend range"), bend_range_origin(ui),
              TYPE_LABEL, ALIGN_RIGHT, COLOR_TEXT_DIM);
    bend_range_show(ui, box_inset(cut_top(&inside, 34), PADDING, 0));
    Scroll scroll = scroll_begin(kit, widget_id("devices", 0), inside, &ui->devices_scroll);
    show_mappings(ui, &scroll.rest, true);
    show_devices(ui, &scroll.rest);
    show_mappings(ui, &scroll.rest, false);
    scroll_end(kit, &scroll);
}

void stage_view(Ui *ui, Box box)
{
    const bool has_list = ui_controller(ui)->set_list.count > 0;
    const double height = box.height;
    show_now(ui, cut_top(&box, round(0.33 * height)));
    cut_top(&box, GAP);
    const Box side = cut_right(&box, SIDE_WIDTH);
    cut_right(&box, GAP);
    if (has_list) {
        show_next(ui, cut_top(&box, round(0.22 * height)));
        cut_top(&box, GAP);
    }
    show_set_list(ui, cut_left(&box, round(0.54 * box.width)));
    cut_left(&box, GAP);
    show_strings(ui, box);
    show_controller(ui, side);
}
