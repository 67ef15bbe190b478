#include "ui/sheets/sheets.h"

#include <stdlib.h>

#include "ui/kit/field.h"

enum {
    SHEET_PADDING = 20,
    SHEET_TITLE_HEIGHT = 54,
};

void sheet_close(Ui *ui)
{
    Sheet *sheet = &ui->sheet;
    if (sheet->kind == SHEET_TAKE) {
        ui_ask(ui, ASK_NO_TAKE, NULL);
    } else if (sheet->kind == SHEET_LIKENESS) {
        ui->host->play(ui->host->context, NULL);
        cairo_surface_destroy(sheet->comparing.pictures[VERSION_RECORDED]);
        cairo_surface_destroy(sheet->comparing.pictures[VERSION_MODELLED]);
    }
    if (sheet->factoring) {
        factoring_destroy(sheet->factoring);
    }
    free(sheet->notes);
    cairo_surface_destroy(sheet->picture);
    g_array_set_size(sheet->items, 0);
    g_hash_table_remove_all(sheet->chosen);
    *sheet = (Sheet){.items = sheet->items,
                     .chosen = sheet->chosen,
                     .picture_revision = sheet->picture_revision};
}

void sheet_open(Ui *ui, SheetKind kind)
{
    sheet_close(ui);
    ui->sheet.kind = kind;
    ui->sheet.patch_revision = editor_patch_revision(ui->editor);
    ui->kit->focused = ui->kit->field.owner = ui->kit->menu.owner = NO_WIDGET;
    /* The key that opened it is not meant for it. */
    ui->kit->input.key = 0;
}

Box sheet_frame(Ui *ui, const char *title, double width, double height)
{
    Kit *kit = ui->kit;
    const Box room = box_inset(kit->window, 24, 24);
    Box box = box_around(box_middle(room), fmin(width, room.width), fmin(height, room.height));
    draw_box(kit->scene, kit->window, 0, color_with_alpha(COLOR(0), 0.55));
    /* A slip of the mouse must not end a take. */
    ui->sheet.is_done |= kit_shield(kit, widget_id("sheet", 0)) && ui->sheet.kind != SHEET_TAKE;
    draw_card(kit, box);
    draw_border(kit->scene, box, CARD_CORNER, 1, COLOR_GRID);
    kit_point(kit, widget_id("sheet", 1), box);

    box = box_inset(box, SHEET_PADDING, 0);
    Box head = cut_top(&box, SHEET_TITLE_HEIGHT);
    head.width += 6;
    const Gesture close =
        kit_point(kit, widget_id("sheet", 2), button_face(cut_right(&head, BUTTON_HEIGHT)));
    ui->sheet.is_done |=
        button_for(kit, close, (Button){NULL, ICON_CLOSE, "Close (Escape)", .look = BUTTON_QUIET});
    draw_text(kit->scene, head, title, TYPE_TITLE, ALIGN_LEFT, COLOR_TEXT);
    cut_bottom(&box, SHEET_PADDING);
    return box;
}

Box sheet_cut_footer(Box *inside)
{
    const Box footer = cut_bottom(inside, BUTTON_HEIGHT);
    cut_bottom(inside, PADDING);
    return footer;
}

bool sheet_text_field(Ui *ui, WidgetId id, Box box)
{
    Kit *kit = ui->kit;
    const Gesture gesture = kit_sense(kit, id, box);
    if (kit->field.owner == id) {
        const FieldOutcome outcome = field_show(kit, box, ALIGN_LEFT);
        g_strlcpy(ui->sheet.text, kit->field.text, sizeof ui->sheet.text);
        ui->sheet.is_done |= outcome == FIELD_CANCELLED;
        return outcome == FIELD_ENTERED;
    }
    if (gesture.was_clicked) {
        field_start(kit, id, ui->sheet.text);
    }
    draw_box(kit->scene, box, 4, COLOR_BACKGROUND);
    draw_text(kit->scene, box_inset(box, 7, 0), ui->sheet.text, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT);
    kit_draw_focus(kit, gesture, 4);
    return false;
}

const Item *sheet_item_named(const Sheet *sheet, const char *name)
{
    for (guint index = 0; index < sheet->items->len; index++) {
        if (g_ascii_strcasecmp(item_in(sheet->items, index)->name, name) == 0) {
            return item_in(sheet->items, index);
        }
    }
    return NULL;
}

void sheet_show(Ui *ui)
{
    static void (*const shows[])(Ui *) = {
        [SHEET_PRESETS] = presets_sheet_show, [SHEET_SAVE] = save_sheet_show,
        [SHEET_FILES] = files_sheet_show,     [SHEET_REPORT] = report_sheet_show,
        [SHEET_KEYS] = keys_sheet_show,       [SHEET_PARTS] = parts_sheet_show,
        [SHEET_NAMING] = naming_sheet_show,   [SHEET_CALIBRATION] = calibration_sheet_show,
        [SHEET_TAKE] = take_sheet_show,       [SHEET_LIKENESS] = likeness_sheet_show,
    };
    /* Not in the pass that drew it, which still points to its picture. */
    if (ui->sheet.is_done) {
        sheet_close(ui);
    }
    if (ui->sheet.kind != SHEET_NONE) {
        shows[ui->sheet.kind](ui);
        ui->sheet.is_done |= kit_take_key(ui->kit, SDLK_ESCAPE);
    }
}
