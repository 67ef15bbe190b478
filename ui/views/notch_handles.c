/* A notch's handle stands at the middle of its sweep, so that it can be caught. The lower it is
 * pulled, the wider the notch. The classic phaser's notches hang together: the first handle moves
 * them all, the others spread them, and the wheel sharpens them by feedback. */
#include <stdio.h>

#include "ui/controls/handles.h"
#include "ui/controls/panels.h"
#include "ui/controls/wording.h"
#include "ui/kit/menu.h"
#include "ui/views/views.h"

enum {
    DO_RESET = NOTCH_FIELDS /* The menu's other values are fields to learn. */
};

/* The handle's height at a width equal to the frequency, and its fall for each octave of width. */
static const double UNIT_WIDTH_DB = -30;
static const double DB_PER_OCTAVE = -4.5;
static const double CLASSIC_DB = -24;
static const double WHEEL_OCTAVES = 0.2;
static const double WHEEL_FEEDBACK = 0.05;

static size_t notches_at_rest(const Ui *ui, ParamValues values, Notch notches[MAX_NOTCHES])
{
    values.at[PARAM_PHASER_SWEEP] = 0;
    values.at[PARAM_BODY_MODES] = values.at[PARAM_MORPH_MODES] = 0;
    ChainResponse *response =
        chain_response_create(&values, NULL, (ChainMotion){0}, ui->live->rate_hz);
    const size_t count = chain_response_notches(response, notches);
    chain_response_destroy(response);
    return count;
}

static bool is_classic(const Ui *ui)
{
    return ui_value(ui, PARAM_PHASER_TYPE) == PHASER_CLASSIC;
}

static Point place_of(const Ui *ui, const Graph *graph, Notch notch)
{
    const double level_db =
        UNIT_WIDTH_DB + DB_PER_OCTAVE * log2(notch.width_hz / notch.frequency_hz);
    return handle_place(graph, notch.frequency_hz, is_classic(ui) ? CLASSIC_DB : level_db);
}

static double frequency_excess(const Ui *ui, const ParamValues *values, Point target)
{
    Notch notches[MAX_NOTCHES];
    const size_t notch = ui->selected[LIST_NOTCHES];
    return notch < notches_at_rest(ui, *values, notches) ? notches[notch].frequency_hz - target.x
                                                         : 1;
}

static void edit_classic(Ui *ui, const Graph *graph, const Handles *handles)
{
    const size_t notch = *handles->selected;
    if (handles->movement.x != 0) {
        const Point to = {handles->places[notch].x + handles->movement.x, 0};
        handle_solve(ui, notch == 0 ? PARAM_PHASER_FREQUENCY : PARAM_PHASER_SPACING,
                     frequency_excess, (Point){graph_x_at(graph, to), 0}, true);
    }
    editor_set(ui->editor, PARAM_PHASER_FEEDBACK,
               ui_value(ui, PARAM_PHASER_FEEDBACK) + WHEEL_FEEDBACK * handles->turn);
}

static void edit_notch(Ui *ui, const Graph *graph, const Handles *handles, Notch now)
{
    const size_t notch = *handles->selected;
    const Point from = handles->places[notch];
    const Point to = {from.x + handles->movement.x, from.y + handles->movement.y};
    const ParamId frequency = param_of_notch(notch, NOTCH_FREQUENCY);
    const ParamId width = param_of_notch(notch, NOTCH_WIDTH);
    const double ratio = handles->movement.x != 0 ? graph_x_at(graph, to) / now.frequency_hz : 1;
    const double octaves = (graph_y_at(graph, to) - graph_y_at(graph, from)) / DB_PER_OCTAVE +
                           WHEEL_OCTAVES * handles->turn;
    if (ratio != 1) {
        editor_set(ui->editor, frequency, ratio * now.frequency_hz);
    }
    if (octaves != 0 || (ratio != 1 && ui_value(ui, width) > 0)) {
        const ParamInfo *range = param_info(PARAM_PHASER_WIDTH);
        const double share =
            clamp(exp2(octaves) * now.width_hz / now.frequency_hz, range->min, range->max);
        editor_set(ui->editor, width, share * ratio * now.frequency_hz);
    }
}

