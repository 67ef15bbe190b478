/* What factoring or cloning made of the user's recordings. */
#include <stdio.h>

#include "ui/controls/wording.h"
#include "ui/plot/factor_plot.h"
#include "ui/sheets/report.h"
#include "ui/sheets/sheets.h"

enum {
    FIGURE_HEIGHT = 58,
    NOTE_HEIGHT = 26,
    SHOWN_WARNINGS = 3,
};

void ui_report_factoring(Ui *ui, Factoring *factoring, const char *name, bool may_be_a_note)
{
    sheet_open(ui, SHEET_REPORT);
    ui->sheet.factoring = factoring;
    ui->sheet.may_be_a_note = may_be_a_note;
    snprintf(ui->sheet.text, sizeof ui->sheet.text, "The body from %s, before and after", name);
    ui_show_view(ui, VIEW_BODY);
}

void ui_report_cloning(Ui *ui, NoteReport *reports, size_t count)
{
    sheet_open(ui, SHEET_REPORT);
    ui->sheet.notes = reports;
    ui->sheet.note_count = count;
    g_strlcpy(ui->sheet.text, "The clone, note by note", sizeof ui->sheet.text);
}

void ui_offer_likeness(Ui *ui, Likeness *likeness)
{
    sheet_close(ui);
    likeness_destroy(ui->likeness);
    ui->likeness = likeness;
}

static void paint_plots(const Factoring *factoring, cairo_surface_t *picture, Box box, double scale)
{
    static const FactorPlot kinds[] = {FACTOR_PLOT_RESPONSE, FACTOR_PLOT_SPECTRUM};
    Canvas *canvas = canvas_create(cairo_create(picture));
    cairo_scale(canvas->cairo, scale, scale);
    canvas_fill(canvas, box_inset(box, -2, -2), 0, COLOR_PANEL);
    const double width = floor(box.width / 2);
    for (size_t index = 0; index < G_N_ELEMENTS(kinds); index++) {
        Box area = cut_left(&box, width);
        cut_left(&area, PLOT_MARGIN_LEFT);
        cut_right(&area, GAP);
        cut_top(&area, PLOT_MARGIN_TOP);
        cut_bottom(&area, PLOT_MARGIN_BOTTOM);
        factor_plot_draw(canvas, area, kinds[index], factoring);
    }
    cairo_destroy(canvas->cairo);
    canvas_destroy(canvas);
}

static void show_plots(Ui *ui, Box box)
{
    Sheet *sheet = &ui->sheet;
    const double scale = scene_scale(ui->kit->scene);
    const int width = (int)fmax(1, round(box.width * scale));
    const int height = (int)fmax(1, round(box.height * scale));
    if (!sheet->picture || cairo_image_surface_get_width(sheet->picture) != width ||
        cairo_image_surface_get_height(sheet->picture) != height) {
        cairo_surface_destroy(sheet->picture);
        sheet->picture = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
        sheet->picture_revision++;
        paint_plots(sheet->factoring, sheet->picture, (Box){0, 0, box.width, box.height}, scale);
    }
    draw_image(ui->kit->scene, box, sheet->picture, sheet->picture_revision);
}

static void show_figure(Ui *ui, Box *row, double width, const char *label, const char *figure)
{
    Box box = cut_left(row, width);
    draw_heading(ui->kit, cut_top(&box, 20), label);
    draw_text(ui->kit->scene, cut_top(&box, 24), figure, TYPE_TITLE, ALIGN_LEFT, COLOR_TEXT);
}

static void show_factoring(Ui *ui, Box box)
{
    const Factoring *body = ui->sheet.factoring;
    Box row = cut_top(&box, FIGURE_HEIGHT);
    const double width = row.width / 5;
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%zu", body->modes.count);
    show_figure(ui, &row, width, "Modes", text);
    show_figure(ui, &row, width, "Rang for", words_for_time(body->response_time_s).text);
    show_figure(ui, &row, width, "Without the modes", words_for_time(body->residual_time_s).text);
    show_figure(ui, &row, width, "Table", words_for_time(body->table_length_s).text);
    snprintf(text, sizeof text, "%.1f dB", body->band_error_db);
    show_figure(ui, &row, width, "Worst third octave", text);
    for (size_t index = MIN(body->notices.count, SHOWN_WARNINGS); index-- > 0;) {
        Box line = cut_bottom(&box, 22);
        draw_icon(ui->kit->scene, ICON_INFO, box_middle(cut_left(&line, 14)), 13, COLOR_SECOND);
        cut_left(&line, GAP);
        draw_text(ui->kit->scene, line, body->notices.text[index], TYPE_LABEL, ALIGN_LEFT,
                  COLOR_TEXT_DIM);
    }
    show_plots(ui, box);
}

