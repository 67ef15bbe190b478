#include "ui/model/state.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "engine/base/units.h"

static const double SCALE_STEP = 0.25;
static const double NEWS_S = 4;
static const double NEWS_S_PER_LETTER = 0.04;

void ui_notify(Ui *ui, NoticeKind kind, const char *format, ...)
{
    Notice notice = {kind, .format = format, .until_s = HUGE_VAL};
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(notice.text, sizeof notice.text, format, arguments);
    va_end(arguments);
    /* A sentence gets its capital, but a key or a file's name does not. */
    if (notice.text[strspn(notice.text, "abcdefghijklmnopqrstuvwxyz")] == ' ') {
        notice.text[0] = g_ascii_toupper(notice.text[0]);
    }
    if (kind == NOTICE_NEWS) {
        notice.until_s = ui->kit->now_s + NEWS_S + NEWS_S_PER_LETTER * length;
    }
    /* It takes the place of one like it, or else of the one that has least time left. */
    size_t replaced = 0;
    for (size_t index = 0; index < SHOWN_NOTICES; index++) {
        const Notice *old = &ui->notices[index];
        if (old->format == format && old->kind == kind) {
            replaced = index;
            break;
        }
        replaced = old->until_s <= ui->notices[replaced].until_s ? index : replaced;
    }
    memmove(&ui->notices[1], &ui->notices[0], replaced * sizeof notice);
    ui->notices[0] = notice;
    ui->input_s = ui->kit->now_s;
}

double ui_largest_scale(const Ui *ui)
{
    return fmin((double)ui->width / MIN_WINDOW_WIDTH, (double)ui->height / MIN_WINDOW_HEIGHT);
}

double ui_scale(const Ui *ui)
{
    const double comfortable =
        fmin((double)ui->width / COMFORTABLE_WIDTH, (double)ui->height / COMFORTABLE_HEIGHT);
    const double wanted = ui->preferences->scale > 0
                              ? ui->preferences->scale
                              : fmax(1, floor(comfortable / SCALE_STEP) * SCALE_STEP);
    return fmax(SCALE_STEP, fmin(wanted, ui_largest_scale(ui)));
}

void ui_nudge(Ui *ui, WidgetId widget)
{
    if (widget != ui->nudged) {
        editor_settle(ui->editor);
    }
    ui->nudged = widget;
    ui->nudged_s = ui->kit->now_s;
}

bool ui_drag(Ui *ui, Gesture gesture, double position, double distance)
{
    if (gesture.was_pressed) {
        ui->drag_position = position;
    } else if (distance != 0) {
        ui->drag_position = clamp(ui->drag_position + distance * kit_fineness(ui->kit), 0, 1);
    }
    return !gesture.was_pressed && distance != 0;
}

void ui_list(const Ui *ui, Listing listing, GArray *items)
{
    Error unused;
    g_array_set_size(items, 0);
    ui->host->list(ui->host->context, listing, NULL, OPEN_ANYTHING, items, &unused);
}

bool ui_is_typing(const Ui *ui)
{
    return ui->kit->field.owner != NO_WIDGET;
}

View ui_shown_view(const Ui *ui)
{
    return ui->preferences->view;
}

void ui_show_view(Ui *ui, View view)
{
    ui->preferences->view = view;
    ui->set_up.items_key = 0;
}

void ui_show_page(Ui *ui, Page page)
{
    ui_show_view(ui, VIEW_SET_UP);
    ui->set_up.page = page;
}
