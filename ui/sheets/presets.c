/* The preset browser, which stays open while presets are tried. */
#include <string.h>

#include "ui/controls/wording.h"
#include "ui/kit/field.h"
#include "ui/sheets/sheets.h"

enum {
    COLUMNS = 3,
    ABOUT_WIDTH = 270,
    TILE_HEIGHT = 34,
};

guint presets_find_current(const Ui *ui, const GArray *items)
{
    const Preset *preset = ui_controller(ui)->preset;
    guint found = items->len;
    for (guint index = 0; index < items->len; index++) {
        const Item *item = item_in(items, index);
        const bool is_its_file = preset->source && g_strcmp0(item->path, preset->source) == 0;
        if (item->shelf == SHELF_SAVED &&
            (is_its_file ||
             (found == items->len && g_ascii_strcasecmp(item->name, preset->patch->name) == 0))) {
            found = index;
        }
    }
    return found;
}

static void list_anew(Ui *ui)
{
    ui_list(ui, LISTING_LIBRARY, ui->sheet.items);
    ui->sheet.cursor = presets_find_current(ui, ui->sheet.items);
}

void sheet_open_presets(Ui *ui)
{
    sheet_open(ui, SHEET_PRESETS);
    list_anew(ui);
    ui->kit->focused = widget_id("presets", 0);
}

/* Every word must start one in its name or its description, whatever their case and accents. */
static bool is_found(const Sheet *sheet, guint index)
{
    const Item *item = item_in(sheet->items, index);
    if (!sheet->text[0]) {
        return true;
    }
    g_autofree char *joined = g_strjoin(" ", item->name, item->detail, NULL);
    g_autofree char *text = g_utf8_make_valid(joined, -1);
    return strcasestr(item->name, sheet->text) || g_str_match_string(sheet->text, text, true);
}

/* Unsaved and deleted ones are only selected, and wait for a button. */
static void choose(Ui *ui, guint index)
{
    const Item *item = item_in(ui->sheet.items, index);
    ui->sheet.cursor = index;
    if (item->shelf == SHELF_SAVED) {
        ui_ask(ui, ASK_PRESET, item->name);
    }
}

static void move_cursor(Ui *ui, int step)
{
    const Sheet *sheet = &ui->sheet;
    const guint count = sheet->items->len;
    const bool is_in_view = sheet->cursor < count && is_found(sheet, sheet->cursor);
    const int direction = step < 0 && is_in_view ? -1 : 1;
    int left = is_in_view ? ABS(step) : 1;
    guint reached = count;
    for (int index = is_in_view ? (int)sheet->cursor + direction : 0;
         left > 0 && index >= 0 && index < (int)count; index += direction) {
        if (is_found(sheet, (guint)index)) {
            reached = (guint)index;
            left--;
        }
    }
    if (reached < count) {
        choose(ui, reached);
    }
}

static void show_tile(Ui *ui, guint index, Box box)
{
    Kit *kit = ui->kit;
    const Gesture gesture = kit_point(kit, widget_id("preset tile", index), box);
    const bool is_current = index == ui->sheet.cursor;
    if (gesture.was_double_clicked) {
        ui->sheet.is_done = item_in(ui->sheet.items, index)->shelf == SHELF_SAVED;
    } else if (gesture.was_pressed) {
        choose(ui, index);
        kit->focused = widget_id("presets", 0);
    }
    button_for(kit, gesture, (Button){.look = BUTTON_QUIET, .is_on = is_current});
    draw_text(kit->scene, box_inset(box, 10, 0),
              name_for_display(item_in(ui->sheet.items, index)->name).text, TYPE_PLAIN, ALIGN_LEFT,
              is_current ? COLOR_ACCENT : COLOR_TEXT);
}

static const char *heading_of(const Item *item)
{
    return item->shelf == SHELF_UNSAVED   ? "Unsaved"
           : item->shelf == SHELF_DELETED ? "Deleted"
           : item->is_factory             ? "Factory"
                                          : "Yours";
}

static void show_tiles(Ui *ui, Box box)
{
    Kit *kit = ui->kit;
    Sheet *sheet = &ui->sheet;
    const Gesture gesture = kit_sense(kit, widget_id("presets", 0), box);
    const Point arrows = kit_take_arrows(kit, gesture);
    const int step = (int)(arrows.x - COLUMNS * arrows.y);
    if (step != 0) {
        move_cursor(ui, step);
    }
    sheet->is_done |= gesture.was_clicked && !gesture.was_released;

    Scroll scroll = scroll_begin(kit, widget_id("presets", 1), box, &sheet->scroll);
    Box row = {0};
    guint column = 0;
    const char *heading = NULL;
    for (guint index = 0; index < sheet->items->len; index++) {
        if (!is_found(sheet, index)) {
            continue;
        }
        if (g_strcmp0(heading, heading_of(item_in(sheet->items, index))) != 0) {
            cut_top(&scroll.rest, heading ? GAP : 0);
            heading = heading_of(item_in(sheet->items, index));
            draw_heading(kit, box_inset(cut_top(&scroll.rest, 26), 10, 0), heading);
            column = 0;
        }
        if (column++ % COLUMNS == 0) {
            row = cut_top(&scroll.rest, TILE_HEIGHT);
        }
        const Box tile = box_inset(cut_left(&row, floor((box.width - 10) / COLUMNS)), 1, 1);
        if (box_overlap(tile, box).height > 0) {
            show_tile(ui, index, tile);
        }
        if (step != 0 && index == sheet->cursor) {
            scroll_reveal(&scroll, tile);
        }
    }
    scroll_end(kit, &scroll);
    if (!heading) {
        draw_text(kit->scene, box, "No preset has those words", TYPE_PLAIN, ALIGN_CENTER,
                  COLOR_TEXT_FAINT);
    }
}

