#include "ui/controls/panels.h"

#include <stdio.h>

#include "engine/base/units.h"
#include "ui/controls/param_control.h"

enum {
    MORE_WIDTH = 290,
    DECK_HEADING_HEIGHT = 34,
};

/* A parameter is in the first section whose prefix starts its key. A list's count is with it. */
static const struct {
    const char *title, *prefix;
    View view;
    ParamListId list;
} SECTIONS[] = {
    {"String", "string.", VIEW_STRINGS, PARAM_LISTS},
    {"Stiffness", "stiffness.", VIEW_STRINGS, PARAM_LISTS},
    {"Pluck", "pluck.", VIEW_STRINGS, PARAM_LISTS},
    {"Randomness", "randomness.", VIEW_STRINGS, PARAM_LISTS},
    {"Idle strings", "sympathy.", VIEW_STRINGS, PARAM_LISTS},
    {"Each string", "neck.", VIEW_STRINGS, LIST_COURSES},
    {"Output", "output.", VIEW_STRINGS, PARAM_LISTS},
    {"Polyphony", "voices", VIEW_STRINGS, PARAM_LISTS},
    {"Each mode", "body.mode", VIEW_BODY, LIST_MODES},
    {"Delay loops", "body.loop", VIEW_BODY, LIST_PIPES},
    {"Body", "body.", VIEW_BODY, PARAM_LISTS},
    {"Voicing", "voicing.", VIEW_BODY, PARAM_LISTS},
    {"Excitation table", "table.", VIEW_BODY, PARAM_LISTS},
    {"Second body", "morph.", VIEW_BODY, LIST_MORPH_MODES},
    {"Pickups", "pickup.", VIEW_AMP, PARAM_LISTS},
    {"Amplifier", "amp.", VIEW_AMP, PARAM_LISTS},
    {"Each notch", "phaser.notch.", VIEW_PHASER, LIST_NOTCHES},
    {"Phaser", "phaser.", VIEW_PHASER, PARAM_LISTS},
    {"Room", "room.", VIEW_PHASER, PARAM_LISTS},
    {"Technique", "play.", VIEW_PLAYING, PARAM_LISTS},
    {"Tuning", "tuning.", VIEW_PLAYING, PARAM_LISTS},
    {"Hands", "", VIEW_PLAYING, PARAM_LISTS},
};

Box titled_card(Ui *ui, Box card, const char *heading, Box *title)
{
    draw_card(ui->kit, card);
    card = box_inset(card, PADDING, 0);
    *title = cut_top(&card, TITLE_HEIGHT);
    cut_left(title, draw_heading(ui->kit, *title, heading) + GAP);
    cut_bottom(&card, PADDING);
    return card;
}

Box labelled_row(Ui *ui, Box row, const char *label)
{
    draw_text(ui->kit->scene, row, label, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT_DIM);
    return param_row_entry(row);
}

Box deck_cut(Box *view)
{
    const Box deck = cut_bottom(view, DECK_HEIGHT);
    cut_bottom(view, GAP);
    return deck;
}

Box deck_card(Ui *ui, Box *deck, double share, const char *title, Box *heading)
{
    Box card = cut_left(deck, share < 1 ? round(share * (deck->width + GAP) - GAP) : deck->width);
    cut_left(deck, GAP);
    draw_card(ui->kit, card);
    *heading = box_inset(cut_top(&card, DECK_HEADING_HEIGHT), PADDING, 4);
    heading->y += 1;
    cut_left(heading, draw_heading(ui->kit, *heading, title) + GAP);
    cut_bottom(&card, GAP);
    return box_inset(card, 4, 0);
}

void deck_knobs(Ui *ui, Box box, const ParamId *ids, size_t count)
{
    const double width = box.width / (double)count;
    for (size_t index = 0; index < count; index++) {
        param_knob(ui, ids[index], cut_left(&box, width));
    }
}

