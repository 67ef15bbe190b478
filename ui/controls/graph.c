#include "ui/controls/graph.h"

#include <stdio.h>
#include <string.h>

#include "engine/base/units.h"

enum {
    LEFT_MARGIN = 52,
    SCALE_MARGIN = 26, /* For the spectrum's. */
    BOTTOM_MARGIN = 26,
    POINTS_PER_X_LABEL = 80,
    POINTS_PER_Y_LABEL = 44,
    SPECTRUM_STEPS = 3,
    LOWEST_HZ = 30,
    HIGHEST_HZ = 20000,
};

static const double HAIRLINE = 0.7;

Box graph_card(Ui *ui, Box box, Box *toolbar)
{
    draw_card(ui->kit, box);
    *toolbar = box_inset(cut_top(&box, TITLE_HEIGHT), PADDING, 0);
    cut_left(&box, LEFT_MARGIN);
    cut_right(&box, PADDING + SCALE_MARGIN);
    cut_bottom(&box, BOTTOM_MARGIN);
    cut_top(&box, 4);
    return box;
}

Graph graph_of_spectrum(const Ui *ui, Box area, double bottom_db, double top_db)
{
    const AxisScale scale = ui->preferences->has_bark_axis ? AXIS_BARK : AXIS_LOG;
    return (Graph){area,
                   {scale, LOWEST_HZ, fmin(HIGHEST_HZ, ui->live->rate_hz / 2), "Hz"},
                   {AXIS_LINEAR, bottom_db, top_db, "dB"}};
}

Point graph_place(const Graph *graph, double x, double y)
{
    return (Point){graph->area.x + axis_position(&graph->x, x) * graph->area.width,
                   box_bottom(graph->area) - axis_position(&graph->y, y) * graph->area.height};
}

double graph_x_at(const Graph *graph, Point place)
{
    return axis_value(&graph->x, clamp((place.x - graph->area.x) / graph->area.width, 0, 1));
}

double graph_y_at(const Graph *graph, Point place)
{
    return axis_value(&graph->y, (box_bottom(graph->area) - place.y) / graph->area.height);
}

static void follow_columns(Ui *ui, const Graph *graph)
{
    Columns *columns = &ui->columns;
    const size_t count = scene_columns(ui->kit->scene, graph->area);
    if (count != columns->count || graph->x.scale != columns->axis.scale ||
        graph->x.min != columns->axis.min || graph->x.max != columns->axis.max) {
        columns->axis = graph->x;
        columns->count = count;
        columns->revision++;
        for (size_t column = 0; column < count; column++) {
            columns->hz[column] = axis_value(&graph->x, ((double)column + 0.5) / (double)count);
        }
    }
}

static Color grid_color(const Tick *tick)
{
    return color_with_alpha(COLOR_TEXT, tick->label[0] ? 0.07 : 0.028);
}

static void draw_frequency_grid(Scene *scene, const Graph *graph)
{
    const Box area = graph->area;
    const Box numbers = {area.x - 10, box_bottom(area) + 4, area.width - 18, 18};
    Tick ticks[MAX_TICKS];
    const size_t count = axis_ticks(&graph->x, area.width / POINTS_PER_X_LABEL, ticks);
    for (size_t index = 0; index < count; index++) {
        const double x = graph_place(graph, ticks[index].value, graph->y.min).x;
        draw_box(scene, (Box){x, area.y, HAIRLINE, area.height}, 0, grid_color(&ticks[index]));
        if (x > area.x + 8 && x < box_right(numbers) - 10) {
            draw_text(scene, (Box){x - 30, numbers.y, 60, numbers.height}, ticks[index].label,
                      TYPE_SMALL, ALIGN_CENTER, COLOR_TEXT_FAINT);
        }
    }
    draw_text(scene, (Box){area.x, numbers.y, area.width, numbers.height}, graph->x.unit,
              TYPE_SMALL, ALIGN_RIGHT, COLOR_TEXT_FAINT);
}

static void draw_level_grid(Scene *scene, const Graph *graph)
{
    const Box area = graph->area;
    Tick ticks[MAX_TICKS];
    const size_t count = axis_ticks(&graph->y, area.height / POINTS_PER_Y_LABEL, ticks);
    for (size_t index = 0; index < count; index++) {
        const double y = graph_place(graph, graph->x.min, ticks[index].value).y;
        if (ticks[index].label[0]) {
            char label[LINE_SIZE];
            snprintf(label, sizeof label, "%s %s", ticks[index].label, graph->y.unit);
            draw_box(scene, (Box){area.x, y, area.width, HAIRLINE}, 0,
                     ticks[index].value == 0 ? color_with_alpha(COLOR_TEXT, 0.16)
                                             : grid_color(&ticks[index]));
            draw_text(scene, (Box){area.x - LEFT_MARGIN, y - 8, LEFT_MARGIN - 6, 16}, label,
                      TYPE_SMALL, ALIGN_RIGHT, COLOR_TEXT_FAINT);
        }
    }
}

