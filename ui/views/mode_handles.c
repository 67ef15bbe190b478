/* A mode adds its complex gain to the direct path's 1. Its handle stands at the size of that sum,
 * and a drag scales the sum and keeps its angle. So a lone mode's curve passes through its handle
 * at any phase, and below 0 dB it is a cut, as in an equalizer. */
#include <stdio.h>

#include "ui/controls/handles.h"
#include "ui/controls/wording.h"
#include "ui/kit/menu.h"
#include "ui/views/views.h"

enum {
    DO_MUTE,
    DO_SOLO,
    DO_DELETE
};

static const double NEW_MODE_Q = 25;
static const double WHEEL_OCTAVES = 0.25;

size_t modes_at_rest(const Ui *ui, Mode modes[MAX_MODES])
{
    ParamValues values = *editor_values(ui->editor);
    values.at[PARAM_BODY_MOVEMENT] = 0;
    for (size_t mode = 0; mode < MAX_MODES; mode++) {
        for (ModeField field = MODE_MUTE; field <= MODE_ABSENT; field++) {
            values.at[param_of_mode(mode, field)] = values.at[param_of_morph_mode(mode, field)] = 0;
        }
    }
    ChainResponse *response =
        chain_response_create(&values, NULL, (ChainMotion){0}, ui->live->rate_hz);
    size_t count = 0;
    const Mode *sounding = chain_response_modes(response, &count);
    count = min_size(count, (size_t)values.at[PARAM_BODY_MODES]);
    for (size_t mode = 0; mode < count; mode++) {
        modes[mode] = sounding[mode];
    }
    chain_response_destroy(response);
    return count;
}

double mode_level_db(const Mode *mode)
{
    return gain_to_db(cabs(1 + mode->gain));
}

void mode_add(Ui *ui, double frequency_hz, double level_db)
{
    ParamValues values = *editor_values(ui->editor);
    const size_t mode = (size_t)values.at[PARAM_BODY_MODES];
    if (mode == MAX_MODES) {
        ui_notify(ui, NOTICE_PROBLEM, "A body has at most %d modes. Delete one to add another.",
                  MAX_MODES);
        return;
    }
    frequency_hz *= values.at[PARAM_BODY_SIZE];
    mode_store(&values, LIST_MODES, mode,
               &(Mode){frequency_hz, frequency_hz / NEW_MODE_Q, .gain = db_to_gain(level_db) - 1});
    values.at[PARAM_BODY_MODES]++;
    editor_set_values(ui->editor, &values);
    ui->selected[LIST_MODES] = mode;
}

void mode_toggle_solo(Ui *ui, size_t mode)
{
    editor_set_solo(ui->editor, editor_solo(ui->editor) == mode ? NO_MODE : mode);
}

/* Size and morph stand between a handle and the parameters, so changes are passed on as ratios, and
 * to both bodies. */
static void scale_mode(Ui *ui, size_t mode, double frequency, double bandwidth, double complex gain)
{
    ParamValues values = *editor_values(ui->editor);
    static const ParamListId bodies[] = {LIST_MODES, LIST_MORPH_MODES};
    for (size_t body = 0; body < G_N_ELEMENTS(bodies); body++) {
        const ParamListId list = bodies[body];
        if ((double)mode < values.at[param_list(list)->count_param]) {
            double *fields = &values.at[param_list(list)->first + mode * MODE_FIELDS];
            fields[MODE_FREQUENCY] *= frequency;
            fields[MODE_BANDWIDTH] *= bandwidth;
            fields[MODE_STRENGTH] += gain_to_db(cabs(gain));
            fields[MODE_PHASE] = remainder(fields[MODE_PHASE] + carg(gain) * 180 / M_PI, 360);
        }
    }
    editor_set_values(ui->editor, &values);
}

static void move_mode(Ui *ui, const Graph *graph, size_t index, const Mode *mode, Point by)
{
    const Point from = handle_place(graph, mode->frequency_hz, mode_level_db(mode));
    const Point to = {from.x + by.x, clamp(from.y + by.y, graph->area.y, box_bottom(graph->area))};
    const double rise = db_to_gain(graph_y_at(graph, to) - graph_y_at(graph, from));
    const bool can_rise = by.y != 0 && cabs(mode->gain) > 0;
    /* A mode that cancels the direct path exactly has no sum to scale. */
    const double complex sum =
        mode_level_db(mode) < graph->y.min
            ? db_to_gain(graph->y.min) * cexp(complex_of(0, carg(1 + mode->gain)))
            : 1 + mode->gain;
    scale_mode(ui, index, by.x != 0 ? graph_x_at(graph, to) / mode->frequency_hz : 1, 1,
               can_rise ? (rise * sum - 1) / mode->gain : 1);
}

