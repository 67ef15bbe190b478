#include <stdio.h>

#include "engine/prepare/tone_tuning.h"
#include "ui/controls/panels.h"
#include "ui/controls/param_control.h"
#include "ui/kit/menu.h"
#include "ui/sheets/sheets.h"
#include "ui/views/views.h"

enum {
    LAYER_BODY,
    LAYER_SELECTED,
    LAYER_TONE
};

enum {
    BOTTOM_DB = -20,
    LOWEST_TOP_DB = 20,
    HIGHEST_TOP_DB = 70,
    TOP_STEP_DB = 10,
    DO_REMOVE_TONE = OPEN_PURPOSES,
};

static const ToneTuning *tone_of(Ui *ui)
{
    if (ui->tone_revision != editor_patch_revision(ui->editor) ||
        ui->tone_rate_hz != ui->live->rate_hz) {
        ui->tone_revision = editor_patch_revision(ui->editor);
        ui->tone_rate_hz = ui->live->rate_hz;
        ui->tone = tone_tune(&editor_patch(ui->editor)->tone, ui->live->rate_hz);
    }
    return &ui->tone;
}

static bool has_tone(const Ui *ui)
{
    return !tone_filter_is_empty(&editor_patch(ui->editor)->tone);
}

static double mean_db(StereoGain gain, double direct)
{
    return gain_to_db(cabs(direct + (gain.left + gain.right) / 2));
}

static void work_out_curves(Ui *ui, size_t selected)
{
    Curve *curve = &ui->curve;
    ChainResponse *response = chain_response_create(
        editor_heard(ui->editor), tone_of(ui), ui->live->engine.rack.motion, ui->live->rate_hz);
    size_t count = 0;
    const Mode *modes = chain_response_modes(response, &count);
    for (size_t mode = 0; mode < count; mode++) {
        curve_include(ui, modes[mode].frequency_hz);
    }
    const double selected_db = selected < count ? mode_level_db(&modes[selected]) : 0;
    for (size_t column = 0; column < curve->count; column++) {
        const double hz = curve->hz[column];
        curve_put(curve, LAYER_BODY, column, mean_db(chain_response_body(response, hz), 0));
        /* Of the selected mode alone, the part on its handle's side of 0 dB. */
        const double own_db =
            selected < count ? mean_db(chain_response_mode(response, selected, hz), 1) : 0;
        curve_put(curve, LAYER_SELECTED, column, own_db * selected_db > 0 ? own_db : 0);
        if (has_tone(ui)) {
            curve_put(curve, LAYER_TONE, column,
                      gain_to_db(cabs(chain_response_tone(response, hz))));
        }
    }
    chain_response_destroy(response);
}

/* The scale makes room for the strongest mode, but never moves under a dragging hand. */
static void follow_range(Ui *ui, const Mode *modes, size_t count)
{
    if (!ui->kit->input.is_down || ui->response_top_db == 0) {
        double top_db = LOWEST_TOP_DB;
        for (size_t mode = 0; mode < count; mode++) {
            top_db =
                fmax(top_db, TOP_STEP_DB * ceil((mode_level_db(&modes[mode]) + 5) / TOP_STEP_DB));
        }
        ui->response_top_db = fmin(top_db, HIGHEST_TOP_DB);
    }
}

static void show_graph(Ui *ui, Box area)
{
    Scene *scene = ui->kit->scene;
    Mode modes[MAX_MODES];
    const size_t count = modes_at_rest(ui, modes);
    follow_range(ui, modes, count);
    const Graph graph = graph_of_spectrum(ui, area, BOTTOM_DB, ui->response_top_db);
    graph_spectrum(ui, &graph);

    const bool moves = ui_value(ui, PARAM_BODY_MOVEMENT) > 0;
    const CurveKey key = {.selected = selected_item(ui, LIST_MODES, count),
                          .motion = moves ? ui->live->engine.rack.motion.body_phase : 0};
    if (curve_is_stale(ui, &graph, key)) {
        work_out_curves(ui, key.selected);
    }
    if (has_tone(ui)) {
        const float *levels = ui->curve.levels[LAYER_TONE];
        draw_trace(scene, area, levels, 1.2, COLOR_TEXT_DIM);
        const double y = box_bottom(area) - clamp((double)levels[0], 0.02, 0.9) * area.height;
        draw_text(scene, (Box){area.x + GAP, y - 20, 100, 16}, "Tone filter", TYPE_SMALL,
                  ALIGN_LEFT, COLOR_TEXT_DIM);
    }
    draw_trace_fill(scene, area, ui->curve.levels[LAYER_SELECTED], axis_position(&graph.y, 0),
                    color_with_alpha(COLOR_ACCENT, 0.3));
    draw_trace(scene, area, ui->curve.levels[LAYER_BODY], 1.8, COLOR_ACCENT);
    if (count == 0) {
        draw_text(scene, (Box){area.x, area.y, area.width, area.height / 4},
                  "Double-click to add a mode, or drop a recorded tap on the window", TYPE_PLAIN,
                  ALIGN_CENTER, COLOR_TEXT_DIM);
    }
    mode_handles_show(ui, &graph, modes, count);
}

