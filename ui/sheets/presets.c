/* The preset browser, which stays open while presets are tried, and saving. */
#include <stdio.h>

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
    const char *name = editor_patch(ui->editor)->name;
    guint index = 0;
    while (index < items->len &&
           g_ascii_strcasecmp(g_array_index(items, Item, index).name, name) != 0) {
        index++;
    }
    return index;
}

void sheet_open_presets(Ui *ui)
{
    sheet_open(ui, SHEET_PRESETS);
    ui_list(ui, LISTING_PRESETS, ui->sheet.items);
    ui->sheet.cursor = presets_find_current(ui, ui->sheet.items);
    ui->kit->focused = widget_id("presets", 0);
}

static void load(Ui *ui, guint index)
{
    ui->sheet.cursor = index;
    ui_ask(ui, ASK_PRESET, g_array_index(ui->sheet.items, Item, index).name);
}

static void show_tile(Ui *ui, guint index, Box box)
{
    Kit *kit = ui->kit;
    const Gesture gesture = kit_point(kit, widget_id("preset tile", index), box);
    const bool is_current = index == ui->sheet.cursor;
    if (gesture.was_double_clicked) {
        ui->sheet.is_done = true;
    } else if (gesture.was_pressed) {
        load(ui, index);
        kit->focused = widget_id("presets", 0);
    }
    button_for(kit, gesture, (Button){.look = BUTTON_QUIET, .is_on = is_current});
    draw_text(kit->scene, box_inset(box, 10, 0),
              name_for_display(g_array_index(ui->sheet.items, Item, index).name).text, TYPE_PLAIN,
              ALIGN_LEFT, is_current ? COLOR_ACCENT : COLOR_TEXT);
}

