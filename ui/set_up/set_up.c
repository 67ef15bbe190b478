#include "ui/set_up/set_up.h"

enum {
    PAGES_WIDTH = 124
};

static const struct {
    const char *name;
    void (*show)(Ui *ui, Box box);
} PAGE_TABLE[PAGES] = {
    [PAGE_DEVICES] = {"Devices", devices_page},
    [PAGE_CONTROLLER] = {"Controller", controller_page},
    [PAGE_PEDALS] = {"Pedals", pedals_page},
    [PAGE_SET_LIST] = {"Set list", set_list_page},
};

const GArray *set_up_items(Ui *ui, Listing listing, const char *key)
{
    const guint hash = g_str_hash(key) | 1U << 31;
    if (ui->set_up.items_key != hash) {
        ui->set_up.items_key = hash;
        ui_list(ui, listing, ui->set_up.items);
    }
    return ui->set_up.items;
}

Box cut_cell(Box *row, double width)
{
    const Box cell = cut_left(row, width);
    cut_left(row, GAP);
    return box_around(box_middle(cell), width, ENTRY_HEIGHT);
}

void table_headings(Ui *ui, Box *box, const char *const *titles, const double *widths)
{
    Box row = cut_top(box, 22);
    for (size_t column = 0; titles[column]; column++) {
        draw_text(ui->kit->scene, cut_cell(&row, widths[column]), titles[column], TYPE_LABEL,
                  ALIGN_LEFT, COLOR_TEXT_FAINT);
    }
}

void set_up_view(Ui *ui, Box box)
{
    Kit *kit = ui->kit;
    Box pages = cut_left(&box, PAGES_WIDTH);
    cut_left(&box, GAP);
    draw_card(kit, pages);
    pages = box_inset(pages, GAP, GAP);
    for (Page page = 0; page < PAGES; page++) {
        const Gesture gesture =
            kit_sense(kit, widget_id("page", page), box_inset(cut_top(&pages, 40), 0, 2));
        const bool is_shown = page == ui->set_up.page;
        if (button_for(kit, gesture, (Button){.look = BUTTON_QUIET, .is_on = is_shown})) {
            ui_show_page(ui, page);
        }
        draw_text(kit->scene, box_inset(gesture.box, 12, 0), PAGE_TABLE[page].name, TYPE_MEDIUM,
                  ALIGN_LEFT, is_shown ? COLOR_ACCENT : COLOR_TEXT);
    }
    PAGE_TABLE[ui->set_up.page].show(ui, box);
}
