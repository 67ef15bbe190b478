/* The audio device and the MIDI inputs. Each change takes effect at once. */
#include <stdio.h>
#include <string.h>

#include "ui/controls/panels.h"
#include "ui/kit/menu.h"
#include "ui/set_up/set_up.h"

enum {
    LABEL_WIDTH = 80,
    DEFAULT_DEVICE = -1,
};

static const int RATES_HZ[] = {44100, 48000, 88200, 96000, 192000, 0};
static const int PERIODS[] = {32, 64, 128, 256, 512, 1024, 2048, 0};

static void choose(Ui *ui, const DeviceChoice *choice)
{
    ui->host->choose_devices(ui->host->context, choice);
}

static Box cut_setting(Ui *ui, Box *rows, const char *label)
{
    Box row = cut_top(rows, PAGE_ROW_HEIGHT + 4);
    draw_text(ui->kit->scene, cut_left(&row, LABEL_WIDTH), label, TYPE_PLAIN, ALIGN_LEFT,
              COLOR_TEXT_DIM);
    return row;
}

static bool has_server(const Live *live)
{
    return live->audio_problem ? live->chosen.audio_driver == DRIVER_JACK
                               : !g_str_equal(live->driver, "ALSA");
}

/* A device's name means something to one driver alone. */
static DeviceChoice with_driver_in_use(const Live *live)
{
    DeviceChoice choice = live->chosen;
    choice.audio_driver = has_server(live) ? DRIVER_JACK : DRIVER_ALSA;
    return choice;
}

static void show_audio_driver(Ui *ui, Box row)
{
    DeviceChoice choice = ui->live->chosen;
    int driver = (int)choice.audio_driver;
    if (segments(ui->kit, widget_id("audio driver", 0), row,
                 (const char *[]){"Automatic", "JACK", "ALSA", NULL},
                 "JACK also serves PipeWire. Automatic takes it if it runs, and else ALSA.",
                 &driver)) {
        choice.audio_driver = (DriverChoice)driver;
        choice.audio_device = NULL;
        if (driver == DRIVER_ALSA && choice.midi_driver == DRIVER_JACK) {
            choice.midi_driver = DRIVER_AUTO;
            choice.midi_devices = NULL;
        }
        choose(ui, &choice);
    }
}

static void show_audio_device(Ui *ui, Box row)
{
    Kit *kit = ui->kit;
    const char *chosen = ui->live->chosen.audio_device;
    const WidgetId id = widget_id("audio device", 0);
    if (menu_button(kit, id, row, chosen ? chosen : "The default", "Where the sound goes.")) {
        ui_list(ui, LISTING_OUTPUTS, ui->listed);
        menu_add(kit, DEFAULT_DEVICE, "The default", NULL)->is_checked = !chosen;
        for (guint index = 0; index < ui->listed->len; index++) {
            const Item *item = item_in(ui->listed, index);
            g_autofree char *detail =
                g_utf8_make_valid(item->detail, MIN(36, (gssize)strlen(item->detail)));
            menu_add(kit, (int)index, item->name, detail)->is_checked =
                g_strcmp0(item->name, chosen) == 0;
        }
    }
    int answer = 0;
    if (menu_answer(kit, id, &answer)) {
        DeviceChoice choice =
            answer == DEFAULT_DEVICE ? ui->live->chosen : with_driver_in_use(ui->live);
        choice.audio_device =
            answer == DEFAULT_DEVICE ? NULL : item_in(ui->listed, (guint)answer)->name;
        choose(ui, &choice);
    }
}