static void show_import(Ui *ui, Box *toolbar)
{
    Kit *kit = ui->kit;
    const WidgetId id = widget_id("import", 0);
    const Box anchor = button_face(*toolbar);
    if (button_at_left(
            kit, id, toolbar,
            (Button){
                "Import", ICON_FOLDER,
                .tip = "Makes a body from a recording. You can also drop files on the window."})) {
        menu_open(kit, id, (Box){anchor.x, anchor.y, 0, anchor.height});
        menu_add(kit, OPEN_TAP, "A recorded tap, as the body…", NULL);
        menu_add(kit, OPEN_SECOND_BODY, "A tap or a preset, as a second body…", NULL);
        menu_add(kit, OPEN_NOTES, "Recorded notes, to clone…", NULL);
        menu_add(kit, OPEN_CURVE, "A curve, as the tone filter…", NULL)->starts_group = true;
        menu_add(kit, DO_REMOVE_TONE, "Remove the tone filter", NULL)->is_disabled = !has_tone(ui);
    }
    int answer = 0;
    if (!menu_answer(kit, id, &answer)) {
        return;
    }
    if (answer == DO_REMOVE_TONE) {
        Patch *patch = editor_copy(ui->editor, editor_side(ui->editor));
        patch->tone = (ToneFilter){0};
        editor_replace(ui->editor, patch);
    } else {
        sheet_open_files(ui, (Purpose)answer);
    }
}

static void show_mode_card(Ui *ui, Box inside, Box heading)
{
    Kit *kit = ui->kit;
    const size_t count = (size_t)ui_value(ui, PARAM_BODY_MODES);
    if (count > 0) {
        item_stepper(ui, widget_id("mode", 0), cut_left(&heading, 104), LIST_MODES, count);
        const size_t mode = ui->selected[LIST_MODES];
        Box tools = box_inset(cut_right(&heading, 166), 0, 1);
        param_switch(ui, param_of_mode(mode, MODE_MUTE), cut_left(&tools, 52));
        cut_left(&tools, 4);
        if (button(
                kit, widget_id("solo", 0), cut_left(&tools, 48),
                (Button){"Solo",
                         .tip = "Mutes the other modes for as long as it is on. It is not saved.",
                         .is_on = editor_solo(ui->editor) == mode})) {
            mode_toggle_solo(ui, mode);
        }
        cut_left(&tools, 6);
        if (button(
                kit, widget_id("delete mode", 0), cut_left(&tools, BUTTON_HEIGHT),
                (Button){NULL, ICON_TRASH, "Deletes this mode (Delete)", .look = BUTTON_QUIET})) {
            editor_remove_mode(ui->editor, mode);
        }
        heading = tools;
        deck_knobs(ui, inside,
                   (ParamId[]){param_of_mode(mode, MODE_FREQUENCY),
                               param_of_mode(mode, MODE_BANDWIDTH),
                               param_of_mode(mode, MODE_STRENGTH), param_of_mode(mode, MODE_PAN)},
                   4);
    } else {
        draw_text(kit->scene, inside, "This body has no modes", TYPE_PLAIN, ALIGN_CENTER,
                  COLOR_TEXT_FAINT);
    }
    if (button(kit, widget_id("add mode", 0), cut_right(&heading, BUTTON_HEIGHT),
               (Button){NULL, ICON_PLUS, "Adds a mode (Insert, or a double click)",
                        .look = BUTTON_QUIET})) {
        mode_add(ui, NEW_MODE_HZ, NEW_MODE_DB);
    }
}

static void show_deck(Ui *ui, Box deck)
{
    Box heading;
    Box inside = deck_card(ui, &deck, 0.39, "Mode", &heading);
    show_mode_card(ui, inside, heading);
    inside = deck_card(ui, &deck, 0.46, "Body", &heading);
    const ParamId third =
        ui_value(ui, PARAM_MORPH_MODES) > 0 ? PARAM_BODY_MORPH : PARAM_BODY_MOVEMENT_RATE;
    deck_knobs(ui, inside, (ParamId[]){PARAM_BODY_SIZE, PARAM_BODY_MOVEMENT, third}, 3);
    inside = deck_card(ui, &deck, 1, "Excitation table", &heading);
    table_card_show(ui, inside, heading);
}

void body_view(Ui *ui, Box box)
{
    const Box deck = deck_cut(&box);
    const Box more = more_cut(ui, &box);
    Box toolbar;
    const Box area = graph_card(ui, box, &toolbar);
    if (button_at_left(ui->kit, widget_id("tap", 0), &toolbar,
                       (Button){"Hear it", ICON_PLAY, .tip = "Sounds the body alone (Space)"})) {
        ui_send(ui, (Event){.type = EVENT_TAP});
    }
    take_button(ui, &toolbar);
    show_import(ui, &toolbar);
    const size_t solo = editor_solo(ui->editor);
    char label[LINE_SIZE];
    snprintf(label, sizeof label, "Solo %zu", solo + 1);
    if (solo != NO_MODE &&
        button_at_left(ui->kit, widget_id("solo", 1), &toolbar,
                       (Button){label, ICON_CLOSE, "Hears all modes again.", .is_on = true})) {
        mode_toggle_solo(ui, solo);
    }
    more_button(ui, &toolbar);
    graph_spectrum_tools(ui, &toolbar);
    show_graph(ui, area);
    more_show(ui, more);
    show_deck(ui, deck);
}
