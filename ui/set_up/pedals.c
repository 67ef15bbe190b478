/* The mappings: what each pedal, knob and switch does. */
#include <stdio.h>

#include "engine/control/mappings.h"
#include "ui/controls/number_control.h"
#include "ui/controls/panels.h"
#include "ui/controls/wording.h"
#include "ui/set_up/set_up.h"

enum {
    WHAT,
    CONTROL,
    FROM,
    TO,
    CURVE,
    TAKEOVER,
    COLUMNS
};

static void show_switches(Ui *ui, Box card)
{
    Kit *kit = ui->kit;
    const TargetId targets[] = {target_of_action(ACTION_PREVIOUS), target_of_action(ACTION_NEXT),
                                target_of_action(ACTION_PANIC), target_of_action(ACTION_RECORD),
                                PARAM_MASTER_VOLUME};
    const size_t count = G_N_ELEMENTS(targets);
    Box title;
    Box inside = titled_card(ui, card, "Learn", &title);
    draw_text(kit->scene, title,
              "Click one, then press its switch or move its pedal. Any knob has MIDI learn on the "
              "right button.",
              TYPE_LABEL, ALIGN_LEFT, COLOR_TEXT_DIM);
    const double width = floor((inside.width + GAP) / (double)count) - GAP;
    for (size_t index = 0; index < count; index++) {
        const Mapping *mapping = profile_mapping_of(&ui_controller(ui)->profile, targets[index]);
        const bool is_learning = ui_controller(ui)->learning == targets[index];
        Box box = cut_left(&inside, width);
        cut_left(&inside, GAP);
        if (button_for(kit, kit_sense(kit, widget_id("learn", targets[index]), box),
                       (Button){.is_on = is_learning})) {
            ui_send(ui, (Event){.type = EVENT_LEARN,
                                .number = is_learning ? NO_TARGET : targets[index]});
        }
        box = box_inset(box, 4, 5);
        draw_text(kit->scene, cut_top(&box, box.height / 2), words_for_target(targets[index]).text,
                  TYPE_MEDIUM, ALIGN_CENTER, COLOR_TEXT);
        draw_text(kit->scene, box,
                  is_learning ? "Waiting…"
                  : mapping   ? words_for_control(mapping->control).text
                              : "None",
                  TYPE_LABEL, ALIGN_CENTER, mapping ? COLOR_SECOND : COLOR_TEXT_FAINT);
    }
}

static void show_end(Ui *ui, WidgetId id, Box box, const Mapping *mapping, double *end,
                     double usual)
{
    const ParamId param = mapping->param;
    Number number = {param_info(param), param, *end, .usual = usual, .is_detached = true};
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%s%s",
             !mapping->is_relative ? ""
             : *end < 0            ? "Own "
                                   : "Own +",
             words_for_value(param, *end).text);
    if (number_slider(ui, &number, id, box,
                      mapping->is_relative && *end == 0 ? "The preset's own" : text, false)) {
        *end = mapping->is_relative ? fmin(number.value, MAX_PEDAL_BOOST_DB) : number.value;
    }
}

static void show_range(Ui *ui, size_t index, Box *row, const double *widths, Mapping *mapping)
{
    Kit *kit = ui->kit;
    Mapping usual =
        mapping_for(mapping->control, mapping->param, param_info(mapping->param)->initial);
    usual = usual.is_relative == mapping->is_relative ? usual : *mapping;
    show_end(ui, widget_id("mapping from", index), cut_cell(row, widths[FROM]), mapping,
             &mapping->from, usual.from);
    show_end(ui, widget_id("mapping to", index), cut_cell(row, widths[TO]), mapping, &mapping->to,
             usual.to);
    if (mapping->action != ACTION_PARAM || mapping->control.kind == CONTROL_KEY) {
        draw_text(kit->scene, *row,
                  mapping->action == ACTION_TOGGLE  ? "Each press toggles"
                  : mapping->action == ACTION_LATCH ? "A press latches"
                                                    : "While it is held",
                  TYPE_LABEL, ALIGN_LEFT, COLOR_TEXT_FAINT);
        return;
    }
    int response = (int)mapping->response;
    segments(kit, widget_id("mapping curve", index), cut_cell(row, widths[CURVE]),
             (const char *[]){"Linear", "Slow", "Fast", NULL},
             "How the value sets off as the control leaves its start.", &response);
    mapping->response = (Response)response;
    mapping->takes_over ^=
        button(kit, widget_id("mapping takeover", index), cut_cell(row, widths[TAKEOVER]),
               (Button){mapping->takes_over ? "Soft" : "At once",
                        .tip = "Soft: the control does nothing until it has met the value in "
                               "force, so that nothing jumps.",
                        .is_on = mapping->takes_over});
}