static void show_rate(Ui *ui, Box row)
{
    Kit *kit = ui->kit;
    const Live *live = ui->live;
    const double rate_hz =
        live->audio_problem && live->chosen.rate_hz ? live->chosen.rate_hz : live->driver_rate_hz;
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%g kHz%s", rate_hz / 1000,
             has_server(live) ? ", which the server sets" : "");
    if (has_server(live)) {
        draw_text(kit->scene, box_inset(row, 9, 0), text, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT_FAINT);
        return;
    }
    const WidgetId id = widget_id("audio rate", 0);
    if (menu_button(kit, id, row, text, "The rate to ask for. A device may grant another.")) {
        for (const int *rate = RATES_HZ; *rate; rate++) {
            snprintf(text, sizeof text, "%g kHz", *rate / 1000.0);
            menu_add(kit, *rate, text, NULL)->is_checked = *rate == rate_hz;
        }
    }
    DeviceChoice choice = live->chosen;
    if (menu_answer(kit, id, &choice.rate_hz)) {
        choose(ui, &choice);
    }
}

static void show_period(Ui *ui, Box row)
{
    Kit *kit = ui->kit;
    const Live *live = ui->live;
    const int frames = live->audio_problem ? live->chosen.period_frames : (int)live->period_frames;
    const WidgetId id = widget_id("audio period", 0);
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%d frames", frames);
    if (menu_button(kit, id, row, frames > 0 ? text : "The default",
                    "Shorter answers sooner, and drops out more easily. On JACK it changes for "
                    "every program.")) {
        for (const int *period = PERIODS; *period; period++) {
            char duration[LINE_SIZE];
            snprintf(text, sizeof text, "%d frames", *period);
            snprintf(duration, sizeof duration, "%.1f ms", 1000 * *period / live->driver_rate_hz);
            menu_add(kit, *period, text, duration)->is_checked = *period == frames;
        }
    }
    DeviceChoice choice = live->chosen;
    if (menu_answer(kit, id, &choice.period_frames)) {
        choose(ui, &choice);
    }
}

static void show_result(Ui *ui, Box box)
{
    Scene *scene = ui->kit->scene;
    const Live *live = ui->live;
    if (live->audio_problem) {
        draw_paragraph(scene, box, live->audio_problem, TYPE_PLAIN, 10, COLOR_ALERT);
        return;
    }
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%.1f ms", 1000 * live->latency_s);
    draw_heading(ui->kit, cut_top(&box, 22), "Latency");
    draw_text(scene, cut_top(&box, 48), text, (Font){36, 600, 0}, ALIGN_LEFT, COLOR_ACCENT);
    snprintf(text, sizeof text,
             "From a MIDI message to its sound, through %s%s%s.\n%zu dropout%s so far; if they "
             "grow, take a longer period.",
             live->driver, *live->device ? " to " : "", live->device, live->xruns,
             live->xruns == 1 ? "" : "s");
    draw_paragraph(scene, box, text, TYPE_PLAIN, 5, COLOR_TEXT_DIM);
}

static void show_audio(Ui *ui, Box card)
{
    Box title;
    Box rows = titled_card(ui, card, "Audio", &title);
    show_audio_driver(ui, cut_setting(ui, &rows, "Driver"));
    show_audio_device(ui, cut_setting(ui, &rows, "Device"));
    show_rate(ui, cut_setting(ui, &rows, "Rate"));
    show_period(ui, cut_setting(ui, &rows, "Period"));
    cut_top(&rows, 2 * PADDING);
    show_result(ui, rows);
}

/* Starts from those that are heard and those that are only waited for. `name` may be NULL. */
static void choose_inputs(Ui *ui, const char *name, bool is_wanted)
{
    const Live *live = ui->live;
    DeviceChoice choice = live->chosen;
    const char *const *before =
        choice.midi_devices ? choice.midi_devices : (const char *const *)live->midi_devices;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (; *before; before++) {
        if (!name || !strcasestr(name, *before)) {
            g_strv_builder_add(builder, *before);
        }
    }
    if (is_wanted) {
        g_strv_builder_add(builder, name);
    }
    g_auto(GStrv) names = g_strv_builder_end(builder);
    choice.midi_devices = (const char *const *)names;
    choose(ui, &choice);
}

