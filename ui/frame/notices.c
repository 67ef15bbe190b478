#include <stdio.h>

#include "ui/controls/wording.h"
#include "ui/frame/frame.h"

enum {
    NOTICE_LINES = 5,
    JOB_HEIGHT = 32,
    CLOSE_WIDTH = 56, /* With the count of those that wait. */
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

/* The newest that has time left, or NULL. */
static Notice *current_notice(Ui *ui, size_t *waiting)
{
    Notice *newest = NULL;
    *waiting = 0;
    for (size_t index = SHOWN_NOTICES; index-- > 0;) {
        if (ui->kit->now_s < ui->notices[index].until_s) {
            *waiting += newest != NULL;
            newest = &ui->notices[index];
        }
    }
    return newest;
}

static bool is_learning(const Ui *ui)
{
    return ui_controller(ui)->learning != NO_TARGET;
}

static double text_room(double width)
{
    return width - ICON_WIDTH - CLOSE_WIDTH;
}

/* News must not move the view under the pointer, so only a problem gets more than two lines. */
static int lines_for(const Notice *notice)
{
    return notice->kind == NOTICE_PROBLEM ? NOTICE_LINES : 2;
}

static double message_height(Ui *ui, double width)
{
    size_t waiting = 0;
    const Notice *notice = current_notice(ui, &waiting);
    if (is_learning(ui) || !notice) {
        return is_learning(ui) ? JOB_HEIGHT : 0;
    }
    const Point size = paragraph_size(ui->kit->scene, notice->text, TYPE_LABEL, text_room(width),
                                      lines_for(notice));
    return notice->kind == NOTICE_PROBLEM ? fmax(JOB_HEIGHT, size.y + 2) : JOB_HEIGHT;
}

double notices_height(Ui *ui, double width)
{
    return message_height(ui, width) + (ui->live->job_title ? JOB_HEIGHT : 0);
}

/* Returns true when the user closes it. */
static bool show_message(Ui *ui, Box box, Icon icon, Color color, const Notice *notice,
                         size_t waiting)
{
    Kit *kit = ui->kit;
    const double room = text_room(box.width);
    draw_box(kit->scene, box, CORNER, color_mix(COLOR_PANEL, color, 0.16));
    kit_tip(kit, kit_point(kit, widget_id("notice", 1), box), NULL, notice->text);
    draw_icon(kit->scene, icon, box_middle(cut_left(&box, ICON_WIDTH)), 16, color);
    const Point size =
        paragraph_size(kit->scene, notice->text, TYPE_LABEL, room, lines_for(notice));
    draw_paragraph(kit->scene, (Box){box.x, box_middle(box).y - size.y / 2, room, 0}, notice->text,
                   TYPE_LABEL, lines_for(notice), COLOR_TEXT);
    const Box close = cut_right(&box, BUTTON_HEIGHT);
    if (waiting > 0) {
        char count[LINE_SIZE];
        snprintf(count, sizeof count, "+%zu", waiting);
        draw_text(kit->scene, box, count, TYPE_LABEL, ALIGN_RIGHT, COLOR_TEXT_DIM);
    }
    return button(kit, widget_id("notice", 0), close,
                  (Button){.icon = ICON_CLOSE, .look = BUTTON_QUIET});
}

static void show_job(Ui *ui, Box box)
{
    Kit *kit = ui->kit;
    const Live *live = ui->live;
    draw_box(kit->scene, box, CORNER, COLOR_PANEL);
    kit_point(kit, widget_id("job", 0), box);
    if (button_at_right(kit, widget_id("job", 1), &box, (Button){"Cancel", .look = BUTTON_QUIET})) {
        ui_ask(ui, ASK_CANCEL_JOB, NULL);
    }
    cut_left(&box, GAP);
    draw_progress(kit, box_inset(cut_bottom(&box, 7), 0, 2), live->job_fraction);
    char percent[LINE_SIZE];
    snprintf(percent, sizeof percent, "%.0f %%", 100 * live->job_fraction);
    draw_text(kit->scene, cut_right(&box, 44), percent, TYPE_LABEL, ALIGN_RIGHT, COLOR_TEXT_DIM);
    cut_left(&box, GAP + draw_text(kit->scene, box, live->job_title, TYPE_MEDIUM, ALIGN_LEFT,
                                   COLOR_TEXT));
    if (box.width > ICON_WIDTH) {
        draw_text(kit->scene, box, live->job_task, TYPE_LABEL, ALIGN_LEFT, COLOR_TEXT_DIM);
    }
}

static void show_learning(Ui *ui, Box box)
{
    const TargetId target = ui_controller(ui)->learning;
    Notice request = {.kind = NOTICE_NEWS};
    snprintf(request.text, sizeof request.text,
             target < NO_TARGET ? "Move the knob, pedal or wheel that is to control %s."
                                : "Press the foot switch for “%s”.",
             words_for_target(target).text);
    if (show_message(ui, box, ICON_MIDI, COLOR_SECOND, &request, 0) ||
        (!ui_is_typing(ui) && kit_take_key(ui->kit, SDLK_ESCAPE))) {
        ui_send(ui, (Event){.type = EVENT_LEARN, .number = NO_TARGET});
    }
}

void notices_show(Ui *ui, Box box)
{
    if (ui->live->job_title) {
        show_job(ui, cut_bottom(&box, JOB_HEIGHT));
    }
    size_t waiting = 0;
    Notice *notice = current_notice(ui, &waiting);
    if (is_learning(ui)) {
        show_learning(ui, box);
    } else if (notice && box.height > 0) {
        const bool is_problem = notice->kind == NOTICE_PROBLEM;
        if (show_message(ui, box, is_problem ? ICON_WARNING : ICON_INFO,
                         is_problem ? COLOR_ALERT : COLOR_SECOND, notice, waiting)) {
            notice->until_s = 0;
        }
    }
    /* Escape closes them all, and is still a panic: on stage that must never take two presses. */
    for (size_t index = 0; ui->kit->input.key == SDLK_ESCAPE && index < SHOWN_NOTICES; index++) {
        ui->notices[index].until_s = 0;
    }
}
