/* The file browser. */
#include <stdio.h>

#include "ui/kit/field.h"
#include "ui/sheets/sheets.h"

enum {
    FILE_HEIGHT = 28
};

static const char *const TITLES[OPEN_PURPOSES] = {
    [OPEN_ANYTHING] = "Open a preset, a recording, a curve or a MIDI file",
    [OPEN_TAP] = "Choose a recorded tap, or a table of modes",
    [OPEN_SECOND_BODY] = "Choose a tap or a preset to morph to",
    [OPEN_NOTES] = "Choose recorded notes to clone",
    [OPEN_CURVE] = "Choose a curve for the tone filter",
    [OPEN_CABINET] = "Choose an impulse response for the cabinet",
    [OPEN_SCALE] = "Choose a Scala scale or keyboard mapping",
    [OPEN_SET_LIST] = "Choose a set list",
};

static const Item *item_at(const Ui *ui, guint index)
{
    return &g_array_index(ui->sheet.items, Item, index);
}

static bool takes_several(const Ui *ui)
{
    const Purpose purpose = ui->sheet.purpose;
    return purpose == OPEN_ANYTHING || purpose == OPEN_NOTES || purpose == OPEN_SCALE;
}

/* A folder that cannot be read leaves the last one in view. */
static bool enter(Ui *ui, const char *folder)
{
    Sheet *sheet = &ui->sheet;
    g_array_set_size(ui->listed, 0);
    if (!ui->host->list(ui->host->context, LISTING_FOLDER, folder, sheet->purpose, ui->listed,
                        &sheet->problem)) {
        return false;
    }
    GArray *old = sheet->items;
    sheet->items = ui->listed;
    ui->listed = old;
    g_hash_table_remove_all(sheet->chosen);
    g_strlcpy(sheet->text, folder, sizeof sheet->text);
    g_strlcpy(ui->preferences->folder, sheet->text, sizeof ui->preferences->folder);
    sheet->problem.message[0] = '\0';
    sheet->scroll = 0;
    sheet->cursor = sheet->items->len;
    ui->kit->focused = widget_id("files", 0);
    return true;
}

void sheet_open_files(Ui *ui, Purpose purpose)
{
    sheet_open(ui, SHEET_FILES);
    ui->sheet.purpose = purpose;
    if (!enter(ui, ui->preferences->folder)) {
        enter(ui, g_get_home_dir());
    }
}

static char *path_of(const Ui *ui, const char *name)
{
    g_autofree char *whole =
        name[0] == '~' ? g_build_filename(g_get_home_dir(), name + 1, NULL) : g_strdup(name);
    return g_canonicalize_filename(
        whole, g_path_is_absolute(ui->preferences->folder) ? ui->preferences->folder : NULL);
}

static void open_path(Ui *ui, const char *path)
{
    if (!enter(ui, path)) {
        ui->sheet.is_done = true;
        ui->host->open(ui->host->context, (const char *[]){path, NULL}, ui->sheet.purpose);
    }
}

static void open_chosen(Ui *ui)
{
    Sheet *sheet = &ui->sheet;
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    bool has_folder = false;
    for (guint index = 0; index < sheet->items->len; index++) {
        const Item *item = item_at(ui, index);
        if (g_hash_table_contains(sheet->chosen, item->name)) {
            g_ptr_array_add(paths, g_build_filename(ui->preferences->folder, item->name, NULL));
            has_folder |= item->is_folder;
        }
    }
    if (paths->len == 1 && has_folder) {
        enter(ui, paths->pdata[0]);
    } else if (paths->len > 0) {
        g_ptr_array_add(paths, NULL);
        sheet->is_done = true;
        ui->host->open(ui->host->context, (const char *const *)paths->pdata, sheet->purpose);
    }
    g_ptr_array_unref(paths);
}

static void choose_range(Ui *ui, guint from, guint to)
{
    for (guint index = MIN(from, to); index <= MAX(from, to) && index < ui->sheet.items->len;
         index++) {
        if (!item_at(ui, index)->is_folder) {
            g_hash_table_add(ui->sheet.chosen, item_at(ui, index)->name);
        }
    }
}

/* Ctrl adds or removes one, and Shift adds all up to it. */
static void choose(Ui *ui, guint index)
{
    Sheet *sheet = &ui->sheet;
    const Input *input = &ui->kit->input;
    char *name = item_at(ui, index)->name;
    if (takes_several(ui) && input->has_shift && sheet->cursor < sheet->items->len) {
        choose_range(ui, sheet->cursor, index);
    } else if (!takes_several(ui) || !input->has_control) {
        g_hash_table_remove_all(sheet->chosen);
        g_hash_table_add(sheet->chosen, name);
    } else if (!g_hash_table_remove(sheet->chosen, name)) {
        g_hash_table_add(sheet->chosen, name);
    }
    sheet->cursor = index;
}

