#include <stdio.h>
#include <string.h>

#include "ui/controls/wording.h"
#include "ui/frame/frame.h"
#include "ui/kit/menu.h"
#include "ui/model/chording.h"
#include "ui/sheets/sheets.h"

enum {
    NAME_NEEDS_WIDTH = 1200,
    PRESET_WIDTH = 300,
    TAB_MARGIN = 9,
};

typedef enum {
    DO_OPEN,
    DO_SAVE,
    DO_TAKE,
    DO_COMPARE,
    DO_COPY_SIDE,
    DO_DEMO,
    DO_KEYS,
    DO_QUIT,
    DO_SCALE, /* Plus the scale in percent. */
} Command;

static void show_tabs(Ui *ui, Box *row)
{
    static const char *const names[VIEWS] = {"Strings", "Body",   "Phaser", "Tuning",
                                             "Stage",   "Set-up", "Amp",    "Play"};
    static const char *const tips[VIEWS] = {"Decay, stiffness and the pluck (F1)",
                                            "The body's modes and its table (F2)",
                                            "The phaser and the room (F3)",
                                            "Tuning, voicing and techniques (F4)",
                                            "The set list and the controller, in large type (F5)",
                                            "Devices, the controller, pedals and the set list (F6)",
                                            "Pickups, the amplifier and feedback (F7)",
                                            "Instruments, chords, patterns and the demo (F8)"};
    Kit *kit = ui->kit;
    for (int place = 0; place < VIEWS; place++) {
        const View view = (View)((VIEW_PLAY + place) % VIEWS);
        const double width = ceil(text_width(kit->scene, names[view], TYPE_MEDIUM));
        const Box box = box_inset(cut_left(row, width + 2 * TAB_MARGIN), 0, GAP);
        const Gesture gesture = kit_sense(kit, widget_id("tab", view), box);
        if (gesture.was_clicked) {
            ui_show_view(ui, view);
        }
        const bool is_shown = view == ui->preferences->view;
        draw_text(kit->scene, box, names[view], TYPE_MEDIUM, ALIGN_CENTER,
                  is_shown || gesture.is_hovered ? COLOR_TEXT : COLOR_TEXT_DIM);
        if (is_shown) {
            draw_box(kit->scene, (Box){box.x + TAB_MARGIN, box_bottom(box) - 4, width, 2}, 1,
                     COLOR_ACCENT);
        }
        kit_draw_focus(kit, gesture, CORNER);
        kit_tip(kit, gesture, NULL, tips[view]);
    }
}

/* Moves along the set list, or without one through all presets. */
static void presets_step(Ui *ui, int step)
{
    const Controller *controller = ui_controller(ui);
    if (controller->set_list.count > 0) {
        const int last = (int)controller->set_list.count - 1;
        ui_send(ui, (Event){.type = EVENT_SET_ENTRY,
                            .number = (size_t)CLAMP(controller->place + step, 0, last)});
        editor_follow(ui->editor);
        return;
    }
    ui_list(ui, LISTING_PRESETS, ui->listed);
    const guint count = ui->listed->len;
    if (count > 0) {
        /* From the last one that was asked for, so that a broken file does not bar the way. */
        const guint from = ui->stepped_revision == editor_patch_revision(ui->editor)
                               ? ui->stepped_preset
                               : presets_find_current(ui, ui->listed);
        ui->stepped_preset = from >= count ? 0 : (guint)((int)(from + count) + step) % count;
        ui_ask(ui, ASK_PRESET, g_array_index(ui->listed, Item, ui->stepped_preset).name);
        ui->stepped_revision = editor_patch_revision(ui->editor);
    }
}

