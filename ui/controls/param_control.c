#include "ui/controls/param_control.h"

#include <stdio.h>

#include "engine/base/units.h"
#include "ui/controls/wording.h"
#include "ui/kit/field.h"
#include "ui/kit/menu.h"

enum {
    KNOB_RADIUS = 21,
    MAX_SEGMENTS = 8,
    MAX_DOTS = 13,
};

/* A menu's other values are choices. */
enum {
    DO_TYPE = -1,
    DO_RESET = -2,
    DO_DEFAULT = -3,
    DO_LEARN = -4,
    DO_FORGET = -5,
};

static const double STEP = 0.01;
static const double KNOB_START = 0.75 * M_PI;
static const double KNOB_TURN = 1.5 * M_PI;

static bool is_stepped(const ParamInfo *info)
{
    return info->taper == TAPER_INTEGER || info->taper == TAPER_CHOICE;
}

static bool is_toggle(const ParamInfo *info)
{
    return info->choices && info->max == 1 && g_str_equal(info->choices[1], "on");
}

static double preset_value(const Ui *ui, ParamId id)
{
    return editor_patch(ui->editor)->values.at[id];
}

static void add_choices(Ui *ui, ParamId id)
{
    const ParamInfo *info = param_info(id);
    for (int choice = 0; info->choices && info->choices[choice]; choice++) {
        menu_add(ui->kit, choice, words_for_value(id, choice).text, NULL)->is_checked =
            choice == ui_value(ui, id);
    }
}

static void open_menu(Ui *ui, ParamId id, WidgetId widget, Box anchor)
{
    Kit *kit = ui->kit;
    const Mapping *mapping = profile_mapping_of(ui->live->profile, id);
    menu_open(kit, widget, anchor);
    add_choices(ui, id);
    if (!param_info(id)->choices) {
        menu_add(kit, DO_TYPE, "Type a value", "Enter");
    }
    menu_add(kit, DO_RESET, "Reset to the preset's", words_for_value(id, preset_value(ui, id)).text)
        ->starts_group = true;
    menu_add(kit, DO_DEFAULT, "Reset to the default",
             words_for_value(id, param_info(id)->initial).text);
    menu_add(kit, DO_LEARN, "MIDI learn", "Ctrl+L")->starts_group = true;
    if (mapping) {
        menu_add(kit, DO_FORGET, "Forget its MIDI control",
                 words_for_control(mapping->control).text);
    }
}

static void act(Ui *ui, ParamId id, Gesture gesture, Box entry, int action)
{
    char text[PARAM_TEXT_SIZE];
    if (action == DO_TYPE && param_info(id)->choices) {
        menu_open(ui->kit, gesture.id, entry);
        add_choices(ui, id);
    } else if (action == DO_TYPE) {
        field_start(ui->kit, gesture.id, param_format(id, ui_value(ui, id), text));
    } else if (action == DO_LEARN || action == DO_FORGET) {
        ui_ask(ui, action == DO_LEARN ? ASK_LEARN : ASK_FORGET, NULL, id);
    } else {
        editor_set(ui->editor, id,
                   action == DO_RESET     ? preset_value(ui, id)
                   : action == DO_DEFAULT ? param_info(id)->initial
                                          : action);
    }
}

static void step(Ui *ui, ParamId id, WidgetId widget, double steps)
{
    if (steps != 0) {
        const double value = ui_value(ui, id);
        const double position = param_to_position(id, value) + STEP * steps * kit_fineness(ui->kit);
        ui_nudge(ui, widget);
        editor_set(ui->editor, id,
                   is_stepped(param_info(id)) ? value + steps : param_from_position(id, position));
    }
}

static void take_keys(Ui *ui, ParamId id, Gesture gesture, Box entry)
{
    Kit *kit = ui->kit;
    const Point arrows = kit_take_arrows(kit, gesture);
    step(ui, id, gesture.id, arrows.x + arrows.y);
    if (kit_take_key(kit, SDLK_DELETE) || kit_take_key(kit, SDLK_BACKSPACE)) {
        act(ui, id, gesture, entry, DO_RESET);
    } else if (kit->input.has_control && kit_take_key(kit, SDLK_l)) {
        act(ui, id, gesture, entry, DO_LEARN);
    } else if (kit_take_key(kit, SDLK_HOME)) {
        editor_set(ui->editor, id, param_info(id)->min);
    } else if (kit_take_key(kit, SDLK_END)) {
        editor_set(ui->editor, id, param_info(id)->max);
    }
}

static void show_tip(Ui *ui, ParamId id, Gesture gesture)
{
    if (kit_wants_tip(ui->kit, gesture)) {
        const Mapping *mapping = profile_mapping_of(ui->live->profile, id);
        char key[PARAM_KEY_SIZE];
        char range[PARAM_RANGE_SIZE];
        char text[TIP_TEXT_SIZE];
        snprintf(text, sizeof text, "%s\n%s: %s%s%s", param_info(id)->help, param_key(id, key),
                 param_format_range(id, range), mapping ? "\nMoved by " : "",
                 mapping ? words_for_control(mapping->control).text : "");
        kit_tip(ui->kit, gesture, param_info(id)->label, text);
    }
}

