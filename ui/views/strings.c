/* Decay time against frequency, from the strings' own loop filters. */
#include <stdio.h>

#include "engine/base/units.h"
#include "engine/dsp/string/loop_response.h"
#include "engine/synth/string_law.h"
#include "ui/controls/handles.h"
#include "ui/controls/panels.h"
#include "ui/controls/wording.h"
#include "ui/sheets/sheets.h"
#include "ui/views/views.h"

enum {
    LAYER_LASTING,
    LAYER_PROMPT,
    LAYER_OTHERS
};

enum {
    HANDLE_DECAY,
    HANDLE_MID,
    HANDLE_TREBLE,
    HANDLE_COUNT
};

enum {
    SHOWN_PARTIALS = 24,
    HIGHEST_HZ = 12000,
};

static const ParamId HANDLE_PARAMS[HANDLE_COUNT] = {PARAM_STRING_DECAY, PARAM_STRING_MID_LOSS,
                                                    PARAM_STRING_TREBLE_DECAY};
static const double SHORTEST_S = 0.04;
static const double LONGEST_S = 70;

static int open_note(const Ui *ui, int string)
{
    return ui->live->engine.performer.neck.open_notes[string];
}

static double fundamental_hz(const Ui *ui, int string)
{
    return pitch_to_hz(open_note(ui, string));
}

static LoopResponse loop_of(const Ui *ui, const ParamValues *values, int string, Polarization which)
{
    const FittedNotes *fitted = &editor_patch(ui->editor)->fitted;
    const double pitch = open_note(ui, string);
    const KeyLaw key = fitted_notes_law_at(fitted, pitch);
    const StringLaw law =
        string_law(values, fitted->count > 0 ? &key : NULL, pitch, (Stop){string, 0});
    return loop_response_of(&law.loops[which], fundamental_hz(ui, string), ui->live->rate_hz);
}

static double decay_s(const LoopResponse *loop, double frequency_hz)
{
    return T60_DB / fmax(loop_response_loss_db_per_s(loop, frequency_hz), 0.01);
}

static size_t first_column(const Ui *ui, int string)
{
    const double position = axis_position(&ui->columns.axis, fundamental_hz(ui, string));
    return (size_t)(clamp(position, 0, 1) * (double)ui->columns.count);
}

static void work_out_curve(Ui *ui, size_t layer, int string, Polarization which)
{
    const LoopResponse loop = loop_of(ui, editor_heard(ui->editor), string, which);
    for (size_t column = 0; column < ui->curve.count; column++) {
        const double hz = fmax(ui->curve.hz[column], fundamental_hz(ui, string));
        curve_put(&ui->curve, layer, column, decay_s(&loop, hz));
    }
}

static void work_out_curves(Ui *ui)
{
    work_out_curve(ui, LAYER_LASTING, ui->shown_string, LASTING);
    work_out_curve(ui, LAYER_PROMPT, ui->shown_string, PROMPT);
    for (int string = 0; string < ui_string_count(ui); string++) {
        work_out_curve(ui, LAYER_OTHERS + (size_t)string, string, LASTING);
    }
}

/* A string has nothing below its fundamental. */
static void clip_to_string(Ui *ui, const Graph *graph, int string)
{
    Box area = graph->area;
    cut_left(&area, graph_place(graph, fundamental_hz(ui, string), 1).x - area.x);
    scene_clip(ui->kit->scene, area);
}

static void draw_curves(Ui *ui, const Graph *graph)
{
    Scene *scene = ui->kit->scene;
    for (int string = 0; string < ui_string_count(ui); string++) {
        clip_to_string(ui, graph, string);
        draw_trace(scene, graph->area, ui->curve.levels[LAYER_OTHERS + string], 1,
                   color_with_alpha(COLOR_TEXT, 0.16));
    }
    clip_to_string(ui, graph, ui->shown_string);
    draw_trace_fill(scene, graph->area, ui->curve.levels[LAYER_LASTING], 0,
                    color_with_alpha(COLOR_ACCENT, 0.1));
    if (ui_value(ui, PARAM_STRING_POLARIZATION) > 0) {
        const float *levels = ui->curve.levels[LAYER_PROMPT];
        draw_trace(scene, graph->area, levels, 1, color_with_alpha(COLOR_ACCENT, 0.5));
        const size_t column = min_size(first_column(ui, ui->shown_string), ui->curve.count - 1);
        const double y = box_bottom(graph->area) - (double)levels[column] * graph->area.height;
        draw_text(scene, (Box){scene_current_clip(scene).x + GAP, y + 4, 160, 16}, "Prompt decay",
                  TYPE_SMALL, ALIGN_LEFT, COLOR_TEXT_DIM);
    }
    draw_trace(scene, graph->area, ui->curve.levels[LAYER_LASTING], 1.8, COLOR_ACCENT);
    scene_clip(scene, ui->kit->window);
}

static void draw_partials(Ui *ui, const Graph *graph, const LoopResponse *loop)
{
    LoopPartial partials[SHOWN_PARTIALS];
    const size_t count = loop_response_partials(loop, partials, SHOWN_PARTIALS);
    for (size_t index = 0; index < count; index++) {
        const double hz = partials[index].frequency_hz;
        const Point place = graph_place(graph, hz, decay_s(loop, hz));
        if (box_holds(graph->area, place)) {
            const double fade = 1 - (double)index / SHOWN_PARTIALS;
            draw_box(ui->kit->scene,
                     (Box){place.x - 0.5, place.y, 1, box_bottom(graph->area) - place.y}, 0,
                     color_with_alpha(COLOR_ACCENT, 0.3 * fade));
        }
    }
}

