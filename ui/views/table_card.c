/* The excitation table's waveform, with table.length as a handle. */
#include <float.h>

#include "engine/prepare/instrument.h"
#include "ui/controls/number_control.h"
#include "ui/controls/wording.h"
#include "ui/views/views.h"

enum {

    OUTLINE_RATE_HZ = 16000, /* Enough for a picture, and quick to make. */
};

/* Time runs on a square-root axis, since most of a table is in its first milliseconds. */
static double time_position(const TableOutline *outline, double time_s)
{
    return sqrt(clamp(time_s / outline->axis_s, 0, 1));
}

/* The table that a tap plays, uncut. */
static Signal table_of(const Ui *ui)
{
    Patch *patch = editor_copy(ui->editor, editor_side(ui->editor));
    patch->values.at[PARAM_TABLE_LENGTH] = param_info(PARAM_TABLE_LENGTH)->max;
    Instrument *instrument = instrument_prepare(patch, OUTLINE_RATE_HZ);
    const PluckTable *table = instrument->excitation.tap.parts[0].takes[0];
    Signal signal = signal_silent(table->length, OUTLINE_RATE_HZ);
    for (size_t index = 0; index < table->length; index++) {
        signal.samples[index] = (double)(table->finger[index] + table->plectrum[index]);
    }
    instrument_destroy(instrument);
    patch_destroy(patch);
    return signal;
}

static void make_outline(TableOutline *outline, const Signal *table)
{
    static const double SHORTEST_AXIS_S = 0.01;
    /* A root of the amplitude, so that the tail can be seen beside the attack. */
    static const double COMPRESSION = 0.5;
    outline->length_s = (double)table->length / table->rate_hz;
    outline->axis_s = fmax(outline->length_s, SHORTEST_AXIS_S);
    double peak = DBL_MIN;
    for (size_t index = 0; index < table->length; index++) {
        peak = fmax(peak, fabs(table->samples[index]));
    }
    const double samples = outline->axis_s * table->rate_hz;
    for (size_t point = 0; point < TABLE_POINTS; point++) {
        const size_t first = (size_t)(samples * pow((double)point / TABLE_POINTS, 2));
        const size_t last = (size_t)(samples * pow((double)(point + 1) / TABLE_POINTS, 2));
        double high = 0;
        double low = 0;
        for (size_t index = first; index <= last && index < table->length; index++) {
            high = fmax(high, table->samples[index]);
            low = fmax(low, -table->samples[index]);
        }
        outline->extremes[0][point] = (float)pow(high / peak, COMPRESSION);
        outline->extremes[1][point] = (float)pow(low / peak, COMPRESSION);
    }
}

static void draw_outline(Scene *scene, const TableOutline *outline, Box box, Color color)
{
    float levels[MAX_WINDOW_SIDE];
    const size_t columns = scene_columns(scene, box);
    for (size_t side = 0; side < 2; side++) {
        for (size_t column = 0; column < columns; column++) {
            const float *extremes = outline->extremes[side];
            const float extreme = MAX(extremes[2 * column * TABLE_POINTS / (2 * columns)],
                                      extremes[(2 * column + 1) * TABLE_POINTS / (2 * columns)]);
            levels[column] = 0.5F + (side == 0 ? 0.5F : -0.5F) * extreme;
        }
        draw_trace_fill(scene, box, levels, 0.5, color);
    }
}

static void take_drag(Ui *ui, Gesture gesture, Box area, double position)
{
    const double span_s = ui->table.axis_s;
    if (ui_drag(ui, gesture, position, gesture.dragged.x / area.width)) {
        /* At the very end it cuts nothing, also of a longer table that comes later. */
        editor_set(ui->editor, PARAM_TABLE_LENGTH,
                   ui->drag_position < 1 ? span_s * ui->drag_position * ui->drag_position
                                         : param_info(PARAM_TABLE_LENGTH)->max);
    }
}

/* Changes with any parameter that shapes the table, but for the one that cuts it. */
static double shaping_of(const Ui *ui)
{
    double sum = 0;
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        sum += param_info(id)->in_tables && id != PARAM_TABLE_LENGTH ? ui_value(ui, id) : 0;
    }
    return sum;
}

void table_card_show(Ui *ui, Box inside, Box heading)
{
    Scene *scene = ui->kit->scene;
    TableOutline *outline = &ui->table;
    const bool is_reshaped =
        outline->shaping != shaping_of(ui) && !ui->kit->input.is_down && ui->nudged == NO_WIDGET;
    if (outline->patch_revision != editor_patch_revision(ui->editor) || is_reshaped) {
        outline->shaping = shaping_of(ui);
        outline->patch_revision = editor_patch_revision(ui->editor);
        Signal table = table_of(ui);
        make_outline(outline, &table);
        signal_free(&table);
    }
    const Box entry = box_inset(cut_right(&heading, 80), 0, 2);
    const Box area = box_inset(inside, PADDING, 6);
    const WidgetId id = widget_id("table length", 0);
    Number length = number_of_param(ui, PARAM_TABLE_LENGTH);
    const Gesture gesture = number_behave(ui, &length, id, inside, entry);
    const double length_s = ui_value(ui, PARAM_TABLE_LENGTH);
    const double position = time_position(outline, length_s);
    take_drag(ui, gesture, area, position);

    const double x = area.x + position * area.width;
    const Box clip = scene_current_clip(scene);
    draw_box(scene, (Box){area.x, box_middle(area).y, area.width, 1}, 0, COLOR_GRID);
    draw_outline(scene, outline, area, color_with_alpha(COLOR_TEXT, 0.16));
    scene_clip(scene, (Box){area.x, area.y, x - area.x, area.height});
    draw_outline(scene, outline, area, color_with_alpha(COLOR_ACCENT, 1));
    scene_clip(scene, clip);
    draw_box(scene, (Box){x - 0.5, area.y, 1, area.height}, 0, COLOR_TEXT_DIM);
    const Box grip = box_around((Point){x, box_middle(area).y}, 9, 24);
    draw_box(scene, grip, 4.5, gesture.is_hovered ? COLOR_TEXT : COLOR_ACCENT);
    draw_box(scene, box_inset(grip, 4, 7), 0, COLOR_BACKGROUND);
    if (ui->kit->field.owner != id) {
        draw_text(scene, entry, words_for_time(fmin(length_s, outline->length_s)).text, TYPE_PLAIN,
                  ALIGN_RIGHT, COLOR_TEXT);
    }
}
