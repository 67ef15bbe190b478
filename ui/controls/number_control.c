#include "ui/controls/number_control.h"

#include <stdio.h>
#include <string.h>

#include "engine/base/text.h"
#include "engine/base/units.h"
#include "engine/patch/idle.h"
#include "ui/controls/wording.h"
#include "ui/kit/field.h"
#include "ui/kit/menu.h"

/* A menu's other values are choices. */
enum {
    DO_TYPE = -1,
    DO_RESET = -2,
    DO_DEFAULT = -3,
    DO_LEARN = -4,
    DO_FORGET = -5,
};

static const double STEP = 0.01;
static const double IDLE_VEIL = 0.62;

enum {
    DETACHED_DIGITS = 4
};

Number number_of_param(const Ui *ui, ParamId id)
{
    return (Number){param_info(id), id, ui_value(ui, id),
                    .usual = editor_patch(ui->editor)->values.at[id]};
}

static bool is_param(const Number *number)
{
    return number->id != NO_PARAM;
}

static bool is_bound(const Number *number)
{
    return is_param(number) && !number->is_detached;
}

static double step_of(const Number *number)
{
    return number->step > 0 ? number->step : 1;
}

static void set(Ui *ui, Number *number, double value)
{
    number->was_set = true;
    if (is_bound(number)) {
        editor_set(ui->editor, number->id, value);
        number->value = ui_value(ui, number->id);
    } else if (is_param(number)) {
        number->value = param_constrain(number->id, number_round(value, DETACHED_DIGITS));
    } else {
        const double steps_in_one = 1 / step_of(number);
        number->value = clamp(round(value * steps_in_one) / steps_in_one + 0.0, number->info->min,
                              number->info->max);
    }
}

static double position_of(const Number *number)
{
    const ParamInfo *info = number->info;
    return is_param(number) ? param_to_position(number->id, number->value)
                            : (number->value - info->min) / (info->max - info->min);
}

static double value_at(const Number *number, double position)
{
    return is_param(number) ? param_from_position(number->id, position)
                            : lerp(number->info->min, number->info->max, position);
}

static const char *as_typed(const Number *number, char text[PARAM_TEXT_SIZE])
{
    _Static_assert((int)PARAM_TEXT_SIZE >= (int)NUMBER_TEXT_SIZE, "it holds either");
    return is_param(number) ? param_format(number->id, number->value, text)
                            : number_format(number->value, text);
}

static const Mapping *mapping_of(const Ui *ui, const Number *number)
{
    return profile_mapping_of(&ui_controller(ui)->profile, number->id);
}

static void add_choices(Ui *ui, const Number *number)
{
    for (int choice = 0; number->info->choices && number->info->choices[choice]; choice++) {
        menu_add(ui->kit, choice, words_for_value(number->id, choice).text, NULL)->is_checked =
            choice == number->value;
    }
}

static void open_menu(Ui *ui, const Number *number, WidgetId widget, Box anchor)
{
    Kit *kit = ui->kit;
    menu_open(kit, widget, anchor);
    add_choices(ui, number);
    if (!number->info->choices) {
        menu_add(kit, DO_TYPE, "Type a value", "Enter");
    }
    if (!is_bound(number)) {
        char usual[NUMBER_TEXT_SIZE];
        menu_add(kit, DO_RESET, "Reset", number_format(number->usual, usual));
        return;
    }
    menu_add(kit, DO_RESET, "Reset to the preset's",
             words_for_value(number->id, number->usual).text)
        ->starts_group = true;
    menu_add(kit, DO_DEFAULT, "Reset to the default",
             words_for_value(number->id, number->info->initial).text);
    menu_add(kit, DO_LEARN, "MIDI learn", "Ctrl+L")->starts_group = true;
    const Mapping *mapping = mapping_of(ui, number);
    if (mapping) {
        menu_add(kit, DO_FORGET, "Forget its MIDI control",
                 words_for_control(mapping->control).text);
    }
}

