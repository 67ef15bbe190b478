#include "ui/controls/param_control.h"

#include "engine/base/units.h"
#include "ui/controls/number_control.h"
#include "ui/controls/wording.h"
#include "ui/kit/menu.h"

enum {
    KNOB_RADIUS = 21,
    MAX_SEGMENTS = 8,
    MAX_DOTS = 13,
};

static const double KNOB_START = 0.75 * M_PI;
static const double KNOB_TURN = 1.5 * M_PI;

/* Where a control's coloured part starts: at no change, if the range is on both sides of that. */
static double origin_of(ParamId id)
{
    const ParamInfo *info = param_info(id);
    const bool is_ratio =
        info->taper == TAPER_LOG && info->initial == 1 && info->min * info->max == 1;
    return is_ratio ? 0.5 : info->min < 0 && info->max > 0 ? param_to_position(id, 0) : 0;
}

static Point on_circle(Point middle, double radius, double position)
{
    const double angle = KNOB_START + KNOB_TURN * position;
    return (Point){middle.x + radius * cos(angle), middle.y + radius * sin(angle)};
}

static void draw_dial(Ui *ui, ParamId id, Point middle, bool is_lit)
{
    Scene *scene = ui->kit->scene;
    const ParamInfo *info = param_info(id);
    const double position = param_to_position(id, ui_value(ui, id));
    const int steps = (int)(info->max - info->min);
    if (param_is_stepped(info) && steps < MAX_DOTS) {
        for (int dot = 0; dot <= steps; dot++) {
            const bool is_set = info->min + dot == ui_value(ui, id);
            draw_disc(scene, on_circle(middle, KNOB_RADIUS, (double)dot / steps),
                      is_set ? 2.5 : 1.6, is_set ? COLOR_ACCENT : COLOR_TEXT_FAINT);
        }
    } else {
        draw_arc(scene, middle, KNOB_RADIUS, KNOB_START, KNOB_START + KNOB_TURN, 2.5, COLOR_GRID);
        draw_arc(scene, middle, KNOB_RADIUS, KNOB_START + KNOB_TURN * origin_of(id),
                 KNOB_START + KNOB_TURN * position, 2.5, COLOR_ACCENT);
    }
    draw_disc(scene, (Point){middle.x, middle.y + 1.5}, 16, color_with_alpha(COLOR(0), 0.3));
    draw_disc(scene, middle, 15.5, color_mix(COLOR_RAISED, COLOR_TEXT, is_lit ? 0.12 : 0.05));
    draw_line(scene, on_circle(middle, 6.5, position), on_circle(middle, 12.5, position), 2,
              COLOR_TEXT);
}

static void draw_toggle(Scene *scene, Point middle, bool is_on, bool is_lit)
{
    draw_box(scene, box_around(middle, 40, 22), 11,
             is_on ? COLOR_ACCENT : color_mix(COLOR_GRID, COLOR_TEXT, is_lit ? 0.1 : 0));
    draw_disc(scene, (Point){round(middle.x) + (is_on ? 9 : -9), round(middle.y)}, 8,
              is_on ? COLOR_BACKGROUND : COLOR_TEXT_DIM);
}

static void draw_mapping_mark(Ui *ui, ParamId id, Point middle)
{
    if (profile_mapping_of(&ui_controller(ui)->profile, id)) {
        draw_icon(ui->kit->scene, ICON_MIDI, middle, 10, COLOR_SECOND);
    }
}