static void show_mapping(Ui *ui, size_t index, Box row, const double *widths)
{
    Kit *kit = ui->kit;
    const Mapping before = ui_controller(ui)->profile.mappings[index];
    Mapping mapping = before;
    cut_right(&row, 12);
    const Box remove = cut_right(&row, BUTTON_HEIGHT);
    draw_text(kit->scene, cut_cell(&row, widths[WHAT]),
              words_for_target(mapping_target(&mapping)).text, TYPE_PLAIN, ALIGN_LEFT,
              mapping.is_learned ? COLOR_TEXT : COLOR_TEXT_DIM);
    draw_text(kit->scene, cut_cell(&row, widths[CONTROL]), words_for_control(mapping.control).text,
              TYPE_PLAIN, ALIGN_LEFT, COLOR_SECOND);
    if (action_moves_param(mapping.action)) {
        show_range(ui, index, &row, widths, &mapping);
    }
    const bool removes = button(kit, widget_id("mapping remove", index), remove,
                                (Button){NULL, ICON_TRASH, "Removes it.", .look = BUTTON_QUIET});
    if (removes || !mappings_are_equal(&mapping, &before)) {
        Profile profile = ui_controller(ui)->profile;
        profile.mappings[index] = mapping;
        (removes ? profile_remove : profile_adopt)(&profile, index);
        editor_set_profile(ui->editor, EVENT_MAPPINGS, &profile);
    }
}

void pedals_page(Ui *ui, Box box)
{
    show_switches(ui, cut_top(&box, TITLE_HEIGHT + 48 + PADDING));
    cut_top(&box, GAP);
    Box title;
    Box inside = titled_card(ui, box, "Mappings", &title);
    draw_text(ui->kit->scene, title, "Yours first, then the profile's.", TYPE_LABEL, ALIGN_LEFT,
              COLOR_TEXT_DIM);
    const double unit = (inside.width - 40 - COLUMNS * GAP) / 75;
    const double widths[COLUMNS] = {15 * unit, 8 * unit, 13 * unit, 13 * unit, 17 * unit, 9 * unit};
    table_headings(ui, &inside,
                   (const char *[]){"Moves", "Control", "From", "To", "Curve", "Takeover", NULL},
                   widths);

    /* In an order of their own, since an edit makes a mapping the player's in mid-pass. */
    const Profile *profile = &ui_controller(ui)->profile;
    size_t order[MAX_MAPPINGS];
    size_t count = 0;
    for (int are_learned = 1; are_learned >= 0; are_learned--) {
        for (size_t index = 0; index < profile->mapping_count; index++) {
            if (profile->mappings[index].is_learned == are_learned) {
                order[count++] = index;
            }
        }
    }
    Scroll scroll =
        scroll_begin(ui->kit, widget_id("mappings", 0), inside, &ui->set_up.scrolls[PAGE_PEDALS]);
    for (size_t place = 0; place < count; place++) {
        const Box row = cut_top(&scroll.rest, PAGE_ROW_HEIGHT);
        if (order[place] < profile->mapping_count) {
            show_mapping(ui, order[place], row, widths);
        }
    }
    scroll_end(ui->kit, &scroll);
}