static void act(Ui *ui, Number *number, Gesture gesture, Box entry, int action)
{
    char text[PARAM_TEXT_SIZE];
    if (action == DO_TYPE && number->info->choices) {
        menu_open(ui->kit, gesture.id, entry);
        add_choices(ui, number);
    } else if (action == DO_TYPE) {
        field_start(ui->kit, gesture.id, as_typed(number, text));
    } else if (action == DO_LEARN) {
        ui_send(ui, (Event){.type = EVENT_LEARN, .number = number->id});
    } else if (action == DO_FORGET) {
        Profile profile = ui_controller(ui)->profile;
        profile_forget(&profile, number->id);
        editor_set_profile(ui->editor, EVENT_MAPPINGS, &profile);
    } else if (action == DO_RESET) {
        number->value = number->usual;
        number->was_set = true;
        if (is_bound(number)) {
            editor_reset(ui->editor, number->id);
        }
    } else {
        set(ui, number, action == DO_DEFAULT ? number->info->initial : action);
    }
}

static void step(Ui *ui, Number *number, WidgetId widget, double steps)
{
    if (steps != 0) {
        const double position = position_of(number) + STEP * steps * kit_fineness(ui->kit);
        const bool is_whole = !is_param(number) || param_is_stepped(number->info);
        ui_nudge(ui, widget);
        set(ui, number,
            is_whole ? number->value + steps * step_of(number) : value_at(number, position));
    }
}

static void take_keys(Ui *ui, Number *number, Gesture gesture, Box entry)
{
    Kit *kit = ui->kit;
    const Point arrows = kit_take_arrows(kit, gesture);
    step(ui, number, gesture.id, arrows.x + arrows.y);
    if (kit_take_key(kit, SDLK_DELETE) || kit_take_key(kit, SDLK_BACKSPACE)) {
        act(ui, number, gesture, entry, DO_RESET);
    } else if (is_bound(number) && kit->input.has_control && kit_take_key(kit, SDLK_l)) {
        act(ui, number, gesture, entry, DO_LEARN);
    } else if (kit_take_key(kit, SDLK_HOME)) {
        set(ui, number, number->info->min);
    } else if (kit_take_key(kit, SDLK_END)) {
        set(ui, number, number->info->max);
    }
}

static const char *why_idle(const Ui *ui, ParamId id)
{
    return param_why_idle(id, editor_patch(ui->editor), editor_values(ui->editor));
}

void number_dim_if_idle(Ui *ui, ParamId id, Box box)
{
    if (why_idle(ui, id)) {
        draw_box(ui->kit->scene, box, CORNER, color_with_alpha(COLOR_PANEL, IDLE_VEIL));
    }
}

static void show_tip(Ui *ui, const Number *number, Gesture gesture)
{
    if (!is_bound(number)) {
        kit_tip(ui->kit, gesture, number->info->label, number->info->help);
    } else if (kit_wants_tip(ui->kit, gesture)) {
        const Mapping *mapping = mapping_of(ui, number);
        char key[PARAM_KEY_SIZE];
        char range[PARAM_RANGE_SIZE];
        char text[TIP_TEXT_SIZE];
        snprintf(text, sizeof text, "%s\n%s: %s%s%s", number->info->help,
                 param_key(number->id, key), param_format_range(number->id, range),
                 mapping ? "\nMoved by " : "",
                 mapping ? words_for_control(mapping->control).text : "");
        const char *why = why_idle(ui, number->id);
        if (why) {
            const size_t length = strlen(text);
            snprintf(text + length, sizeof text - length, "\nIt does nothing while %s.", why);
        }
        kit_tip(ui->kit, gesture, number->info->label, text);
    }
}

