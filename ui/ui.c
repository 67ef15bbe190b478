#include "ui/ui.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "ui/frame/frame.h"
#include "ui/model/chording.h"
#include "ui/set_up/set_up.h"
#include "ui/sheets/sheets.h"
#include "ui/views/views.h"

enum {
    HEADER_HEIGHT = 52,
    MARGIN = 12,
    FIRST_SHOWN_STRING = 4,
};

static const double NUDGE_S = 0.6;
static const double LIVELY_AFTER_INPUT_S = 1;

static void item_clear(gpointer item)
{
    g_free(((Item *)item)->name);
    g_free(((Item *)item)->detail);
    g_free(((Item *)item)->path);
}

static GArray *items_create(void)
{
    GArray *items = g_array_new(false, false, sizeof(Item));
    g_array_set_clear_func(items, item_clear);
    return items;
}

Ui *ui_create(const Host *host, const Live *live, Preferences *preferences)
{
    Ui *ui = ALLOCATE(Ui, 1);
    ui->host = host;
    ui->live = live;
    ui->preferences = preferences;
    ui->kit = kit_create();
    ui->editor = editor_create(host);
    ui->analyser = analyser_create(live->rate_hz);
    ui->dropped = g_ptr_array_new_with_free_func(g_free);
    ui->listed = items_create();
    ui->sheet.items = items_create();
    ui->set_up.items = items_create();
    ui->sheet.chosen = g_hash_table_new(NULL, NULL);
    ui->shown_string = FIRST_SHOWN_STRING;
    ui->chording.pad = NO_PAD;
    ui->keys = keys_at_rest();
    ui->meters = meters_at_rest();
    ui_resize(ui, COMFORTABLE_WIDTH, COMFORTABLE_HEIGHT);
    return ui;
}

void ui_destroy(Ui *ui)
{
    sheet_close(ui);
    likeness_destroy(ui->likeness);
    g_hash_table_unref(ui->sheet.chosen);
    g_array_unref(ui->sheet.items);
    g_array_unref(ui->set_up.items);
    g_array_unref(ui->listed);
    signal_free(&ui->cabinet.levels);
    g_ptr_array_unref(ui->dropped);
    analyser_destroy(ui->analyser);
    editor_destroy(ui->editor);
    kit_destroy(ui->kit);
    free(ui);
}

Editor *ui_editor(Ui *ui)
{
    return ui->editor;
}

void ui_resize(Ui *ui, int width, int height)
{
    ui->width = MIN(width, MAX_WINDOW_SIDE);
    ui->height = MIN(height, MAX_WINDOW_SIDE);
    scene_forget(ui->kit->scene);
}

static void settle_edits(Ui *ui)
{
    const Input *input = &ui->kit->input;
    const bool has_moved_on = input->was_pressed || input->key == SDLK_RETURN ||
                              input->key == SDLK_DELETE || ui->kit->now_s > ui->nudged_s + NUDGE_S;
    if (has_moved_on) {
        ui->nudged = NO_WIDGET;
    }
    if (ui->nudged == NO_WIDGET && (!input->is_down || input->was_pressed)) {
        editor_settle(ui->editor);
    }
}

void ui_pass(Ui *ui)
{
    static void (*const views[VIEWS])(Ui *, Box) = {
        [VIEW_STRINGS] = strings_view, [VIEW_BODY] = body_view,   [VIEW_PHASER] = phaser_view,
        [VIEW_PLAYING] = playing_view, [VIEW_STAGE] = stage_view, [VIEW_SET_UP] = set_up_view,
        [VIEW_AMP] = amp_view,         [VIEW_PLAY] = play_view};
    Kit *kit = ui->kit;
    settle_edits(ui);
    kit_begin(kit, ui->width, ui->height, ui_scale(ui));
    draw_box(kit->scene, kit->window, 0, COLOR_BACKGROUND);

    Box rest = box_inset(kit->window, MARGIN, 0);
    header_show(ui, cut_top(&rest, HEADER_HEIGHT));
    const Box status = cut_bottom(&rest, status_bar_height(ui, rest.width));
    const View view = ui->preferences->view;
    Box neck = {0};
    if (view != VIEW_STAGE && view != VIEW_SET_UP) {
        const double height = kit->window.height;
        neck = cut_bottom(&rest, round(view == VIEW_PLAY ? clamp(0.4 * height - 148, 92, 220)
                                                         : clamp(0.24 * height - 56, 92, 150)));
        cut_bottom(&rest, GAP);
    }
    audio_banner_show(ui, &rest);
    views[view](ui, rest);
    if (neck.height > 0) {
        fretboard_show(ui, neck);
    }
    const Box spare = status_bar_show(ui, status);
    sheet_show(ui);
    notices_show(ui, spare);
    if (kit->field.owner == NO_WIDGET) {
        shortcuts_take(ui);
    }
    chords_follow(ui);
    kit_end(kit);
}

static bool shows_moving_curve(const Ui *ui)
{
    const View view = ui->preferences->view;
    const double sweep = (ui_value(ui, PARAM_PHASER_TYPE) != PHASER_OFF) *
                         ui_value(ui, PARAM_PHASER_SWEEP) * ui_value(ui, PARAM_PHASER_RATE);
    const double movement =
        ui_value(ui, PARAM_BODY_MOVEMENT) * ui_value(ui, PARAM_BODY_MOVEMENT_RATE);
    return (view == VIEW_PHASER && sweep > 0) || (view == VIEW_BODY && movement > 0);
}

bool ui_advance(Ui *ui, double now_s)
{
    const double elapsed_s = fmin(now_s - ui->kit->now_s, 1);
    ui->kit->now_s = now_s;
    calibration_sheet_follow(ui);
    const bool meters_move = meters_advance(ui, elapsed_s);
    const View view = ui->preferences->view;
    const bool shows_spectrum = view == VIEW_BODY || view == VIEW_PHASER || view == VIEW_AMP;
    if (shows_spectrum && (!ui->live->is_silent || analyser_is_moving(ui->analyser))) {
        analyser_update(ui->analyser, ui->host, ui->live, elapsed_s);
    }
    return !ui->live->is_silent || meters_move || ui->live->job_title || ui->live->take ||
           ui->live->hand.is_running || shows_moving_curve(ui) ||
           (shows_spectrum && analyser_is_moving(ui->analyser)) ||
           now_s < ui->input_s + LIVELY_AFTER_INPUT_S;
}

cairo_region_t *ui_paint(Ui *ui, cairo_surface_t *surface)
{
    ui_pass(ui);
    return scene_paint(ui->kit->scene, surface);
}
