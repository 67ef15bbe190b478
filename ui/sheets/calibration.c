/* The guided calibration of a MIDI guitar. */
#include <stdio.h>

#include "ui/controls/number_control.h"
#include "ui/controls/wording.h"
#include "ui/kit/field.h"
#include "ui/sheets/sheets.h"

enum {
    LINE_HEIGHT = 23,
    COLUMNS = 5,
};

static const Monitor *monitor_of(const Ui *ui)
{
    return &ui->live->engine.performer.monitor;
}

void sheet_open_calibration(Ui *ui)
{
    Sheet *sheet = &ui->sheet;
    const Profile *profile = &ui_controller(ui)->profile;
    sheet_open(ui, SHEET_CALIBRATION);
    sheet->calibration = calibration_start(monitor_of(ui), profile->string_count);
    ui_list(ui, LISTING_PROFILES, sheet->items);
    const Item *own = sheet_item_named(sheet, profile->name);
    const bool is_own = own && !own->is_factory;
    g_strlcpy(sheet->text, is_own ? profile->name : "My guitar", sizeof sheet->text);
    for (int number = 2; !is_own && sheet_item_named(sheet, sheet->text); number++) {
        snprintf(sheet->text, sizeof sheet->text, "My guitar %d", number);
    }
    field_start(ui->kit, widget_id("name", 0), sheet->text);
}

void calibration_sheet_follow(Ui *ui)
{
    if (ui->sheet.kind == SHEET_CALIBRATION) {
        calibration_follow(&ui->sheet.calibration, monitor_of(ui));
    }
}

static void show_cells(Ui *ui, Box row, const char *const cells[COLUMNS], Color color)
{
    const double width = row.width / COLUMNS;
    for (size_t column = 0; column < COLUMNS; column++) {
        draw_text(ui->kit->scene, cut_left(&row, width), cells[column], TYPE_PLAIN, ALIGN_CENTER,
                  color);
    }
}

/* `found` is NULL until all are. */
static void show_strings(Ui *ui, Box box, const Profile *found)
{
    FoundString strings[MIDI_CHANNELS];
    const size_t count = calibration_strings(&ui->sheet.calibration, strings);
    draw_box(ui->kit->scene, box, GAP, COLOR_BACKGROUND);
    box = box_inset(box, GAP, 4);
    show_cells(ui, cut_top(&box, LINE_HEIGHT),
               (const char *[]){"Open note", "Channel", "Plucks", "Velocity", "Sensitivity"},
               COLOR_TEXT_FAINT);
    for (size_t index = 0; index < MIN(count, MAX_STRINGS); index++) {
        Words cells[COLUMNS] = {words_for_pitch(strings[index].key)};
        snprintf(cells[1].text, sizeof(Words), "%d", strings[index].channel);
        snprintf(cells[2].text, sizeof(Words), "%zu", strings[index].plucks);
        snprintf(cells[3].text, sizeof(Words), "%.0f", strings[index].velocity);
        if (found) {
            snprintf(cells[4].text, sizeof(Words), "%.2f×", found->string_sensitivities[index]);
        }
        show_cells(ui, cut_top(&box, LINE_HEIGHT),
                   (const char *[]){cells[0].text, cells[1].text, cells[2].text, cells[3].text,
                                    cells[4].text},
                   COLOR_TEXT);
    }
}

static void show_step(Ui *ui, Box box, const char *number, const char *text, bool is_due,
                      bool is_done)
{
    Scene *scene = ui->kit->scene;
    const Point badge = {box.x + 12, box.y + 10};
    draw_disc(scene, badge, 11, is_done ? COLOR_SECOND : is_due ? COLOR_ACCENT : COLOR_RAISED);
    if (is_done) {
        draw_icon(scene, ICON_CHECK, badge, 13, COLOR_BACKGROUND);
    } else {
        draw_text(scene, box_around(badge, 22, 22), number, TYPE_MEDIUM, ALIGN_CENTER,
                  is_due ? COLOR_BACKGROUND : COLOR_TEXT_DIM);
    }
    cut_left(&box, 34);
    draw_paragraph(scene, box, text, TYPE_PLAIN, 2, is_due ? COLOR_TEXT : COLOR_TEXT_FAINT);
}