static void show_search(Ui *ui, Box box)
{
    Kit *kit = ui->kit;
    const WidgetId id = widget_id("search", 0);
    if (kit->input.has_control && kit_take_key(kit, SDLK_f)) {
        field_start(kit, id, ui->sheet.text);
    }
    if (sheet_text_field(ui, id, box)) {
        move_cursor(ui, 0);
        kit->focused = widget_id("presets", 0);
    }
    if (!ui->sheet.text[0] && kit->field.owner != id) {
        draw_text(kit->scene, box_inset(box, 7, 0), "Search names and descriptions (Ctrl+F)",
                  TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT_FAINT);
    }
}

static bool offers(Ui *ui, Box *row, const char *label, const char *tip)
{
    return button_at_left(ui->kit, widget_id(label, 0), row, (Button){label, .tip = tip});
}

static void show_actions(Ui *ui, const Item *item, Box row)
{
    const Preset *preset = ui_controller(ui)->preset;
    if (item->shelf == SHELF_DELETED) {
        if (offers(ui, &row, "Restore", "Puts it back among your presets.")) {
            ui_ask(ui, ASK_RESTORE_PRESET, item->path);
            list_anew(ui);
        }
        return;
    }
    const bool is_open = item->shelf == SHELF_SAVED && g_strcmp0(item->path, preset->source) == 0;
    if (item->shelf == SHELF_UNSAVED && offers(ui, &row, "Open", "Goes on with this work.")) {
        ui_ask(ui, ASK_RESUME_WORK, item->path);
        ui->sheet.is_done = true;
    } else if (is_open && offers(ui, &row, "Rename", NULL)) {
        sheet_open_naming(ui, NAMING_PRESET, preset->patch->name);
    } else if (is_open && offers(ui, &row, "Describe", NULL)) {
        sheet_open_naming(ui, NAMING_DESCRIPTION, preset->patch->description);
    } else if (offers(ui, &row, "Delete", "Moves it to Deleted, from where it can be restored.")) {
        ui_ask(ui, ASK_DELETE_PRESET, item->path);
        list_anew(ui);
    }
}

static void show_about(Ui *ui, Box box)
{
    Scene *scene = ui->kit->scene;
    const Sheet *sheet = &ui->sheet;
    const Patch *patch = editor_patch(ui->editor);
    const Item *item =
        sheet->cursor < sheet->items->len ? item_in(sheet->items, sheet->cursor) : NULL;
    const bool is_heard = !item || item->shelf == SHELF_SAVED;
    draw_box(scene, box, GAP, COLOR_BACKGROUND);
    box = box_inset(box, 12, 12);
    const Box actions = cut_bottom(&box, BUTTON_HEIGHT);
    cut_top(&box, 10 + draw_paragraph(scene, box,
                                      name_for_display(is_heard ? patch->name : item->name).text,
                                      TYPE_TITLE, 2, COLOR_TEXT));
    cut_top(&box, 12 + draw_paragraph(scene, box, is_heard ? patch->description : item->detail,
                                      TYPE_PLAIN, 8, COLOR_TEXT_DIM));
    draw_paragraph(scene, box, is_heard ? patch->credit : "", TYPE_SMALL,
                   (int)fmax(1, box.height / 17), COLOR_TEXT_FAINT);
    if (item && !item->is_factory) {
        show_actions(ui, item, actions);
    }
}

void presets_sheet_show(Ui *ui)
{
    Kit *kit = ui->kit;
    Box inside = sheet_frame(ui, "Presets", 880, 520);
    Box footer = sheet_cut_footer(&inside);
    const Box about = cut_right(&inside, ABOUT_WIDTH);
    cut_right(&inside, GAP);
    show_search(ui, cut_top(&inside, BUTTON_HEIGHT));
    cut_top(&inside, GAP);
    inside.x -= 10;
    show_tiles(ui, inside);
    show_about(ui, about);
    ui->sheet.is_done |= button_at_right(kit, widget_id("presets", 2), &footer,
                                         (Button){"Done", .look = BUTTON_PRIMARY});
    if (button_at_right(kit, widget_id("presets", 3), &footer, (Button){.label = "Open a file…"})) {
        sheet_open_files(ui, OPEN_ANYTHING);
    }
    draw_text(kit->scene, footer, "The keys from A to L still play, and the arrows move on.",
              TYPE_LABEL, ALIGN_LEFT, COLOR_TEXT_FAINT);
}