static void show_preset(Ui *ui, Box box)
{
    Kit *kit = ui->kit;
    box = box_around(box_middle(box), box.width, 34);
    draw_box(kit->scene, box, GAP, COLOR_PANEL);
    box = box_inset(box, 3, 3);
    const bool has_list = ui_controller(ui)->set_list.count > 0;
    if (button(kit, widget_id("preset", 1), cut_left(&box, BUTTON_HEIGHT),
               (Button){NULL, ICON_LEFT,
                        has_list ? "The set list's previous entry (Page Up)"
                                 : "The previous preset (Page Up)",
                        .look = BUTTON_QUIET})) {
        presets_step(ui, -1);
    }
    const Box next = cut_right(&box, BUTTON_HEIGHT);
    const Gesture gesture = kit_sense(kit, widget_id("preset", 0), box);
    if (button_for(kit, gesture,
                   (Button){.tip = "Browse the presets (Ctrl+B)", .look = BUTTON_QUIET})) {
        sheet_open_presets(ui);
    }
    const bool is_unsaved = editor_is_unsaved(ui->editor, editor_side(ui->editor));
    const double mark = is_unsaved ? text_width(kit->scene, "edited", TYPE_SMALL) + GAP : 0;
    const Name name = name_for_display(editor_patch(ui->editor)->name);
    const double width =
        fmin(text_width(kit->scene, name.text, TYPE_TITLE) + mark, box.width - GAP);
    Box text = box_around(box_middle(box), width, box.height);
    if (is_unsaved) {
        draw_text(kit->scene, cut_right(&text, mark), "edited", TYPE_SMALL, ALIGN_RIGHT,
                  COLOR_ACCENT);
    }
    draw_text(kit->scene, text, name.text, TYPE_TITLE, ALIGN_LEFT, COLOR_TEXT);
    if (button(kit, widget_id("preset", 2), next,
               (Button){NULL, ICON_RIGHT,
                        has_list ? "The set list's next entry (Page Down)"
                                 : "The next preset (Page Down)",
                        .look = BUTTON_QUIET})) {
        presets_step(ui, 1);
    }
}

static void fill_menu(Ui *ui)
{
    static const int percents[] = {75, 100, 125, 150, 200, 250, 300};
    Kit *kit = ui->kit;
    menu_add(kit, DO_OPEN, "Open a file…", "Ctrl+O");
    menu_add(kit, DO_SAVE, "Save the preset…", "Ctrl+S");
    menu_add(kit, DO_TAKE, "Record your instrument…", "Ctrl+N");
    menu_add(kit, DO_COMPARE, "Compare with the recording…", NULL)->is_disabled = !ui->likeness;
    menu_add(kit, DO_COPY_SIDE, editor_side(ui->editor) == SIDE_A ? "Copy A to B" : "Copy B to A",
             NULL);
    menu_add(kit, DO_DEMO, "Play the demo piece", NULL);
    MenuItem *item = menu_add(kit, DO_SCALE, "Scale with the window", NULL);
    item->starts_group = true;
    item->is_checked = ui->preferences->scale == 0;
    for (size_t index = 0; index < G_N_ELEMENTS(percents); index++) {
        const double scale = percents[index] / 100.0;
        char label[LINE_SIZE];
        snprintf(label, sizeof label, "%d %%", percents[index]);
        item = menu_add(kit, DO_SCALE + percents[index], label,
                        scale > ui_largest_scale(ui) ? "in a larger window" : NULL);
        item->is_checked = ui->preferences->scale == scale;
    }
    menu_add(kit, DO_KEYS, "Keys and mouse", "F12")->starts_group = true;
    menu_add(kit, DO_QUIT, "Quit", "Ctrl+Q");
}

static void run(Ui *ui, int command)
{
    switch (command) {
    case DO_OPEN:
        sheet_open_files(ui, OPEN_ANYTHING);
        break;
    case DO_SAVE:
        sheet_open_save(ui);
        break;
    case DO_TAKE:
        sheet_open_take(ui);
        break;
    case DO_COMPARE:
        sheet_open_likeness(ui);
        break;
    case DO_COPY_SIDE:
        editor_copy_to_other_side(ui->editor);
        break;
    case DO_DEMO:
        ui_ask(ui, ASK_DEMO, NULL);
        break;
    case DO_KEYS:
        sheet_open(ui, SHEET_KEYS);
        break;
    case DO_QUIT:
        ui_ask(ui, ASK_QUIT, NULL);
        break;
    default:
        ui->preferences->scale = (command - DO_SCALE) / 100.0;
    }
}

