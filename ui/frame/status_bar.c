#include <stdio.h>

#include "engine/base/units.h"
#include "ui/controls/number_control.h"
#include "ui/controls/wording.h"
#include "ui/frame/frame.h"
#include "ui/model/chording.h"

enum {
    METER_FLOOR_DB = -60,
    QUIETEST_PLUCK_DB = -54,
    STRING_RANGE_DB = 54,
    METER_WIDTH = 84,
    SECTION_GAP = 14,
    BAR_HEIGHT = 40,
    NOTICE_MARGIN = 4,
    VOLUME_WIDTH = 124,
    SONG_WIDTH = 120,
    TOOLS_WIDTH = 448, /* From the volume to Panic. */
};

static const double FALL_DB_PER_S = 36;
static const double HOLD_S = 1.2;
static const double HOT_DB = -1.5;
static const double LOAD_INTERVAL_S = 1;
static const double MIDI_LIGHT_S = 0.12;

Meters meters_at_rest(void)
{
    return (Meters){{METER_FLOOR_DB, METER_FLOOR_DB}, .held_db = METER_FLOOR_DB};
}

/* A string's own level says little of the preset's, so it is shown against the loudest so far. */
static void follow_strings(Ui *ui)
{
    Meters *meters = &ui->meters;
    const StringStatus *strings = ui->live->engine.rack.strings;
    if (meters->patch_revision != editor_patch_revision(ui->editor)) {
        meters->patch_revision = editor_patch_revision(ui->editor);
        meters->loudest_string_db = QUIETEST_PLUCK_DB;
    }
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        const double level_db = gain_to_db((double)strings[string].level);
        meters->loudest_string_db = fmax(meters->loudest_string_db, level_db);
        meters->activities[string] =
            fmax(0, 1 + (level_db - meters->loudest_string_db) / STRING_RANGE_DB);
    }
}

bool meters_advance(Ui *ui, double elapsed_s)
{
    Meters *meters = &ui->meters;
    const Live *live = ui->live;
    const double now_s = ui->kit->now_s;
    follow_strings(ui);
    for (size_t channel = 0; channel < 2; channel++) {
        const double fallen =
            fmax(METER_FLOOR_DB, meters->levels_db[channel] - FALL_DB_PER_S * elapsed_s);
        meters->levels_db[channel] = fmax(fallen, gain_to_db((double)live->peaks[channel]));
    }
    const double loudest = fmax(meters->levels_db[0], meters->levels_db[1]);
    if (loudest > meters->held_db || now_s > meters->held_until_s) {
        meters->held_db = loudest;
        meters->held_until_s = now_s + HOLD_S;
    }
    if (now_s > meters->load_shown_s + LOAD_INTERVAL_S) {
        meters->load = live->load;
        meters->load_shown_s = now_s;
    }
    if (live->engine.performer.message_count != meters->midi_messages) {
        meters->midi_messages = live->engine.performer.message_count;
        meters->midi_until_s = now_s + MIDI_LIGHT_S;
    }
    return meters->held_db > METER_FLOOR_DB || now_s < meters->midi_until_s + MIDI_LIGHT_S;
}

static double meter_share(double level_db)
{
    return clamp(1 - level_db / METER_FLOOR_DB, 0, 1);
}

static void show_meter(Ui *ui, Box *row)
{
    Kit *kit = ui->kit;
    const Meters *meters = &ui->meters;
    const bool is_hot = meters->held_db > HOT_DB;
    char text[LINE_SIZE] = "– dB";
    if (meters->held_db > METER_FLOOR_DB) {
        snprintf(text, sizeof text, "%s%.0f dB", meters->held_db < -0.5 ? "−" : "",
                 fabs(meters->held_db));
    }
    draw_text(kit->scene, cut_right(row, 48), text, TYPE_LABEL, ALIGN_RIGHT,
              is_hot ? COLOR_ALERT : COLOR_TEXT_DIM);
    const Box box = cut_right(row, METER_WIDTH);
    for (size_t channel = 0; channel < 2; channel++) {
        Box bar = {box.x, box_middle(box).y - 5 + 6 * (double)channel, box.width, 4};
        draw_box(kit->scene, bar, 2, COLOR_RAISED);
        bar.width *= meter_share(meters->levels_db[channel]);
        draw_box(kit->scene, bar, 2,
                 meters->levels_db[channel] > HOT_DB ? COLOR_ALERT : COLOR_SECOND);
    }
    if (meters->held_db > METER_FLOOR_DB) {
        const double x = box.x + (box.width - 2) * meter_share(meters->held_db);
        draw_box(kit->scene, (Box){x, box_middle(box).y - 5, 2, 10}, 0, COLOR_TEXT);
    }
    kit_tip(kit, kit_point(kit, widget_id("meter", 0), box), NULL,
            "The output's peak level, left above right.");
}