/* Above 0 if the decay is longer than at the target. */
static double decay_excess(const Ui *ui, const ParamValues *values, Point target)
{
    const LoopResponse loop = loop_of(ui, values, ui->shown_string, LASTING);
    return decay_s(&loop, target.x) - target.y;
}

static void show_handles(Ui *ui, const Graph *graph, const LoopResponse *loop)
{
    const double lowest_hz = fundamental_hz(ui, ui->shown_string);
    /* The mid loss is nothing at the fundamental, so its handle keeps an octave above that. */
    const double hz[HANDLE_COUNT] = {lowest_hz,
                                     fmax(ui_value(ui, PARAM_STRING_MID_FREQUENCY), 2 * lowest_hz),
                                     TREBLE_REFERENCE_HZ};
    Handles handles = {.count = HANDLE_COUNT,
                       .selected = &ui->decay_handle,
                       .are_few = true,
                       .hint = "Drag up to ring longer"};
    for (size_t handle = 0; handle < HANDLE_COUNT; handle++) {
        handles.places[handle] = handle_place(graph, hz[handle], decay_s(loop, hz[handle]));
    }
    handles_show(ui, graph, widget_id("decays", 0), &handles);
    if (handles.pointed < HANDLE_COUNT) {
        char text[LINE_SIZE];
        snprintf(text, sizeof text, "%s     %s at %s",
                 param_info(HANDLE_PARAMS[handles.pointed])->label,
                 words_for_time(decay_s(loop, hz[handles.pointed])).text,
                 words_for_frequency(hz[handles.pointed]).text);
        handle_draw_figures(ui, graph, handles.places[handles.pointed], text);
    }
    const size_t handle = ui->decay_handle;
    const Point to = {handles.places[handle].x + handles.movement.x,
                      handles.places[handle].y + handles.movement.y};
    Point target = {hz[handle], graph_y_at(graph, to)};
    if (handle == HANDLE_MID && handles.movement.x != 0) {
        editor_set(ui->editor, PARAM_STRING_MID_FREQUENCY,
                   fmax(graph_x_at(graph, to), 2 * lowest_hz));
        target.x = ui_value(ui, PARAM_STRING_MID_FREQUENCY);
    }
    if (handles.movement.y != 0) {
        handle_solve(ui, HANDLE_PARAMS[handle], decay_excess, target, handle != HANDLE_MID);
    }
}

static void show_graph(Ui *ui, Box area)
{
    const double lowest_hz = fmin(60, 0.8 * fundamental_hz(ui, ui_string_count(ui) - 1));
    const Graph graph = {area,
                         {AXIS_LOG, lowest_hz, fmin(HIGHEST_HZ, ui->live->rate_hz / 2), "Hz"},
                         {AXIS_LOG, SHORTEST_S, LONGEST_S, "s"}};
    graph_grid(ui, &graph);
    /* The neck comes from the engine, a moment after the edit that changes it. */
    CurveKey key = {.selected = (size_t)ui->shown_string};
    for (int string = 0; string < ui_string_count(ui); string++) {
        key.selected = key.selected * KEY_COUNT + (size_t)open_note(ui, string);
    }
    if (curve_is_stale(ui, &graph, key)) {
        work_out_curves(ui);
    }
    const LoopResponse loop = loop_of(ui, editor_heard(ui->editor), ui->shown_string, LASTING);
    draw_partials(ui, &graph, &loop);
    draw_curves(ui, &graph);
    show_handles(ui, &graph, &loop);
}

static void choose_string(Ui *ui, Box *toolbar)
{
    const int count = ui_string_count(ui);
    Words notes[MAX_STRINGS];
    const char *labels[MAX_STRINGS + 1] = {0};
    for (int place = 0; place < count; place++) {
        notes[place] = words_for_pitch(open_note(ui, count - 1 - place));
        labels[place] = notes[place].text;
    }
    int place = count - 1 - MIN(ui->shown_string, count - 1);
    segments(ui->kit, widget_id("shown string", 0), cut_right(toolbar, 40 * count), labels,
             "The open string whose partials are drawn. The controls change all strings.", &place);
    ui->shown_string = count - 1 - place;
}

void strings_view(Ui *ui, Box box)
{
    const KnobGroup groups[] = {
        KNOB_GROUP("String", PARAM_STRING_DECAY, PARAM_STRING_TREBLE_DECAY, PARAM_STRING_STIFFNESS,
                   PARAM_STRING_COUPLING, PARAM_STRING_AGE),
        KNOB_GROUP("Pluck", PARAM_PLUCK_POSITION, PARAM_PLUCK_PICK, PARAM_PLUCK_RANDOMNESS),
        KNOB_GROUP("Output", PARAM_ROOM_MIX, PARAM_OUTPUT_GAIN),
    };
    const Box deck = deck_cut(&box);
    const Box more = more_cut(ui, &box);
    Box toolbar;
    const Box area = graph_card(ui, box, &toolbar);
    take_button(ui, &toolbar);
    cut_left(&toolbar, GAP);
    draw_heading(ui->kit, toolbar, "Decay time of each partial");
    more_button(ui, &toolbar);
    choose_string(ui, &toolbar);
    show_graph(ui, area);
    more_show(ui, more);
    deck_show(ui, deck, groups, G_N_ELEMENTS(groups));
}