void param_knob(Ui *ui, ParamId id, Box box)
{
    Kit *kit = ui->kit;
    const WidgetId widget = widget_id("knob", id);
    box = box_around(box_middle(box), fmin(box.width, 104), KNOB_HEIGHT + 4);
    Box rest = box_inset(box, 0, 2);
    const Box label = cut_top(&rest, 18);
    const Box entry = cut_bottom(&rest, 20);
    const Point middle = {box_middle(rest).x, box_middle(rest).y + 3};

    Number number = number_of_param(ui, id);
    const Gesture gesture = number_behave(ui, &number, widget, box, entry);

    draw_text(kit->scene, label, param_info(id)->label, TYPE_LABEL, ALIGN_CENTER, COLOR_TEXT_DIM);
    if (param_is_toggle(param_info(id))) {
        draw_toggle(kit->scene, middle, ui_value(ui, id) > 0, gesture.is_hovered);
    } else {
        number_turn(ui, &number, gesture, DRAG_TRAVEL, true);
        draw_dial(ui, id, middle, gesture.is_hovered || gesture.is_held);
    }
    draw_mapping_mark(ui, id, (Point){middle.x + KNOB_RADIUS + 8, middle.y - KNOB_RADIUS + 5});
    if (kit->field.owner != widget) {
        draw_text(kit->scene, entry, words_for_value(id, ui_value(ui, id)).text, TYPE_PLAIN,
                  ALIGN_CENTER, COLOR_TEXT);
        number_dim_if_idle(ui, id, box_inset(box, 2, 2));
    }
}

Box param_row_entry(Box row)
{
    return box_inset(cut_right(&row, fmin(160, round(0.48 * row.width))), 0, (row.height - 24) / 2);
}

void param_row(Ui *ui, ParamId id, Box box)
{
    Kit *kit = ui->kit;
    const WidgetId widget = widget_id("row", id);
    const Box entry = param_row_entry(box);
    const Box label = {box.x, box.y, box.width - entry.width, box.height};
    Number number = number_of_param(ui, id);
    const Gesture gesture = number_behave(ui, &number, widget, box_inset(box, -4, 0), entry);
    const double width =
        draw_text(kit->scene, label, param_info(id)->label, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT_DIM);
    draw_mapping_mark(ui, id, (Point){label.x + width + 10, box_middle(label).y});
    if (param_is_toggle(param_info(id))) {
        draw_toggle(kit->scene, (Point){box_right(entry) - 20, box_middle(entry).y},
                    ui_value(ui, id) > 0, gesture.is_hovered);
    } else if (param_info(id)->choices) {
        draw_menu_button(kit, gesture, entry, words_for_value(id, ui_value(ui, id)).text);
    } else if (kit->field.owner != widget) {
        /* Until it has been clicked, the wheel is for the list that it is in. */
        number_turn(ui, &number, gesture, DRAG_TRAVEL, gesture.is_focused);
        draw_slider(kit, gesture, entry, origin_of(id), param_to_position(id, ui_value(ui, id)),
                    words_for_value(id, ui_value(ui, id)).text);
    }
    if (kit->field.owner != widget) {
        number_dim_if_idle(ui, id, box_inset(box, -2, 2));
    }
}

void param_segments(Ui *ui, ParamId id, Box box)
{
    Words words[MAX_SEGMENTS];
    const char *labels[MAX_SEGMENTS + 1] = {0};
    for (int choice = 0; choice < MAX_SEGMENTS && param_info(id)->choices[choice]; choice++) {
        words[choice] = words_for_value(id, choice);
        labels[choice] = words[choice].text;
    }
    const Gesture gesture = kit_sense(ui->kit, widget_id("segments", id), button_face(box));
    int chosen = (int)ui_value(ui, id);
    if (segments_for(ui->kit, gesture, labels, &chosen)) {
        editor_set(ui->editor, id, chosen);
    }
    Number number = number_of_param(ui, id);
    number_take_commands(ui, &number, gesture, gesture.box);
    number_dim_if_idle(ui, id, gesture.box);
}

void param_switch(Ui *ui, ParamId id, Box box)
{
    const Gesture gesture = kit_sense(ui->kit, widget_id("switch", id), button_face(box));
    const bool is_on = ui_value(ui, id) > 0;
    if (button_for(ui->kit, gesture, (Button){param_info(id)->label, .is_on = is_on})) {
        editor_set(ui->editor, id, !is_on);
    }
    Number number = number_of_param(ui, id);
    number_take_commands(ui, &number, gesture, gesture.box);
}
