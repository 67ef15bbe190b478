/* The guided recording. It lasts as long as its sheet is open. */
#include <stdio.h>

#include "engine/base/units.h"
#include "ui/controls/wording.h"
#include "ui/kit/menu.h"
#include "ui/sheets/sheets.h"
#include "ui/take/take_neck.h"

enum {
    INPUT_WIDTH = 300,
    METER_RANGE_DB = 72,
    NECK_HEIGHT = 180,
    LINE_HEIGHT = 26,
};

void sheet_open_take(Ui *ui)
{
    if (ui->live->job_title) {
        ui_notify(ui, NOTICE_PROBLEM,
                  "%s is not done yet. Wait for it or cancel it, then try again.",
                  ui->live->job_title);
        return;
    }
    sheet_open(ui, SHEET_TAKE);
    ui_ask(ui, ASK_TAKE, NULL);
}

void take_button(Ui *ui, Box *toolbar)
{
    if (button_at_left(ui->kit, widget_id("take", 0), toolbar,
                       (Button){"Record yours", ICON_RECORD,
                                "Records your own instrument, and makes a preset of it (Ctrl+N)",
                                .is_alarm = true})) {
        sheet_open_take(ui);
    }
}

static void show_inputs(Ui *ui, Box box, const TakeView *take)
{
    Kit *kit = ui->kit;
    const WidgetId id = widget_id("take input", 0);
    GArray *items = ui->sheet.items;
    if (menu_button(kit, id, box, take->source[0] ? take->source : "No input",
                    "Where the sound comes from. It is never sent to the speakers.")) {
        ui_list(ui, LISTING_INPUTS, items);
        menu_add(kit, -1, "The default", NULL);
        for (guint index = 0; index < items->len; index++) {
            const Item *item = item_in(items, index);
            menu_add(kit, (int)index, item->name, item->detail)->is_checked =
                g_str_equal(item->name, take->source);
        }
    }
    int answer = 0;
    if (menu_answer(kit, id, &answer)) {
        DeviceChoice choice = ui->live->chosen;
        choice.audio_input = answer < 0 ? NULL : item_in(items, (guint)answer)->name;
        ui->host->choose_devices(ui->host->context, &choice);
    }
}

static double meter_width(Box bar, double level_db)
{
    return bar.width * clamp(1 + level_db / METER_RANGE_DB, 0, 1);
}

static void show_meter(Ui *ui, Box row, const TakeView *take)
{
    Scene *scene = ui->kit->scene;
    const bool is_recording = !take->problem.message[0] && take->length_s > 0;
    draw_text(scene, cut_right(&row, 40), words_for_clock(take->length_s).text, TYPE_MEDIUM,
              ALIGN_RIGHT, COLOR_TEXT);
    draw_icon(scene, is_recording ? ICON_RECORD : ICON_STOP, box_middle(cut_right(&row, 16)), 14,
              is_recording ? COLOR_ALERT : COLOR_TEXT_FAINT);
    row = box_inset(row, PADDING, 0);
    const Box bar = box_around(box_middle(row), row.width, 8);
    draw_box(scene, bar, 4, COLOR_BACKGROUND);
    draw_box(scene, (Box){bar.x, bar.y, meter_width(bar, take->level_db), bar.height}, 4,
             take->has_clipped ? COLOR_ALERT : COLOR_SECOND);
    draw_box(scene, (Box){bar.x, bar.y, meter_width(bar, take->noise_db), bar.height}, 4,
             COLOR_OUTLINE);
    kit_tip(ui->kit, kit_point(ui->kit, widget_id("take meter", 0), row), NULL,
            "The input's peak level. The grey part is its noise.");
}

static bool is_usable(const TakeSound *sound)
{
    return take_sound_is(sound, HEARD_NOTE) || take_sound_is(sound, HEARD_KNOCK);
}

