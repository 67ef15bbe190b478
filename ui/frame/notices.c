#include <stdio.h>
#include <string.h>

#include "ui/frame/frame.h"

enum {
    NOTICE_WIDTH = 340,
    NOTICE_LINES = 10,
    JOB_WIDTH = NOTICE_WIDTH + 84,
    ICON_WIDTH = 30,
};

void audio_banner_show(Ui *ui, Box *view)
{
    if (!ui->live->audio_problem) {
        return;
    }
    Kit *kit = ui->kit;
    Box box = cut_top(view, 32);
    cut_top(view, GAP);
    draw_box(kit->scene, box, GAP, color_with_alpha(COLOR_ALERT, 0.13));
    kit_tip(kit, kit_point(kit, widget_id("audio banner", 0), box), NULL, ui->live->audio_problem);
    box = box_inset(box, GAP, 0);
    draw_icon(kit->scene, ICON_WARNING, box_middle(cut_left(&box, ICON_WIDTH)), 15, COLOR_ALERT);
    cut_left(
        &box,
        GAP + draw_text(kit->scene, box,
                        "No audio device yet. Plug one in or start JACK; Soundhole keeps trying.",
                        TYPE_MEDIUM, ALIGN_LEFT, COLOR_TEXT));
    draw_text(kit->scene, box, ui->live->audio_problem, TYPE_LABEL, ALIGN_LEFT, COLOR_TEXT_DIM);
}

/* Takes a floating box off the top of `stack`, and returns its inside. */
static Box float_in(Ui *ui, Box *stack, WidgetId id, double width, double height)
{
    Box row = cut_top(stack, height);
    const Box box = cut_right(&row, width);
    cut_top(stack, GAP);
    draw_floating(ui->kit, box, CARD_CORNER);
    kit_point(ui->kit, id, box);
    return box_inset(box, GAP, GAP);
}

/* Returns true when the user closes it. */
static bool show_message(Ui *ui, Box *stack, WidgetId id, Icon icon, Color color, const char *text)
{
    Kit *kit = ui->kit;
    const Point size = paragraph_size(kit->scene, text, TYPE_PLAIN, NOTICE_WIDTH, NOTICE_LINES);
    Box box = float_in(ui, stack, id, size.x + 2 * ICON_WIDTH + 3 * GAP, size.y + 26);
    Box first_line = {box.x, box.y, box.width, 26};
    draw_icon(kit->scene, icon, box_middle(cut_left(&first_line, ICON_WIDTH)), 16, color);
    draw_paragraph(kit->scene, (Box){first_line.x + 2, box.y + 5, NOTICE_WIDTH, 0}, text,
                   TYPE_PLAIN, NOTICE_LINES, COLOR_TEXT);
    return button(kit, id + 2, cut_right(&first_line, 26),
                  (Button){.icon = ICON_CLOSE, .look = BUTTON_QUIET});
}

static void show_job(Ui *ui, Box *stack)
{
    Kit *kit = ui->kit;
    const Live *live = ui->live;
    Box box = box_inset(float_in(ui, stack, widget_id("job", 0), JOB_WIDTH, 76), GAP, 2);
    if (button_at_right(kit, widget_id("job", 1), &box, (Button){.label = "Cancel"})) {
        ui_ask(ui, ASK_CANCEL_JOB, NULL);
    }
    cut_right(&box, GAP);
    draw_text(kit->scene, cut_top(&box, 22), live->job_title, TYPE_MEDIUM, ALIGN_LEFT, COLOR_TEXT);
    const Box task = cut_bottom(&box, 20);
    draw_progress(kit, box_around(box_middle(box), box.width, 4), live->job_fraction);
    char percent[LINE_SIZE];
    snprintf(percent, sizeof percent, "%.0f %%", 100 * live->job_fraction);
    draw_text(kit->scene, task, percent, TYPE_LABEL, ALIGN_RIGHT, COLOR_TEXT_DIM);
    draw_text(kit->scene, task, live->job_task, TYPE_LABEL, ALIGN_LEFT, COLOR_TEXT_DIM);
}

static bool takes_escape(Ui *ui)
{
    return !ui_is_typing(ui) && kit_take_key(ui->kit, SDLK_ESCAPE);
}

void notices_show(Ui *ui, Box view)
{
    cut_top(&view, TITLE_HEIGHT + 4);
    cut_right(&view, PADDING);
    if (ui->live->job_title) {
        show_job(ui, &view);
    }
    if (ui_controller(ui)->learning < NO_TARGET) {
        char text[LINE_SIZE];
        snprintf(text, sizeof text, "Move the knob, pedal or wheel that is to control %s.",
                 param_info(ui_controller(ui)->learning)->label);
        if (show_message(ui, &view, widget_id("learning", 0), ICON_MIDI, COLOR_SECOND, text) ||
            takes_escape(ui)) {
            ui_send(ui, (Event){.type = EVENT_LEARN, .number = NO_PARAM});
        }
    }
    for (size_t index = 0; index < SHOWN_NOTICES; index++) {
        Notice *notice = &ui->notices[index];
        const bool is_problem = notice->kind == NOTICE_PROBLEM;
        /* Escape closes it, and is still a panic: on stage that must never take two presses. */
        if (ui->kit->now_s < notice->until_s &&
            (show_message(ui, &view, widget_id("notice", index),
                          is_problem ? ICON_WARNING : ICON_INFO,
                          is_problem ? COLOR_ALERT : COLOR_SECOND, notice->text) ||
             ui->kit->input.key == SDLK_ESCAPE)) {
            notice->until_s = 0;
        }
    }
}