/* False while the strings are not all known. */
static bool show_steps(Ui *ui, Box box, Profile *found)
{
    const Calibration *calibration = &ui->sheet.calibration;
    Error advice;
    const bool has_strings = calibration_apply(calibration, found, &advice);
    const double range = has_strings ? calibration_bend_range(calibration) : 0;
    if (has_strings) {
        error_set(&advice,
                  "The strings are on channels %d to %d, the %s first. More plucks make the "
                  "sensitivities surer.",
                  found->base_channel, found->base_channel + found->string_count - 1,
                  found->is_low_string_first ? "lowest" : "highest");
    }
    show_step(ui, cut_top(&box, box.height / 2), "1", advice.message, true, has_strings);
    char bend[LINE_SIZE] = "Bend a note up by a whole tone, or slide it up two frets.";
    if (range > 0) {
        snprintf(bend, sizeof bend,
                 "If the widest bend was a whole tone, the range is ±%g semitones.", range);
    }
    show_step(ui, box, "2", bend, has_strings, range > 0);
    return has_strings;
}

static void save(Ui *ui, Profile *found, const char *name, bool replaces)
{
    Sheet *sheet = &ui->sheet;
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autofree char *date = g_date_time_format(now, "%Y-%m-%d");
    snprintf(found->description, sizeof found->description,
             "Calibrated on %s: %d strings from channel %d, bend range %g", date,
             found->string_count, found->base_channel, found->bend_range);
    const Profile before = ui_controller(ui)->profile;
    editor_set_profile(ui->editor, EVENT_PROFILE, found);
    sheet->is_done =
        ui->host->name(ui->host->context, NAMING_PROFILE, name, replaces, &sheet->problem);
    if (!sheet->is_done) {
        editor_set_profile(ui->editor, EVENT_PROFILE, &before);
        field_start(ui->kit, widget_id("name", 0), name);
    }
}

void calibration_sheet_show(Ui *ui)
{
    static const ParamInfo strings = {.label = "Guitar's strings",
                                      .help = "How many your guitar or bass has.",
                                      .min = MIN_STRINGS,
                                      .max = MAX_STRINGS,
                                      .initial = GUITAR_STRINGS};
    Kit *kit = ui->kit;
    Sheet *sheet = &ui->sheet;
    Calibration *calibration = &sheet->calibration;
    Box inside = sheet_frame(ui, "Calibrate your guitar", 700, 500);
    Box footer = sheet_cut_footer(&inside);
    Profile found = ui_controller(ui)->profile;
    const bool is_ready = show_steps(ui, cut_top(&inside, 88), &found);
    draw_text(kit->scene, cut_bottom(&inside, 24), sheet->problem.message, TYPE_LABEL, ALIGN_LEFT,
              COLOR_ALERT);
    Box naming = cut_bottom(&inside, 32);
    cut_bottom(&inside, PADDING);
    show_strings(ui, inside, is_ready ? &found : NULL);

    draw_text(kit->scene, cut_left(&naming, 110), "Profile's name", TYPE_PLAIN, ALIGN_LEFT,
              COLOR_TEXT_DIM);
    bool saves = sheet_text_field(ui, widget_id("name", 0), naming);
    g_autofree char *name = g_strstrip(g_strdup(sheet->text));
    const Item *same = sheet_item_named(sheet, name);
    const bool replaces = same && !same->is_factory;
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%d strings", calibration->string_count);
    calibration->string_count = (int)lround(number_control(
        ui, &strings, box_inset(cut_left(&footer, 110), 0, 2), calibration->string_count, text));
    cut_left(&footer, GAP);
    if (button_at_left(kit, widget_id("calibration", 0), &footer,
                       (Button){.label = "Start again"})) {
        *calibration = calibration_start(monitor_of(ui), calibration->string_count);
    }
    if (button_at_left(kit, widget_id("calibration", 1), &footer,
                       (Button){"Bend again", .is_disabled = calibration->highest_bend == 0})) {
        calibration->highest_bend = 0;
    }
    saves |= button_at_right(
        kit, widget_id("name", 1), &footer,
        (Button){replaces ? "Replace" : "Save", .look = BUTTON_PRIMARY, .is_disabled = !is_ready});
    sheet->is_done |=
        button_at_right(kit, widget_id("name", 2), &footer, (Button){.label = "Cancel"});
    if (saves && is_ready) {
        save(ui, &found, name, replaces);
    }
}
