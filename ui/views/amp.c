#include "engine/prepare/amp_response.h"
#include "engine/synth/pickups.h"
#include "ui/controls/panels.h"
#include "ui/controls/param_control.h"
#include "ui/sheets/sheets.h"
#include "ui/views/views.h"

enum {
    LAYER_WHOLE,
    LAYER_CABINET,
    LAYER_PICKUPS,
};

enum {
    BOTTOM_DB = -42,
    TOP_DB = 18,
    CABINETS_WIDTH = 300,
    LEGEND_HEIGHT = 22,
};

static const Signal *own_levels(Ui *ui)
{
    CabinetLevels *kept = &ui->cabinet;
    const size_t revision = editor_patch_revision(ui->editor);
    if (kept->patch_revision != revision || kept->rate_hz != ui->live->rate_hz) {
        signal_free(&kept->levels);
        *kept = (CabinetLevels){
            revision, ui->live->rate_hz,
            own_cabinet_levels(&editor_patch(ui->editor)->cabinet, ui->live->rate_hz)};
    }
    return &kept->levels;
}

static void work_out_curves(Ui *ui)
{
    Curve *curve = &ui->curve;
    const ParamValues *values = editor_values(ui->editor);
    const PickupComb comb = pickup_comb(values, MAX_STRINGS - 1);
    g_autofree AmpLevels *levels = g_new(AmpLevels, curve->count);
    amp_response(values, own_levels(ui), ui->live->rate_hz, curve->hz, curve->count, levels);
    for (size_t column = 0; column < curve->count; column++) {
        curve_put(curve, LAYER_WHOLE, column, levels[column].whole_db);
        curve_put(curve, LAYER_CABINET, column, levels[column].cabinet_db);
        curve_put(curve, LAYER_PICKUPS, column,
                  gain_to_db(cabs(pickup_response(&comb, curve->hz[column]))));
    }
}

/* Why a setting is not heard, or NULL. */
static const char *hint(const Ui *ui)
{
    if (ui_value(ui, PARAM_AMP_DRIVE) == 0) {
        return "The amplifier is off. Turn up Drive.";
    }
    if (ui_value(ui, PARAM_AMP_CABINET) == CABINET_OWN &&
        editor_patch(ui->editor)->cabinet.length == 0) {
        return "This preset has no cabinet of its own. Drop an impulse response here.";
    }
    return NULL;
}

static void show_curve(Ui *ui, Box area, size_t layer, const char *name, Color color, Box *legend)
{
    Scene *scene = ui->kit->scene;
    draw_trace(scene, area, ui->curve.levels[layer], layer == LAYER_WHOLE ? 1.8 : 1, color);
    draw_box(scene, box_around(box_middle(cut_left(legend, 24)), 14, 2), 1, color);
    cut_left(legend, draw_text(scene, *legend, name, TYPE_SMALL, ALIGN_LEFT, COLOR_TEXT_DIM) + GAP);
}

static void show_graph(Ui *ui, Box area)
{
    const Graph graph = graph_of_spectrum(ui, area, BOTTOM_DB, TOP_DB);
    graph_spectrum(ui, &graph);
    if (curve_is_stale(ui, &graph, (CurveKey){0})) {
        work_out_curves(ui);
    }
    Box rest = area;
    Box legend = cut_top(&rest, LEGEND_HEIGHT);
    const Color color = ui_value(ui, PARAM_AMP_DRIVE) > 0 ? COLOR_ACCENT : COLOR_TEXT_FAINT;
    if (ui_value(ui, PARAM_PICKUP_ON) != 0) {
        show_curve(ui, area, LAYER_PICKUPS, "Pickups, lowest string",
                   color_with_alpha(COLOR_TEXT, 0.2), &legend);
    }
    show_curve(ui, area, LAYER_CABINET, "Cabinet", color_with_alpha(color, 0.4), &legend);
    show_curve(ui, area, LAYER_WHOLE, "Amplifier", color, &legend);
    if (hint(ui)) {
        draw_text(ui->kit->scene, cut_top(&rest, LEGEND_HEIGHT), hint(ui), TYPE_PLAIN, ALIGN_CENTER,
                  COLOR_TEXT_DIM);
    }
}

static void show_deck(Ui *ui, Box deck)
{
    Box heading;
    Box inside = deck_card(ui, &deck, 0.33, "Pickups", &heading);
    param_switch(ui, PARAM_PICKUP_ON, box_inset(cut_right(&heading, 72), 0, 1));
    deck_knobs(ui, inside, (ParamId[]){PARAM_PICKUP_BLEND, PARAM_PICKUP_BRIDGE, PARAM_PICKUP_NECK},
               3);
    const KnobGroup groups[] = {
        KNOB_GROUP("Amplifier", PARAM_AMP_DRIVE, PARAM_AMP_BASS, PARAM_AMP_MIDDLE,
                   PARAM_AMP_TREBLE),
        KNOB_GROUP("Speaker to strings", PARAM_AMP_FEEDBACK, PARAM_AMP_DISTANCE),
    };
    deck_show(ui, deck, groups, G_N_ELEMENTS(groups));
}

void amp_view(Ui *ui, Box box)
{
    const Box deck = deck_cut(&box);
    const Box more = more_cut(ui, &box);
    Box toolbar;
    const Box area = graph_card(ui, box, &toolbar);
    param_segments(ui, PARAM_AMP_CABINET, cut_left(&toolbar, CABINETS_WIDTH));
    cut_left(&toolbar, GAP);
    if (button_at_left(ui->kit, widget_id("cabinet", 0), &toolbar,
                       (Button){NULL, ICON_FOLDER,
                                .tip = "Takes an impulse response as the preset's own cabinet. You "
                                       "can also drop one on this view."})) {
        sheet_open_files(ui, OPEN_CABINET);
    }
    more_button(ui, &toolbar);
    graph_spectrum_tools(ui, &toolbar);
    show_graph(ui, area);
    more_show(ui, more);
    show_deck(ui, deck);
}