void deck_show(Ui *ui, Box deck, const KnobGroup *groups, size_t count)
{
    /* A card's margins are worth about this much of a knob. */
    static const double MARGINS = 0.2;
    double left = 0;
    for (size_t index = 0; index < count; index++) {
        left += (double)groups[index].count + MARGINS;
    }
    for (size_t index = 0; index < count; index++) {
        const KnobGroup *group = &groups[index];
        const double weight = (double)group->count + MARGINS;
        Box heading;
        const Box inside =
            deck_card(ui, &deck, index + 1 < count ? weight / left : 1, group->title, &heading);
        deck_knobs(ui, inside, group->ids, group->count);
        left -= weight;
    }
}

static size_t section_of(ParamId id)
{
    char key[PARAM_KEY_SIZE];
    const char *name = id < PARAM_SINGLES ? param_info(id)->key : param_key(id, key);
    size_t section = 0;
    while (!g_str_has_prefix(name, SECTIONS[section].prefix)) {
        section++;
    }
    return section;
}

size_t selected_item(Ui *ui, ParamListId list, size_t count)
{
    ui->selected[list] = min_size(ui->selected[list], count > 0 ? count - 1 : 0);
    return ui->selected[list];
}

void item_stepper(Ui *ui, WidgetId id, Box box, ParamListId list, size_t count)
{
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%zu of %zu", selected_item(ui, list, count) + 1, count);
    stepper(ui->kit, id, box, text, "Selects the one that these controls change.", count,
            &ui->selected[list]);
}

static void show_item(Ui *ui, ParamListId list_id, Box heading, Box *rest)
{
    const ParamList *list = param_list(list_id);
    const size_t count = min_size((size_t)ui_value(ui, list->count_param), list->capacity);
    if (count > 0) {
        item_stepper(ui, widget_id("more item", list_id), cut_right(&heading, 112), list_id, count);
        const ParamId first = list->first + ui->selected[list_id] * list->field_count;
        for (size_t field = 0; field < list->field_count; field++) {
            param_row(ui, first + field, box_inset(cut_top(rest, ROW_HEIGHT), PADDING, 0));
        }
    }
}

static void show_section(Ui *ui, size_t section, const size_t *sections, Box *rest)
{
    const Box heading = box_inset(cut_top(rest, ROW_HEIGHT), PADDING, 0);
    draw_heading(ui->kit, heading, SECTIONS[section].title);
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        if (sections[id] == section && id != PARAM_MASTER_VOLUME) {
            param_row(ui, id, box_inset(cut_top(rest, ROW_HEIGHT), PADDING, 0));
        }
    }
    if (SECTIONS[section].list != PARAM_LISTS) {
        show_item(ui, SECTIONS[section].list, heading, rest);
    }
    cut_top(rest, GAP);
}

Box more_cut(const Ui *ui, Box *view)
{
    if (!ui->shows_more) {
        return (Box){0};
    }
    const Box box = cut_right(view, MORE_WIDTH);
    cut_right(view, GAP);
    return box;
}

void more_show(Ui *ui, Box box)
{
    if (box.width <= 0) {
        return;
    }
    size_t sections[PARAM_SINGLES];
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        sections[id] = section_of(id);
    }
    const View view = ui->preferences->view;
    draw_card(ui->kit, box);
    Scroll scroll =
        scroll_begin(ui->kit, widget_id("more", 0), box_inset(box, 0, GAP), &ui->scrolls[view]);
    for (size_t section = 0; section < G_N_ELEMENTS(SECTIONS); section++) {
        if (SECTIONS[section].view == view) {
            show_section(ui, section, sections, &scroll.rest);
        }
    }
    scroll_end(ui->kit, &scroll);
}

void more_button(Ui *ui, Box *toolbar)
{
    ui->shows_more ^=
        button_at_right(ui->kit, widget_id("more", 1), toolbar,
                        (Button){"More", ICON_SLIDERS, "Lists every setting of this view.",
                                 .is_on = ui->shows_more});
    cut_right(toolbar, 2);
}