/* True on a double click. */
static bool show_file(Ui *ui, guint index, Box row)
{
    Kit *kit = ui->kit;
    const Item *item = item_at(ui, index);
    const Gesture gesture = kit_point(kit, widget_id("file", index), row);
    if (gesture.was_pressed) {
        choose(ui, index);
        kit->focused = widget_id("files", 0);
    }
    const bool is_chosen = g_hash_table_contains(ui->sheet.chosen, item->name);
    button_for(kit, gesture, (Button){.look = BUTTON_QUIET, .is_on = is_chosen});
    draw_icon(kit->scene, item->is_folder ? ICON_FOLDER : ICON_FILE, box_middle(cut_left(&row, 34)),
              15, item->is_folder ? COLOR_ACCENT : COLOR_TEXT_DIM);
    draw_text(kit->scene, row, item->name, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT);
    return gesture.was_double_clicked;
}

/* True when what is chosen is to be opened. */
static bool show_list(Ui *ui, Box box)
{
    Kit *kit = ui->kit;
    Sheet *sheet = &ui->sheet;
    const guint count = sheet->items->len;
    draw_box(kit->scene, box, GAP, COLOR_BACKGROUND);
    const Gesture gesture = kit_sense(kit, widget_id("files", 0), box);
    const int step = -(int)kit_take_arrows(kit, gesture).y;
    if (step != 0 && count > 0) {
        choose(ui, sheet->cursor < count
                       ? (guint)CLAMP((int)sheet->cursor + step, 0, (int)count - 1)
                       : 0);
    }
    bool opens = gesture.was_clicked && !gesture.was_released;
    Scroll scroll = scroll_begin(kit, widget_id("files", 1), box_inset(box, 0, 4), &sheet->scroll);
    for (guint index = 0; index < count; index++) {
        Box row = box_inset(cut_top(&scroll.rest, FILE_HEIGHT), 4, 1);
        cut_right(&row, 6);
        if (box_overlap(row, box).height > 0) {
            opens |= show_file(ui, index, row);
        }
        if (step != 0 && index == sheet->cursor) {
            scroll_reveal(&scroll, row);
        }
    }
    scroll_end(kit, &scroll);
    if (count == 0) {
        draw_text(kit->scene, box, "No files of this kind here", TYPE_PLAIN, ALIGN_CENTER,
                  COLOR_TEXT_FAINT);
    }
    kit_draw_focus(kit, gesture, GAP);
    return opens;
}

static void show_place(Ui *ui, Box row)
{
    Kit *kit = ui->kit;
    const bool is_typing = ui_is_typing(ui);
    const char *wanted = NULL;
    if (button_at_left(kit, widget_id("place", 1), &row,
                       (Button){NULL, ICON_UP, .tip = "The folder above (Backspace)"}) ||
        (!is_typing && kit_take_key(kit, SDLK_BACKSPACE))) {
        wanted = "..";
    }
    if (button_at_left(kit, widget_id("place", 2), &row, (Button){.label = "Home"})) {
        wanted = "~";
    }
    if (kit->input.has_control && kit_take_key(kit, SDLK_l)) {
        field_start(kit, widget_id("place", 0), ui->sheet.text);
    }
    const bool is_typed = sheet_text_field(ui, widget_id("place", 0), row);
    if (wanted || is_typed) {
        g_autofree char *path = path_of(ui, wanted ? wanted : ui->sheet.text);
        if (wanted) {
            enter(ui, path);
        } else {
            open_path(ui, path);
        }
    }
}

void files_sheet_show(Ui *ui)
{
    Kit *kit = ui->kit;
    Sheet *sheet = &ui->sheet;
    Box inside = sheet_frame(ui, TITLES[sheet->purpose], 720, 540);
    Box footer = sheet_cut_footer(&inside);
    show_place(ui, cut_top(&inside, BUTTON_HEIGHT));
    cut_top(&inside, 10);
    bool opens = show_list(ui, inside);

    if (takes_several(ui) &&
        (button_at_left(kit, widget_id("files", 4), &footer, (Button){.label = "Select all"}) ||
         (kit->input.has_control && kit_take_key(kit, SDLK_a)))) {
        g_hash_table_remove_all(sheet->chosen);
        choose_range(ui, 0, sheet->items->len);
    }
    const guint count = g_hash_table_size(sheet->chosen);
    char label[LINE_SIZE] = "Open";
    if (count > 1) {
        snprintf(label, sizeof label, "Open %u files", count);
    }
    opens |= button_at_right(kit, widget_id("files", 2), &footer,
                             (Button){label, .look = BUTTON_PRIMARY, .is_disabled = count == 0});
    sheet->is_done |=
        button_at_right(kit, widget_id("files", 3), &footer, (Button){.label = "Cancel"});
    draw_text(kit->scene, footer, sheet->problem.message, TYPE_LABEL, ALIGN_LEFT, COLOR_ALERT);
    if (opens) {
        open_chosen(ui);
    }
}
