/* The choice of a MIDI file's tracks or channels. */
#include "ui/sheets/parts.h"

#include "ui/sheets/sheets.h"

enum {
    PART_HEIGHT = 32,
    FRAME_HEIGHT = 124, /* Of all but the list. */
    MOST_ROWS_IN_VIEW = 13,
};

void ui_offer_parts(Ui *ui, const char *song_name, Ask ask, const GArray *items)
{
    sheet_open(ui, SHEET_PARTS);
    g_array_append_vals(ui->sheet.items, items->data, items->len);
    g_snprintf(ui->sheet.text, sizeof ui->sheet.text, "Choose %s of %s",
               ask == ASK_TRACKS ? "tracks" : "channels", song_name);
    ui->sheet.ask = ask;
}

static void show_part(Ui *ui, guint index, Scroll *scroll)
{
    Kit *kit = ui->kit;
    const Item *item = &g_array_index(ui->sheet.items, Item, index);
    Box row = box_inset(cut_top(&scroll->rest, PART_HEIGHT), 4, 1);
    cut_right(&row, 6);
    const Gesture gesture = kit_sense(kit, widget_id("part", index), row);
    const bool is_chosen = g_hash_table_contains(ui->sheet.chosen, item->name);
    if (button_for(kit, gesture, (Button){.look = BUTTON_QUIET, .is_on = is_chosen}) &&
        !g_hash_table_remove(ui->sheet.chosen, item->name)) {
        g_hash_table_add(ui->sheet.chosen, item->name);
    }
    draw_icon(kit->scene, is_chosen ? ICON_CHECK : ICON_MIDI, box_middle(cut_left(&row, 34)), 15,
              is_chosen ? COLOR_ACCENT : COLOR_TEXT_DIM);
    char number[16];
    g_snprintf(number, sizeof number, "%zu", item->number);
    draw_text(kit->scene, cut_left(&row, 32), number, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT_DIM);
    draw_text(kit->scene, row, item->name, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT);
}

static void play_chosen(Ui *ui)
{
    g_autoptr(GString) numbers = g_string_new(NULL);
    for (guint index = 0; index < ui->sheet.items->len; index++) {
        const Item *item = &g_array_index(ui->sheet.items, Item, index);
        if (g_hash_table_contains(ui->sheet.chosen, item->name)) {
            g_string_append_printf(numbers, "%s%zu", numbers->len > 0 ? "," : "", item->number);
        }
    }
    ui->sheet.is_done = true;
    ui->host->ask(ui->host->context, ui->sheet.ask, numbers->str);
}

void parts_sheet_show(Ui *ui)
{
    Kit *kit = ui->kit;
    Sheet *sheet = &ui->sheet;
    const double height = FRAME_HEIGHT + PART_HEIGHT * MIN(sheet->items->len, MOST_ROWS_IN_VIEW);
    Box inside = sheet_frame(ui, sheet->text, 620, height);
    Box footer = sheet_cut_footer(&inside);
    draw_box(kit->scene, inside, GAP, COLOR_BACKGROUND);
    Scroll scroll =
        scroll_begin(kit, widget_id("parts", 0), box_inset(inside, 0, 4), &sheet->scroll);
    for (guint index = 0; index < sheet->items->len; index++) {
        show_part(ui, index, &scroll);
    }
    scroll_end(kit, &scroll);
    const bool has_none = g_hash_table_size(sheet->chosen) == 0;
    if (button_at_right(
            kit, widget_id("parts", 1), &footer,
            (Button){"Play only these", .look = BUTTON_PRIMARY, .is_disabled = has_none})) {
        play_chosen(ui);
    }
    sheet->is_done |=
        button_at_right(kit, widget_id("parts", 2), &footer, (Button){.label = "Keep all"});
}