/* What needs no drawing of its own. */
static void take_commands(Ui *ui, ParamId id, Gesture gesture, Box entry)
{
    Kit *kit = ui->kit;
    int action = 0;
    if (menu_answer(kit, gesture.id, &action)) {
        act(ui, id, gesture, entry, action);
    } else if (gesture.wants_menu) {
        open_menu(ui, id, gesture.id, entry);
    } else if (gesture.was_pressed && kit->input.has_control) {
        act(ui, id, gesture, entry, DO_RESET);
        kit->held = NO_WIDGET;
    } else if (gesture.is_focused && !ui_is_typing(ui)) {
        take_keys(ui, id, gesture, entry);
    }
    show_tip(ui, id, gesture);
    if (ui->live->learning == id) {
        draw_border(kit->scene, gesture.box, CORNER, 2, COLOR_SECOND);
    }
}

static void take_typing(Ui *ui, ParamId id, Box entry)
{
    Kit *kit = ui->kit;
    const FieldOutcome outcome = field_show(kit, entry, ALIGN_CENTER);
    char untouched[PARAM_TEXT_SIZE];
    if ((outcome != FIELD_ENTERED && outcome != FIELD_LEFT) ||
        g_str_equal(kit->field.text, param_format(id, ui_value(ui, id), untouched))) {
        return;
    }
    double value = 0;
    Error error;
    if (words_parse_value(id, kit->field.text, ui_value(ui, id), &value, &error)) {
        editor_set(ui->editor, id, value);
    } else {
        ui_notify(ui, NOTICE_PROBLEM, "%s", error.message);
    }
}

Gesture param_behave(Ui *ui, ParamId id, WidgetId widget, Box box, Box entry)
{
    Gesture gesture = kit_sense(ui->kit, widget, box);
    if (ui->kit->field.owner == widget) {
        take_typing(ui, id, entry);
        return (Gesture){.id = widget, .box = box};
    }
    take_commands(ui, id, gesture, entry);
    const bool is_entered = gesture.was_clicked && !gesture.was_released;
    const bool opens_choices =
        param_info(id)->choices && gesture.was_clicked && box_holds(entry, ui->kit->input.pointer);
    if (is_toggle(param_info(id))) {
        editor_set(ui->editor, id, (ui_value(ui, id) > 0) != gesture.was_clicked);
    } else if (is_entered || opens_choices ||
               (gesture.was_double_clicked && !param_info(id)->choices)) {
        act(ui, id, gesture, entry, DO_TYPE);
    }
    kit_draw_focus(ui->kit, gesture, CORNER);
    return gesture;
}

static void take_drag(Ui *ui, ParamId id, Gesture gesture, double distance)
{
    if (ui_drag(ui, gesture, param_to_position(id, ui_value(ui, id)), distance)) {
        editor_set(ui->editor, id, param_from_position(id, ui->drag_position));
    }
}

void param_turn(Ui *ui, ParamId id, Gesture gesture, double travel)
{
    take_drag(ui, id, gesture, (gesture.dragged.x - gesture.dragged.y) / travel);
    step(ui, id, gesture.id, kit_take_wheel(ui->kit, gesture));
}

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
    if (is_stepped(info) && steps < MAX_DOTS) {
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
    if (profile_mapping_of(ui->live->profile, id)) {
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

    const Gesture gesture = param_behave(ui, id, widget, box, entry);

    draw_text(kit->scene, label, param_info(id)->label, TYPE_LABEL, ALIGN_CENTER, COLOR_TEXT_DIM);
    if (is_toggle(param_info(id))) {
        draw_toggle(kit->scene, middle, ui_value(ui, id) > 0, gesture.is_hovered);
    } else {
        param_turn(ui, id, gesture, DRAG_TRAVEL);
        draw_dial(ui, id, middle, gesture.is_hovered || gesture.is_held);
    }
    draw_mapping_mark(ui, id, (Point){middle.x + KNOB_RADIUS + 8, middle.y - KNOB_RADIUS + 5});
    if (kit->field.owner != widget) {
        draw_text(kit->scene, entry, words_for_value(id, ui_value(ui, id)).text, TYPE_PLAIN,
                  ALIGN_CENTER, COLOR_TEXT);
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
    const Gesture gesture = param_behave(ui, id, widget, box_inset(box, -4, 0), entry);
    const double width =
        draw_text(kit->scene, label, param_info(id)->label, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT_DIM);
    draw_mapping_mark(ui, id, (Point){label.x + width + 10, box_middle(label).y});
    if (is_toggle(param_info(id))) {
        draw_toggle(kit->scene, (Point){box_right(entry) - 20, box_middle(entry).y},
                    ui_value(ui, id) > 0, gesture.is_hovered);
    } else if (param_info(id)->choices) {
        draw_menu_button(kit, gesture, entry, words_for_value(id, ui_value(ui, id)).text);
    } else if (kit->field.owner != widget) {
        take_drag(ui, id, gesture, (gesture.dragged.x - gesture.dragged.y) / DRAG_TRAVEL);
        /* Until it has been clicked, the wheel is for the list that it is in. */
        step(ui, id, widget, gesture.is_focused ? kit_take_wheel(kit, gesture) : 0);
        draw_slider(kit, gesture, entry, origin_of(id), param_to_position(id, ui_value(ui, id)),
                    words_for_value(id, ui_value(ui, id)).text);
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
    take_commands(ui, id, gesture, gesture.box);
}

void param_switch(Ui *ui, ParamId id, Box box)
{
    const Gesture gesture = kit_sense(ui->kit, widget_id("switch", id), button_face(box));
    const bool is_on = ui_value(ui, id) > 0;
    if (button_for(ui->kit, gesture, (Button){param_info(id)->label, .is_on = is_on})) {
        editor_set(ui->editor, id, !is_on);
    }
    take_commands(ui, id, gesture, gesture.box);
}