static void show_note(Ui *ui, const NoteReport *note, Box row)
{
    Scene *scene = ui->kit->scene;
    const double width = row.width / 7;
    if (note->use == NOTE_SKIPPED) {
        draw_icon(scene, ICON_WARNING, box_middle(cut_left(&row, 14)), 13, COLOR_ALERT);
        cut_left(&row, GAP);
        draw_text(scene, row, note->problem.message, TYPE_LABEL, ALIGN_LEFT, COLOR_TEXT_DIM);
        return;
    }
    char cells[6][LINE_SIZE];
    snprintf(cells[0], LINE_SIZE, "%s  %+.0f ct", words_for_pitch(note->pitch).text,
             round(100 * (note->pitch - round(note->pitch))) + 0.0);
    snprintf(cells[1], LINE_SIZE, "%.0f", note->velocity);
    g_strlcpy(cells[2], words_for_time(note->decay_s).text, LINE_SIZE);
    g_strlcpy(cells[3], words_for_value(PARAM_STRING_STIFFNESS, note->stiffness).text, LINE_SIZE);
    snprintf(cells[4], LINE_SIZE, "%.0f %%", 100 * note->pluck_position);
    snprintf(cells[5], LINE_SIZE, "%.1f dB", note->distance_db);
    const bool is_fitted = note->use == NOTE_FITTED;
    for (size_t cell = 0; cell < G_N_ELEMENTS(cells); cell++) {
        draw_text(scene, cut_left(&row, width), cells[cell], TYPE_PLAIN, ALIGN_LEFT,
                  is_fitted ? COLOR_TEXT : COLOR_TEXT_DIM);
    }
    draw_text(scene, row, is_fitted ? "Fitted" : "Another take", TYPE_PLAIN, ALIGN_LEFT,
              COLOR_TEXT_DIM);
}

static void show_cloning(Ui *ui, Box box)
{
    static const char *const headings[] = {"Note",  "Velocity", "Decay", "Stiffness",
                                           "Pluck", "Distance", "Use"};
    Sheet *sheet = &ui->sheet;
    Box row = cut_top(&box, NOTE_HEIGHT);
    for (size_t index = 0; index < G_N_ELEMENTS(headings); index++) {
        draw_heading(ui->kit, cut_left(&row, box.width / 7), headings[index]);
    }
    Scroll scroll = scroll_begin(ui->kit, widget_id("report", 0), box, &sheet->scroll);
    for (size_t index = 0; index < sheet->note_count; index++) {
        row = cut_top(&scroll.rest, NOTE_HEIGHT);
        draw_box(ui->kit->scene, (Box){row.x, row.y, row.width - 12, 1}, 0, COLOR_GRID_MINOR);
        show_note(ui, &sheet->notes[index], row);
    }
    scroll_end(ui->kit, &scroll);
}

void report_sheet_show(Ui *ui)
{
    Kit *kit = ui->kit;
    Sheet *sheet = &ui->sheet;
    const double height =
        sheet->factoring ? 540 : fmin(540, 150 + NOTE_HEIGHT * (double)sheet->note_count);
    /* Before anything is drawn from the sheet, which the next one replaces. */
    if (ui->likeness && (sheet->wants_likeness || kit_take_key(kit, SDLK_SPACE))) {
        sheet_open_likeness(ui);
        return;
    }
    Box inside = sheet_frame(ui, sheet->text, sheet->factoring ? 1000 : 800, height);
    Box footer = sheet_cut_footer(&inside);
    (sheet->factoring ? show_factoring : show_cloning)(ui, inside);

    sheet->is_done |= button_at_right(kit, widget_id("report", 1), &footer,
                                      (Button){"Keep it", .look = BUTTON_PRIMARY});
    const bool discards =
        button_at_right(kit, widget_id("report", 2), &footer, (Button){.label = "Undo"});
    sheet->wants_likeness =
        ui->likeness &&
        button_at_right(
            kit, widget_id("report", 4), &footer,
            (Button){"Compare", ICON_PLAY, .tip = "Hear and see it beside the recording (Space)"});
    const bool clones =
        sheet->may_be_a_note &&
        button_at_right(
            kit, widget_id("report", 3), &footer,
            (Button){"It is a note: clone it",
                     .tip = "Takes the recording for a plucked note rather than a tap."});
    sheet->is_done |= kit_take_key(kit, SDLK_RETURN) ||
                      sheet->patch_revision != editor_patch_revision(ui->editor);
    draw_text(kit->scene, footer, "It is playing now: try the keys from A to L.", TYPE_LABEL,
              ALIGN_LEFT, COLOR_TEXT_FAINT);
    if (discards || clones) {
        editor_undo(ui->editor);
        sheet->is_done = true;
    }
    if (clones) {
        ui_ask(ui, ASK_CLONE_INSTEAD, NULL);
    }
}