static void show_sound(Ui *ui, Box row, const TakeSound *sound, size_t index)
{
    Scene *scene = ui->kit->scene;
    const bool is_fault = sound->kind > HEARD_KNOCK;
    char text[LINE_SIZE] = "A knock";
    if (is_fault) {
        snprintf(text, sizeof text, "Left out: it is %s", heard_name(sound->kind));
    } else if (sound->kind == HEARD_NOTE) {
        snprintf(text, sizeof text, "%s  %+.0f ct", words_for_pitch(sound->pitch).text,
                 round(100 * (sound->pitch - round(sound->pitch))) + 0.0);
    }
    if (sound->is_discarded) {
        g_strlcat(text, ", left out to be redone", sizeof text);
    }
    draw_text(scene, cut_left(&row, 44), words_for_clock(sound->time_s).text, TYPE_LABEL,
              ALIGN_LEFT, COLOR_TEXT_FAINT);
    draw_icon(scene,
              is_fault              ? ICON_WARNING
              : sound->is_discarded ? ICON_CLOSE
                                    : ICON_CHECK,
              box_middle(cut_left(&row, 14)), 13, is_fault ? COLOR_ALERT : COLOR_ACCENT);
    cut_left(&row, GAP);
    cut_right(&row, PADDING);
    if (is_usable(sound) &&
        button_at_right(ui->kit, widget_id("take redo", index), &row,
                        (Button){"Redo", ICON_UNDO,
                                 "Leaves it out. Backspace does so for the last.",
                                 .look = BUTTON_QUIET})) {
        ui->host->discard(ui->host->context, sound->time_s);
    }
    draw_text(scene, row, text, TYPE_PLAIN, ALIGN_LEFT,
              is_usable(sound) ? COLOR_TEXT : COLOR_TEXT_DIM);
}

/* The newest first. */
static void show_sounds(Ui *ui, Box box, const TakeView *take)
{
    Scroll scroll = scroll_begin(ui->kit, widget_id("take sounds", 0), box, &ui->sheet.scroll);
    bool redoes_last = kit_take_key(ui->kit, SDLK_BACKSPACE);
    for (size_t index = take->sound_count; index-- > 0;) {
        const TakeSound *sound = &take->sounds[index];
        if (redoes_last && is_usable(sound)) {
            redoes_last = false;
            ui->host->discard(ui->host->context, sound->time_s);
        }
        const Box row = cut_top(&scroll.rest, LINE_HEIGHT);
        if (box_bottom(row) > box.y - LINE_HEIGHT && row.y < box_bottom(box) + LINE_HEIGHT) {
            show_sound(ui, row, sound, index);
        }
    }
    scroll_end(ui->kit, &scroll);
}

static void show_warning(Ui *ui, Box row, const char *warning)
{
    if (warning[0]) {
        Scene *scene = ui->kit->scene;
        draw_icon(scene, ICON_WARNING, box_middle(cut_left(&row, 16)), 15, COLOR_ALERT);
        cut_left(&row, GAP);
        draw_text(scene, row, warning, TYPE_MEDIUM, ALIGN_LEFT, COLOR_ALERT);
    }
}

static void show_footer(Ui *ui, Box footer, const Guide *guide)
{
    Kit *kit = ui->kit;
    const bool is_empty = guide->keys + guide->knocks == 0;
    const Button make = {guide->keys == 0 && !is_empty ? "Make the body" : "Make the instrument",
                         .tip = "Ends the take, which is kept as a file, and fits it (Enter)",
                         .look = BUTTON_PRIMARY, .is_disabled = is_empty};
    const bool makes = button_at_right(kit, widget_id("take", 1), &footer, make);
    const bool starts_over =
        button_at_right(kit, widget_id("take", 2), &footer, (Button){.label = "Start over"});
    draw_text(kit->scene, footer, guide->lacks, TYPE_LABEL, ALIGN_LEFT, COLOR_TEXT_DIM);
    if (makes || (kit_take_key(kit, SDLK_RETURN) && !is_empty)) {
        ui_ask(ui, ASK_FINISH_TAKE, NULL);
        ui->sheet.is_done = true;
    } else if (starts_over) {
        ui_ask(ui, ASK_TAKE, NULL);
    }
}

void take_sheet_show(Ui *ui)
{
    const TakeView *take = ui->live->take;
    if (!take) {
        ui->sheet.is_done = true;
        return;
    }
    Scene *scene = ui->kit->scene;
    Neck neck = ui->live->engine.performer.neck;
    neck.string_count = ui_string_count(ui);
    const Guide guide = guide_for(take, &neck);
    Box inside = sheet_frame(ui, "Record your instrument", 940, 640);
    const Box footer = sheet_cut_footer(&inside);
    Box row = cut_top(&inside, BUTTON_HEIGHT);
    show_inputs(ui, cut_left(&row, INPUT_WIDTH), take);
    show_meter(ui, row, take);
    show_warning(ui, cut_top(&inside, 38), guide.warning);
    draw_text(scene, cut_top(&inside, 30), guide.order, (Font){FONT_TITLE, 600, 0}, ALIGN_LEFT,
              COLOR_TEXT);
    draw_text(scene, cut_top(&inside, 22), guide.detail, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT_DIM);
    cut_top(&inside, PADDING);
    take_neck_show(ui, cut_top(&inside, NECK_HEIGHT), &guide, &neck);
    cut_top(&inside, GAP);
    show_sounds(ui, inside, take);
    show_footer(ui, footer, &guide);
}