static void show_figure(Ui *ui, Box *row, const char *label, const char *figure, Color color,
                        const char *tip)
{
    Kit *kit = ui->kit;
    Box box = *row;
    cut_left(row, draw_text(kit->scene, *row, label, TYPE_LABEL, ALIGN_LEFT, COLOR_TEXT_FAINT) + 5);
    cut_left(row, draw_text(kit->scene, *row, figure, TYPE_LABEL, ALIGN_LEFT, color));
    box.width -= row->width;
    kit_tip(kit, kit_point(kit, widget_id(label, 0), box), NULL, tip);
    cut_left(row, SECTION_GAP);
}

static void show_audio(Ui *ui, Box *row)
{
    const Live *live = ui->live;
    if (live->audio_problem) {
        show_figure(ui, row, "Audio", "none", COLOR_ALERT, live->audio_problem);
        return;
    }
    char text[LINE_SIZE];
    char tip[LINE_SIZE];
    snprintf(text, sizeof text, "%g kHz", live->driver_rate_hz / 1000);
    snprintf(tip, sizeof tip, "%s, in periods of %zu frames.", live->device, live->period_frames);
    show_figure(ui, row, live->driver, text, COLOR_TEXT_DIM, tip);
    snprintf(text, sizeof text, "%.1f ms", 1000 * live->latency_s);
    show_figure(ui, row, "Latency", text, COLOR_TEXT_DIM, "From a MIDI message to its sound.");
    /* In a box of its own, so that what follows stands still. */
    Box load = cut_left(row, 76);
    snprintf(text, sizeof text, "%.0f %%", 100 * ui->meters.load);
    show_figure(ui, &load, "Load", text, COLOR_TEXT_DIM,
                "The share of each period that the sound takes to make.");
    snprintf(text, sizeof text, "%zu", live->xruns);
    show_figure(
        ui, row, "Xruns", text, live->xruns > 0 ? COLOR_ALERT : COLOR_TEXT_DIM,
        live->is_realtime
            ? "Dropouts that the driver has reported. If they grow, use a longer period."
            : "Dropouts that the driver has reported. If they grow, use a longer period, or "
              "allow your user \"rtprio 95\" in /etc/security/limits.d: the sound has no "
              "realtime priority now.");
}

static void show_midi(Ui *ui, Box *row)
{
    Scene *scene = ui->kit->scene;
    const Point light = box_middle(cut_left(row, 10));
    if (ui->kit->now_s < ui->meters.midi_until_s) {
        draw_disc(scene, light, 4.5, COLOR_SECOND);
    } else {
        draw_arc(scene, light, 3.5, 0, TWO_PI, 1, COLOR_TEXT_FAINT);
    }
    cut_left(row, 6);
    const char *device = ui->live->midi_devices[0];
    Box box = {row->x, row->y, fmin(row->width, 220), row->height};
    show_figure(ui, &box, "MIDI",
                !device                     ? "no device"
                : ui->live->midi_devices[1] ? "several devices"
                                            : device,
                COLOR_TEXT_DIM,
                "The light fills with each message. The Set-up view lists the devices.");
    cut_left(row, box.x - row->x);
}