static void show_tiles(Ui *ui, Box box)
{
    Kit *kit = ui->kit;
    Sheet *sheet = &ui->sheet;
    const guint count = sheet->items->len;
    const Gesture gesture = kit_sense(kit, widget_id("presets", 0), box);
    const Point arrows = kit_take_arrows(kit, gesture);
    const int step = (int)(arrows.x - COLUMNS * arrows.y);
    if (step != 0 && count > 0) {
        load(ui, sheet->cursor < count ? (guint)CLAMP((int)sheet->cursor + step, 0, (int)count - 1)
                                       : 0);
    }
    sheet->is_done |= gesture.was_clicked && !gesture.was_released;

    Scroll scroll = scroll_begin(kit, widget_id("presets", 1), box, &sheet->scroll);
    Box row = {0};
    guint column = 0;
    for (guint index = 0; index < count; index++, column++) {
        const bool is_factory = g_array_index(sheet->items, Item, index).is_factory;
        if (index == 0 || is_factory != g_array_index(sheet->items, Item, index - 1).is_factory) {
            cut_top(&scroll.rest, index > 0 ? PADDING : 0);
            draw_heading(kit, box_inset(cut_top(&scroll.rest, 26), 10, 0),
                         is_factory ? "Factory" : "Yours");
            column = 0;
        }
        if (column % COLUMNS == 0) {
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
}

static void show_about(Ui *ui, Box box)
{
    Scene *scene = ui->kit->scene;
    const Patch *patch = editor_patch(ui->editor);
    draw_box(scene, box, GAP, COLOR_BACKGROUND);
    box = box_inset(box, 16, 16);
    cut_top(&box, 10 + draw_paragraph(scene, box, name_for_display(patch->name).text, TYPE_TITLE, 2,
                                      COLOR_TEXT));
    cut_top(&box,
            12 + draw_paragraph(scene, box, patch->description, TYPE_PLAIN, 8, COLOR_TEXT_DIM));
    draw_paragraph(scene, box, patch->credit, TYPE_SMALL, (int)fmax(1, box.height / 17),
                   COLOR_TEXT_FAINT);
}

void presets_sheet_show(Ui *ui)
{
    Kit *kit = ui->kit;
    Box inside = sheet_frame(ui, "Presets", 880, 460);
    Box footer = sheet_cut_footer(&inside);
    show_about(ui, cut_right(&inside, ABOUT_WIDTH));
    cut_right(&inside, GAP);
    inside.x -= 10;
    show_tiles(ui, inside);
    ui->sheet.is_done |= button_at_right(kit, widget_id("presets", 2), &footer,
                                         (Button){"Done", .look = BUTTON_PRIMARY});
    if (button_at_right(kit, widget_id("presets", 3), &footer, (Button){.label = "Open a file…"})) {
        sheet_open_files(ui, OPEN_ANYTHING);
    }
    draw_text(kit->scene, footer, "The keys from A to L still play, and the arrows move on.",
              TYPE_LABEL, ALIGN_LEFT, COLOR_TEXT_FAINT);
}

static const Item *preset_named(const Sheet *sheet, const char *name)
{
    for (guint index = 0; index < sheet->items->len; index++) {
        const Item *item = &g_array_index(sheet->items, Item, index);
        if (g_ascii_strcasecmp(item->name, name) == 0) {
            return item;
        }
    }
    return NULL;
}

void sheet_open_save(Ui *ui)
{
    Sheet *sheet = &ui->sheet;
    sheet_open(ui, SHEET_SAVE);
    ui_list(ui, LISTING_PRESETS, sheet->items);
    const char *name = editor_patch(ui->editor)->name;
    const Item *same = preset_named(sheet, name);
    g_strlcpy(sheet->text, name, sizeof sheet->text);
    for (int copy = 2; same && same->is_factory && preset_named(sheet, sheet->text); copy++) {
        snprintf(sheet->text, sizeof sheet->text, "%s %d", name_for_display(name).text, copy);
    }
    field_start(ui->kit, widget_id("name", 0), sheet->text);
}

static void save(Ui *ui, const char *name, bool may_replace)
{
    Sheet *sheet = &ui->sheet;
    Patch *patch = editor_copy(ui->editor, editor_side(ui->editor));
    const bool fits = g_strlcpy(patch->name, name, sizeof patch->name) < sizeof patch->name;
    if (fits ? ui->host->save(ui->host->context, patch, may_replace, &sheet->problem)
             : error_set(&sheet->problem, "That name is too long. Choose a shorter one.")) {
        editor_saved(ui->editor, patch);
        ui_notify(ui, NOTICE_NEWS, "Saved “%s” among your presets.", patch->name);
        sheet->is_done = true;
    } else {
        patch_destroy(patch);
        field_start(ui->kit, widget_id("name", 0), name);
    }
}

void save_sheet_show(Ui *ui)
{
    Kit *kit = ui->kit;
    Sheet *sheet = &ui->sheet;
    Box inside = sheet_frame(ui, "Save the preset", 460, 212);
    Box footer = sheet_cut_footer(&inside);
    if (kit->input.text) {
        sheet->problem.message[0] = '\0';
    }
    bool saves = sheet_text_field(ui, widget_id("name", 0), cut_top(&inside, 32));
    g_autofree char *name = g_strstrip(g_strdup(sheet->text));
    const Item *same = preset_named(sheet, name);
    const bool replaces = same && !same->is_factory;
    cut_top(&inside, GAP);
    if (sheet->problem.message[0]) {
        draw_paragraph(kit->scene, inside, sheet->problem.message, TYPE_LABEL, 4, COLOR_ALERT);
    } else {
        draw_paragraph(kit->scene, inside,
                       replaces ? "This replaces your preset of that name."
                       : same   ? "That name is a factory preset's. Choose another."
                                : "It will be listed under Yours in the preset browser.",
                       TYPE_LABEL, 2, COLOR_TEXT_DIM);
    }
    saves |= button_at_right(kit, widget_id("name", 1), &footer,
                             (Button){replaces ? "Replace" : "Save", .look = BUTTON_PRIMARY});
    sheet->is_done |=
        button_at_right(kit, widget_id("name", 2), &footer, (Button){.label = "Cancel"});
    if (saves) {
        save(ui, name, replaces);
    }
}