void graph_grid(Ui *ui, const Graph *graph)
{
    follow_columns(ui, graph);
    draw_frequency_grid(ui->kit->scene, graph);
    draw_level_grid(ui->kit->scene, graph);
}

/* The spectrum has a scale of its own, outside the right edge, where no curve or handle reaches. */
static void draw_spectrum_scale(Scene *scene, Box area)
{
    const Color color = color_with_alpha(COLOR_SECOND, 0.75);
    Box label = {box_right(area) + 7, area.y - 4, SCALE_MARGIN + 6, 16};
    draw_text(scene, label, "dBFS", TYPE_SMALL, ALIGN_LEFT, color);
    for (int step = 1; step < SPECTRUM_STEPS; step++) {
        const double share = (double)step / SPECTRUM_STEPS;
        char text[LINE_SIZE];
        snprintf(text, sizeof text, "−%.0f", -lerp(ANALYSER_TOP_DB, ANALYSER_FLOOR_DB, share));
        const double y = area.y + share * area.height;
        label.y = y - label.height / 2;
        draw_box(scene, (Box){box_right(area), y, 4, HAIRLINE}, 0, color);
        draw_text(scene, label, text, TYPE_SMALL, ALIGN_LEFT, color);
    }
}

void graph_spectrum(Ui *ui, const Graph *graph)
{
    Scene *scene = ui->kit->scene;
    if (ui->preferences->shows_spectrogram) {
        size_t revision = 0;
        cairo_surface_t *image = analyser_spectrogram(ui->analyser, &graph->x, &revision);
        draw_image(scene, graph->area, image, revision);
    }
    graph_grid(ui, graph);
    if (!ui->preferences->shows_spectrogram) {
        draw_spectrum_scale(scene, graph->area);
    }
    float levels[MAX_WINDOW_SIDE];
    if (ui->preferences->holds_peaks) {
        analyser_levels(ui->analyser, true, ui->columns.hz, ui->columns.count, levels);
        draw_trace(scene, graph->area, levels, 1, color_with_alpha(COLOR_TEXT, 0.3));
    }
    if (!ui->preferences->shows_spectrogram && analyser_is_moving(ui->analyser)) {
        analyser_levels(ui->analyser, false, ui->columns.hz, ui->columns.count, levels);
        draw_trace_fill(scene, graph->area, levels, 0, color_with_alpha(COLOR_SECOND, 0.34));
        draw_trace(scene, graph->area, levels, 1, color_with_alpha(COLOR_SECOND, 0.6));
    }
}

void graph_spectrum_tools(Ui *ui, Box *toolbar)
{
    Preferences *preferences = ui->preferences;
    int axis = preferences->has_bark_axis;
    segments(ui->kit, widget_id("axis", 0), cut_right(toolbar, 96),
             (const char *[]){"Log", "Bark", NULL},
             "The frequency axis: even in octaves, or in the ear's critical bands.", &axis);
    preferences->has_bark_axis = axis;
    cut_right(toolbar, GAP);
    preferences->shows_spectrogram ^=
        button_at_right(ui->kit, widget_id("spectrogram", 0), toolbar,
                        (Button){"Spectrogram", .look = BUTTON_QUIET,
                                 .tip = "Shows the last six seconds, with the newest at the top.",
                                 .is_on = preferences->shows_spectrogram});
    if (button_at_right(ui->kit, widget_id("peak hold", 0), toolbar,
                        (Button){"Peak hold", .look = BUTTON_QUIET,
                                 .tip = "Keeps the highest level at each frequency.",
                                 .is_on = preferences->holds_peaks})) {
        preferences->holds_peaks = !preferences->holds_peaks;
        analyser_forget_peaks(ui->analyser);
    }
}

bool curve_is_stale(Ui *ui, const Graph *graph, CurveKey key)
{
    Curve *curve = &ui->curve;
    key.view = ui->preferences->view;
    key.revision = editor_revision(ui->editor);
    key.rate_hz = ui->live->rate_hz;
    key.top = graph->y.max;
    const CurveKey old = curve->key;
    if (curve->columns_revision == ui->columns.revision && old.view == key.view &&
        old.revision == key.revision && old.selected == key.selected && old.motion == key.motion &&
        old.rate_hz == key.rate_hz && old.top == key.top) {
        return false;
    }
    curve->key = key;
    curve->columns_revision = ui->columns.revision;
    curve->count = ui->columns.count;
    curve->y = graph->y;
    memcpy(curve->hz, ui->columns.hz, curve->count * sizeof *curve->hz);
    return true;
}

void curve_include(Ui *ui, double frequency_hz)
{
    const double position = axis_position(&ui->columns.axis, frequency_hz);
    if (position >= 0 && position < 1) {
        ui->curve.hz[(size_t)(position * (double)ui->curve.count)] = frequency_hz;
    }
}

void curve_put(Curve *curve, size_t layer, size_t column, double value)
{
    curve->levels[layer][column] = (float)axis_position(&curve->y, value);
}