static void show_song(Ui *ui, Box *row)
{
    const Live *live = ui->live;
    char label[LINE_SIZE];
    char tip[LINE_SIZE];
    snprintf(label, sizeof label, "%s / %s",
             words_for_clock(fmin(live->song_position_s, live->song_length_s)).text,
             words_for_clock(live->song_length_s).text);
    snprintf(tip, sizeof tip, "Stops %s.", live->song_name);
    if (button(ui->kit, widget_id("song", 0), cut_right(row, SONG_WIDTH),
               (Button){label, ICON_STOP, tip, .look = BUTTON_QUIET})) {
        ui_ask(ui, ASK_NO_SONG, NULL);
    }
}

static void show_volume(Ui *ui, Box box)
{
    Number number = number_of_param(ui, PARAM_MASTER_VOLUME);
    const double pedal_db = round(ui_controller(ui)->pedal_level_db);
    const Words volume = words_for_value(number.id, number.value);
    char text[LINE_SIZE];
    if (pedal_db == 0) {
        snprintf(text, sizeof text, "Volume %s", volume.text);
    } else {
        snprintf(text, sizeof text, "%.0f dB, pedal %+.0f", number.value, pedal_db);
    }
    number_slider(ui, &number, widget_id("row", number.id), box_inset(box, 0, 8), text, true);
}

/* The Play view has a button of its own. */
static bool offers_to_stop_pattern(const Ui *ui)
{
    return ui->live->hand.is_on && ui->preferences->view != VIEW_PLAY;
}

static double spare_width(const Ui *ui, double width)
{
    return width - TOOLS_WIDTH -
           (ui->live->song_name || offers_to_stop_pattern(ui) ? SONG_WIDTH : 0);
}

double status_bar_height(Ui *ui, double width)
{
    return fmax(BAR_HEIGHT, ceil(notices_height(ui, spare_width(ui, width))) + 2 * NOTICE_MARGIN);
}

Box status_bar_show(Ui *ui, Box box)
{
    Kit *kit = ui->kit;
    const Live *live = ui->live;
    const Box spare =
        box_inset((Box){box.x, box.y, spare_width(ui, box.width), box.height}, 0, NOTICE_MARGIN);
    box = box_inset(cut_bottom(&box, BAR_HEIGHT), 2, 0);
    const Box panic = cut_right(&box, 62);
    cut_right(&box, 6);
    const Words recorded = words_for_clock(live->recorded_s);
    if (button(kit, widget_id("record", 0), cut_right(&box, 88),
               (Button){live->is_recording ? recorded.text : "Record",
                        live->is_recording ? ICON_STOP : ICON_RECORD,
                        "Records the output to a WAV file in your music folder (Ctrl+R)",
                        .is_on = live->is_recording, .is_alarm = true})) {
        ui_ask(ui, ASK_RECORDING, NULL);
    }
    if (button(kit, widget_id("panic", 0), panic,
               (Button){"Panic", .tip = "Silences everything at once (Escape)"})) {
        ui_send(ui, (Event){.type = EVENT_PANIC});
    }
    cut_right(&box, SECTION_GAP);
    show_meter(ui, &box);
    cut_right(&box, GAP);
    show_volume(ui, cut_right(&box, VOLUME_WIDTH));
    cut_right(&box, GAP);
    if (live->song_name) {
        show_song(ui, &box);
    } else if (offers_to_stop_pattern(ui) &&
               button(kit, widget_id("stop pattern", 0), cut_right(&box, SONG_WIDTH),
                      (Button){"Pattern", ICON_STOP, "Stops it.", .look = BUTTON_QUIET})) {
        chords_move_hand(ui, HAND_STOP);
    }
    if (notices_height(ui, spare.width) > 0) {
        return spare;
    }
    show_audio(ui, &box);
    show_midi(ui, &box);
    const char *hint = "Sweep across the strings, or play the keys A to L";
    if (!ui->hand.was_played && ui->preferences->view != VIEW_PLAY &&
        ui->meters.midi_messages == 0 && text_width(kit->scene, hint, TYPE_LABEL) < box.width) {
        draw_text(kit->scene, box, hint, TYPE_LABEL, ALIGN_CENTER, COLOR_ACCENT);
    }
    return spare;
}