void number_take_commands(Ui *ui, Number *number, Gesture gesture, Box entry)
{
    Kit *kit = ui->kit;
    int action = 0;
    if (menu_answer(kit, gesture.id, &action)) {
        act(ui, number, gesture, entry, action);
    } else if (gesture.wants_menu) {
        open_menu(ui, number, gesture.id, entry);
    } else if (gesture.was_pressed && kit->input.has_control) {
        act(ui, number, gesture, entry, DO_RESET);
        kit->held = NO_WIDGET;
    } else if (gesture.is_focused && !ui_is_typing(ui)) {
        take_keys(ui, number, gesture, entry);
    }
    show_tip(ui, number, gesture);
    if (is_bound(number) && ui_controller(ui)->learning == number->id) {
        draw_border(kit->scene, gesture.box, CORNER, 2, COLOR_SECOND);
    }
}

static void take_typing(Ui *ui, Number *number, Box entry)
{
    const char *typed = ui->kit->field.text;
    const FieldOutcome outcome = field_show(ui->kit, entry, ALIGN_CENTER);
    char untouched[PARAM_TEXT_SIZE];
    if (outcome != FIELD_ENTERED && outcome != FIELD_LEFT) {
        return;
    }
    if (g_str_equal(typed, as_typed(number, untouched))) {
        number->was_set = outcome == FIELD_ENTERED;
        return;
    }
    const ParamInfo *info = number->info;
    double value = 0;
    Error error;
    if (!is_param(number)) {
        if (number_parse(typed, &value) && value >= info->min && value <= info->max) {
            number->value = value;
            number->was_set = true;
        } else {
            ui_notify(ui, NOTICE_PROBLEM, "%s takes a number from %g to %g.", info->label,
                      info->min, info->max);
        }
    } else if (words_parse_value(number->id, typed, number->value, &value, &error)) {
        set(ui, number, value);
    } else {
        ui_notify(ui, NOTICE_PROBLEM, "%s", error.message);
    }
}

Gesture number_behave(Ui *ui, Number *number, WidgetId widget, Box box, Box entry)
{
    Gesture gesture = kit_sense(ui->kit, widget, box);
    if (ui->kit->field.owner == widget) {
        take_typing(ui, number, entry);
        return (Gesture){.id = widget, .box = box};
    }
    number_take_commands(ui, number, gesture, entry);
    const bool is_choice = number->info->choices;
    const bool is_entered = gesture.was_clicked && !gesture.was_released;
    const bool opens_choices =
        is_choice && gesture.was_clicked && box_holds(entry, ui->kit->input.pointer);
    if (param_is_toggle(number->info)) {
        if (gesture.was_clicked) {
            set(ui, number, number->value == 0);
        }
    } else if (is_entered || opens_choices || (gesture.was_double_clicked && !is_choice)) {
        act(ui, number, gesture, entry, DO_TYPE);
    }
    kit_draw_focus(ui->kit, gesture, CORNER);
    return gesture;
}

void number_turn(Ui *ui, Number *number, Gesture gesture, double travel, bool takes_wheel)
{
    if (ui_drag(ui, gesture, position_of(number),
                (gesture.dragged.x - gesture.dragged.y) / travel)) {
        set(ui, number, value_at(number, ui->drag_position));
    }
    step(ui, number, gesture.id, takes_wheel ? kit_take_wheel(ui->kit, gesture) : 0);
}

bool number_slider(Ui *ui, Number *number, WidgetId widget, Box box, const char *text,
                   bool takes_wheel)
{
    const Gesture gesture = number_behave(ui, number, widget, box, box);
    if (ui->kit->field.owner != gesture.id) {
        draw_slider(ui->kit, gesture, box, 0, position_of(number), text);
        kit_draw_focus(ui->kit, gesture, CORNER);
        number_turn(ui, number, gesture, DRAG_TRAVEL, takes_wheel || gesture.is_focused);
    }
    return number->was_set;
}

double number_control(Ui *ui, const ParamInfo *info, Box box, double value, const char *text)
{
    Number number = {info, NO_PARAM, value, .usual = info->initial};
    number_slider(ui, &number, widget_id(info->label, 0), box, text, true);
    return number.value;
}