static bool show_tick(Ui *ui, WidgetId id, Box row, bool is_on, const char *label,
                      const char *detail)
{
    Kit *kit = ui->kit;
    const bool was_clicked = button(kit, id, row, (Button){.look = BUTTON_QUIET});
    const Box tick = box_around(box_middle(cut_left(&row, 32)), 16, 16);
    if (is_on) {
        draw_box(kit->scene, tick, 4, COLOR_ACCENT);
        draw_icon(kit->scene, ICON_CHECK, box_middle(tick), 13, COLOR_BACKGROUND);
    } else {
        draw_border(kit->scene, tick, 4, 1, COLOR_TEXT_FAINT);
    }
    cut_right(&row, GAP);
    cut_right(&row,
              GAP + draw_text(kit->scene, row, detail, TYPE_LABEL, ALIGN_RIGHT, COLOR_TEXT_FAINT));
    draw_text(kit->scene, row, label, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT);
    return was_clicked;
}

static void show_inputs(Ui *ui, Box box)
{
    const Live *live = ui->live;
    g_autoptr(GString) key = g_string_new(live->driver);
    g_string_append_printf(key, "%d %d", live->chosen.midi_driver,
                           live->chosen.midi_devices != NULL);
    for (char *const *name = live->midi_devices; *name; name++) {
        g_string_append(key, *name);
    }
    const GArray *items = set_up_items(ui, LISTING_MIDI_INPUTS, key->str);
    Scroll scroll =
        scroll_begin(ui->kit, widget_id("midi inputs", 0), box, &ui->set_up.scrolls[PAGE_DEVICES]);
    for (guint index = 0; index < items->len; index++) {
        const Item *item = item_in(items, index);
        const bool is_on =
            g_strv_contains((const char *const *)live->midi_devices, item->name) ||
            (live->chosen.midi_devices && g_strv_contains(live->chosen.midi_devices, item->name));
        if (show_tick(ui, widget_id("midi input", index), cut_top(&scroll.rest, ROW_HEIGHT), is_on,
                      item->name, item->detail)) {
            choose_inputs(ui, item->name, !is_on);
        }
    }
    scroll_end(ui->kit, &scroll);
    if (items->len == 0) {
        draw_paragraph(ui->kit->scene, box_inset(box, GAP, GAP),
                       "No MIDI input is there. Plug in your guitar or keyboard.", TYPE_PLAIN, 3,
                       COLOR_TEXT_DIM);
    }
}

static void show_midi(Ui *ui, Box card)
{
    Kit *kit = ui->kit;
    Box title;
    Box rows = titled_card(ui, card, "MIDI inputs", &title);
    if (button_at_right(kit, widget_id("midi inputs", 1), &title,
                        (Button){"Look again", .look = BUTTON_QUIET})) {
        ui->set_up.items_key = 0;
    }
    DeviceChoice choice = ui->live->chosen;
    int driver = (int)choice.midi_driver;
    if (segments(kit, widget_id("midi driver", 0), cut_setting(ui, &rows, "Driver"),
                 (const char *[]){"Automatic", "JACK", "ALSA", "PortMidi", NULL},
                 "Automatic is both JACK and the ALSA sequencer.", &driver)) {
        choice.midi_driver = (DriverChoice)driver;
        choice.midi_devices = NULL;
        choose(ui, &choice);
    }
    if (show_tick(ui, widget_id("every input", 0), cut_top(&rows, PAGE_ROW_HEIGHT + 4),
                  !choice.midi_devices, "Every device, as it is plugged in", "")) {
        if (choice.midi_devices) {
            choice.midi_devices = NULL;
            choose(ui, &choice);
        } else {
            choose_inputs(ui, NULL, false);
        }
    }
    draw_box(kit->scene, box_inset(cut_top(&rows, 9), 0, 4), 0, COLOR_GRID);
    show_inputs(ui, rows);
}

void devices_page(Ui *ui, Box box)
{
    show_audio(ui, cut_left(&box, round(0.48 * box.width)));
    cut_left(&box, GAP);
    show_midi(ui, box);
}