static void take_commands(Ui *ui, const Handles *handles)
{
    Kit *kit = ui->kit;
    const Gesture gesture = handles->gesture;
    const size_t notch = *handles->selected;
    if (gesture.wants_menu) {
        menu_open(kit, gesture.id, box_around(handles->places[notch], 16, 16));
        menu_add(kit, DO_RESET, "Put it back in line", "Delete");
        menu_add(kit, NOTCH_FREQUENCY, "MIDI learn for its frequency", NULL);
        menu_add(kit, NOTCH_WIDTH, "MIDI learn for its width", NULL);
    }
    int answer = 0;
    const bool has_answer = menu_answer(kit, gesture.id, &answer);
    if (has_answer && answer != DO_RESET) {
        ui_send(ui,
                (Event){.type = EVENT_LEARN, .number = param_of_notch(notch, (NotchField)answer)});
    } else if (has_answer || (gesture.was_double_clicked && handles->pointed == notch) ||
               (gesture.is_focused && kit_take_key(kit, SDLK_DELETE))) {
        editor_set(ui->editor, param_of_notch(notch, NOTCH_FREQUENCY), 0);
        editor_set(ui->editor, param_of_notch(notch, NOTCH_WIDTH), 0);
    }
}

/* How far the notch travels, as a line through its handle. */
static void draw_travel(Ui *ui, const Graph *graph, Notch notch, Point place)
{
    const double reach = exp2(ui_value(ui, PARAM_PHASER_SWEEP) / 2);
    const double left = handle_place(graph, notch.frequency_hz / reach, 0).x;
    const double right = handle_place(graph, notch.frequency_hz * reach, 0).x;
    if (reach > 1) {
        const Color color = color_with_alpha(COLOR_TEXT, 0.35);
        draw_box(ui->kit->scene, (Box){left, place.y - 0.5, right - left, 1}, 0, color);
        draw_box(ui->kit->scene, (Box){left, place.y - 4, 1, 8}, 0, color);
        draw_box(ui->kit->scene, (Box){right, place.y - 4, 1, 8}, 0, color);
    }
}

void notch_handles_show(Ui *ui, const Graph *graph)
{
    Notch notches[MAX_NOTCHES];
    Handles handles = {
        .count = notches_at_rest(ui, *editor_values(ui->editor), notches),
        .selected = &ui->selected[LIST_NOTCHES],
        .are_few = true,
        .hint = is_classic(ui)
                    ? "The first moves all notches and the others spread them; wheel for feedback"
                    : "Drag across for frequency, and down or with the wheel for width"};
    if (handles.count == 0) {
        return;
    }
    const size_t selected = selected_item(ui, LIST_NOTCHES, handles.count);
    for (size_t notch = 0; notch < handles.count; notch++) {
        const Point place = handles.places[notch] = place_of(ui, graph, notches[notch]);
        const double top = graph_place(graph, graph->x.min, 0).y;
        draw_box(ui->kit->scene, (Box){place.x - 0.5, top, 1, place.y - top}, 0,
                 color_with_alpha(COLOR_TEXT, 0.22));
    }
    draw_travel(ui, graph, notches[selected], handles.places[selected]);
    handles_show(ui, graph, widget_id("notches", 0), &handles);
    if (handles.pointed < handles.count) {
        const Notch pointed = notches[handles.pointed];
        char text[LINE_SIZE];
        snprintf(text, sizeof text, "%s     %.0f Hz wide",
                 words_for_frequency(pointed.frequency_hz).text, pointed.width_hz);
        handle_draw_figures(ui, graph, handles.places[handles.pointed], text);
    }
    if (is_classic(ui)) {
        edit_classic(ui, graph, &handles);
    } else {
        edit_notch(ui, graph, &handles, notches[*handles.selected]);
        take_commands(ui, &handles);
    }
}