static void show_menu(Ui *ui, Gesture gesture, size_t mode, Point place)
{
    Kit *kit = ui->kit;
    const ParamId mute = param_of_mode(mode, MODE_MUTE);
    if (gesture.wants_menu) {
        menu_open(kit, gesture.id, box_around(place, 16, 16));
        menu_add(kit, DO_MUTE, "Mute", NULL)->is_checked = ui_value(ui, mute) > 0;
        menu_add(kit, DO_SOLO, "Solo", NULL)->is_checked = editor_solo(ui->editor) == mode;
        menu_add(kit, DO_DELETE, "Delete", "Delete");
    }
    int answer = -1;
    menu_answer(kit, gesture.id, &answer);
    if (answer == DO_MUTE) {
        editor_set(ui->editor, mute, ui_value(ui, mute) == 0);
    } else if (answer == DO_SOLO) {
        mode_toggle_solo(ui, mode);
    } else if (answer == DO_DELETE || (gesture.is_focused && (kit_take_key(kit, SDLK_DELETE) ||
                                                              kit_take_key(kit, SDLK_BACKSPACE)))) {
        editor_remove_mode(ui->editor, mode);
    }
}

static void edit_selected(Ui *ui, const Graph *graph, Handles *handles, const Mode *modes)
{
    const size_t mode = ui->selected[LIST_MODES];
    if (handles->movement.x != 0 || handles->movement.y != 0) {
        move_mode(ui, graph, mode, &modes[mode], handles->movement);
    }
    if (handles->turn != 0) {
        scale_mode(ui, mode, 1, exp2(WHEEL_OCTAVES * handles->turn), 1);
    }
    show_menu(ui, handles->gesture, mode, handles->places[mode]);
}

static void draw_figures(Ui *ui, const Graph *graph, const Mode *mode, Point place)
{
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%s     %+.1f dB     Q %.3g     T60 %s",
             words_for_frequency(mode->frequency_hz).text, mode_level_db(mode),
             fmin(999, mode->frequency_hz / mode->bandwidth_hz),
             words_for_time(bandwidth_to_t60(mode->bandwidth_hz)).text);
    handle_draw_figures(ui, graph, place, text);
}

static bool is_silent(const ParamValues *values, size_t mode)
{
    const double *at = values->at;
    return mode_is_muted(values, mode) ||
           (at[param_of_mode(mode, MODE_ABSENT)] > 0 && at[PARAM_BODY_MORPH] == 0) ||
           (at[param_of_morph_mode(mode, MODE_ABSENT)] > 0 && at[PARAM_BODY_MORPH] == 1);
}

void mode_handles_show(Ui *ui, const Graph *graph, const Mode *modes, size_t count)
{
    Kit *kit = ui->kit;
    Handles handles = {.count = count,
                       .selected = &ui->selected[LIST_MODES],
                       .hint = "Drag to move, wheel for bandwidth, right button for more"};
    for (size_t mode = 0; mode < count; mode++) {
        handles.places[mode] =
            handle_place(graph, modes[mode].frequency_hz, mode_level_db(&modes[mode]));
        handles.are_muted[mode] = is_silent(editor_heard(ui->editor), mode);
    }
    handles_show(ui, graph, widget_id("modes", 0), &handles);
    const Gesture gesture = handles.gesture;
    if (handles.pointed < count) {
        draw_figures(ui, graph, &modes[handles.pointed], handles.places[handles.pointed]);
    }
    if (gesture.was_double_clicked && handles.pointed == count) {
        mode_add(ui, graph_x_at(graph, kit->input.pointer), graph_y_at(graph, kit->input.pointer));
    } else if (gesture.is_focused && kit_take_key(kit, SDLK_INSERT)) {
        mode_add(ui, NEW_MODE_HZ, NEW_MODE_DB);
    } else if (count > 0) {
        edit_selected(ui, graph, &handles, modes);
    }
}