static void show_tools(Ui *ui, Box row)
{
    Kit *kit = ui->kit;
    Editor *editor = ui->editor;
    if (button_at_left(kit, widget_id("undo", 0), &row,
                       (Button){NULL, ICON_UNDO, "Undo (Ctrl+Z)", BUTTON_QUIET,
                                .is_disabled = !editor_can_undo(editor)})) {
        editor_undo(editor);
    }
    if (button_at_left(kit, widget_id("redo", 0), &row,
                       (Button){NULL, ICON_REDO, "Redo (Ctrl+Shift+Z)", BUTTON_QUIET,
                                .is_disabled = !editor_can_redo(editor)})) {
        editor_redo(editor);
    }
    int side = (int)editor_side(editor);
    if (segments(kit, widget_id("side", 0), cut_left(&row, 62), (const char *[]){"A", "B", NULL},
                 "Compares two states, each with its own undo (Ctrl+T)", &side)) {
        editor_switch(editor, (Side)side);
    }
    const Box menu = button_face(cut_right(&row, BUTTON_HEIGHT));
    if (button(kit, widget_id("save", 0), box_inset(row, GAP, 0),
               (Button){"Save", .tip = "Saves this sound among your presets (Ctrl+S)"})) {
        run(ui, DO_SAVE);
    }
    const WidgetId id = widget_id("main menu", 0);
    if (button(kit, id, menu,
               (Button){NULL, ICON_MENU, "Files, scale and help", .look = BUTTON_QUIET})) {
        menu_open(kit, id, menu);
        fill_menu(ui);
    }
    int command = 0;
    if (menu_answer(kit, id, &command)) {
        run(ui, command);
    }
}

void header_show(Ui *ui, Box box)
{
    Scene *scene = ui->kit->scene;
    Box row = box;
    draw_icon(scene, ICON_LOGO, box_middle(cut_left(&row, 32)), 24, COLOR_ACCENT);
    cut_left(&row, 4);
    if (box.width >= NAME_NEEDS_WIDTH) {
        cut_left(&row, draw_text(scene, row, "Soundhole", TYPE_TITLE, ALIGN_LEFT, COLOR_TEXT) + 14);
    }
    show_tabs(ui, &row);
    const Box tools = cut_right(&row, 232);
    show_preset(ui, box_kept_in(box_around(box_middle(box), fmin(PRESET_WIDTH, row.width - 2 * GAP),
                                           box.height),
                                box_inset(row, GAP, 0)));
    show_tools(ui, tools);
}

static void take_control_key(Ui *ui, SDL_Keycode key)
{
    if (key == SDLK_y || (key == SDLK_z && ui->kit->input.has_shift)) {
        editor_redo(ui->editor);
    } else if (key == SDLK_z) {
        editor_undo(ui->editor);
    } else if (key == SDLK_t) {
        editor_switch(ui->editor, editor_side(ui->editor) == SIDE_A ? SIDE_B : SIDE_A);
    } else if (key == SDLK_b) {
        sheet_open_presets(ui);
    } else if (key == SDLK_n && ui->sheet.kind != SHEET_TAKE) {
        run(ui, DO_TAKE);
    } else if (key == SDLK_r) {
        ui_ask(ui, ASK_RECORDING, NULL);
    } else if (key == SDLK_s || key == SDLK_o || key == SDLK_q) {
        run(ui, key == SDLK_s ? DO_SAVE : key == SDLK_o ? DO_OPEN : DO_QUIT);
    }
}

void shortcuts_take(Ui *ui)
{
    const SDL_Keycode key = ui->kit->input.key;
    if (ui->kit->input.has_control) {
        take_control_key(ui, key);
    } else if (key >= SDLK_F1 && key < SDLK_F1 + VIEWS) {
        ui_show_view(ui, (View)(key - SDLK_F1));
    } else if (key == SDLK_F12) {
        run(ui, DO_KEYS);
    } else if (key == SDLK_PAGEUP || key == SDLK_PAGEDOWN) {
        presets_step(ui, key == SDLK_PAGEUP ? -1 : 1);
    } else if (key == SDLK_ESCAPE) {
        ui_send(ui, (Event){.type = EVENT_PANIC});
    } else if (key == SDLK_SPACE && ui->preferences->view == VIEW_PLAY) {
        chords_move_hand(ui, HAND_STRUM_DOWN);
    } else if (key == SDLK_SPACE) {
        ui_send(ui, (Event){.type = EVENT_TAP});
    }
}
