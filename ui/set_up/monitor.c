/* What the controller sends: a row for each string, or without strings for each channel in use. */
#include <stdio.h>

#include "engine/base/units.h"
#include "engine/midi/messages.h"
#include "ui/controls/number_control.h"
#include "ui/controls/panels.h"
#include "ui/controls/wording.h"
#include "ui/set_up/set_up.h"

enum {
    STRING,
    CHANNEL,
    NOTE,
    VELOCITY,
    BEND,
    SENSITIVITY,
    COLUMNS
};

static const double SHOWN_BEND_SEMITONES = 4;

/* A figure over a bar, whose ends run from 0 to 1. */
static void draw_gauge(Scene *scene, Box box, double from, double to, Color color, const char *text)
{
    draw_box(scene, box, 4, COLOR_BACKGROUND);
    draw_box(
        scene,
        (Box){box.x + fmin(from, to) * box.width, box.y, fabs(to - from) * box.width, box.height},
        4, color_with_alpha(color, 0.45));
    draw_text(scene, box, text, TYPE_PLAIN, ALIGN_CENTER, COLOR_TEXT);
}

static void show_sensitivity(Ui *ui, int string, Box box)
{
    static const ParamInfo info = {
        .label = "Sensitivity", .help = "Scales this string's velocity.", .max = 4};
    const double before = ui_controller(ui)->profile.string_sensitivities[string];
    Number number = {&info, NO_PARAM, before, .usual = 1, .step = 0.05};
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%.2f×", before);
    if (number_slider(ui, &number, widget_id(info.label, (size_t)string), box, text, true)) {
        Profile profile = ui_controller(ui)->profile;
        profile.string_sensitivities[string] = number.value;
        editor_set_profile(ui->editor, EVENT_PROFILE, &profile);
    }
}

static void show_row(Ui *ui, Box row, const double *widths, size_t channel)
{
    Scene *scene = ui->kit->scene;
    const Profile *profile = &ui_controller(ui)->profile;
    const HeardChannel *heard = &ui->live->engine.performer.monitor.channels[channel];
    const bool is_string = heard->string >= 0;
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%d", heard->string + 1);
    draw_text(scene, cut_cell(&row, widths[STRING]), is_string ? text : "–", TYPE_MEDIUM,
              ALIGN_LEFT, COLOR_TEXT);
    snprintf(text, sizeof text, "%zu", channel + 1);
    draw_text(scene, cut_cell(&row, widths[CHANNEL]), text, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT_DIM);
    const bool has_played = heard->note.velocity > 0;
    draw_text(scene, cut_cell(&row, widths[NOTE]),
              has_played ? words_for_pitch(heard->note.key).text : "–", TYPE_MEDIUM, ALIGN_LEFT,
              heard->is_down ? COLOR_ACCENT : COLOR_TEXT_FAINT);

    const double sensitivity = is_string ? profile->string_sensitivities[heard->string] : 1;
    const double velocity = fmin(MIDI_MAX, round(heard->note.velocity * sensitivity));
    const bool is_ghost = velocity < profile->velocity_gate;
    snprintf(text, sizeof text, "%.0f%s", velocity, is_ghost ? ", gated" : "");
    draw_gauge(scene, cut_cell(&row, widths[VELOCITY]), 0, velocity / MIDI_MAX,
               is_ghost         ? COLOR_ALERT
               : heard->is_down ? COLOR_SECOND
                                : COLOR_OUTLINE,
               has_played ? text : "");
    const double semitones = (double)(heard->bend * heard->bend_range);
    snprintf(text, sizeof text, "%s%.2f st", semitones < 0 ? "−" : "+", fabs(semitones));
    draw_gauge(scene, cut_cell(&row, widths[BEND]), 0.5,
               0.5 + 0.5 * clamp(semitones / SHOWN_BEND_SEMITONES, -1, 1), COLOR_ACCENT,
               semitones != 0 ? text : "");
    if (is_string) {
        show_sensitivity(ui, heard->string, cut_cell(&row, widths[SENSITIVITY]));
    }
}

static void show_last_message(Ui *ui, Box box)
{
    const Monitor *monitor = &ui->live->engine.performer.monitor;
    const uint8_t *message = monitor->other;
    const int kind = message[0] & MIDI_KIND_MASK;
    const int channel = (message[0] & MIDI_CHANNEL_MASK) + 1;
    const HeardNote note = monitor->notes[(monitor->note_count - 1) % MONITOR_NOTES];
    const bool is_astray = note.velocity > 0 && monitor->channels[note.channel].string < 0 &&
                           ui_controller(ui)->profile.mode == PROFILE_GUITAR;
    char text[LINE_SIZE] = "";
    if (is_astray) {
        snprintf(text, sizeof text, "A note on channel %d, which is no string's", note.channel + 1);
    } else if (kind == MIDI_CC) {
        snprintf(text, sizeof text, "CC %d is %d, on channel %d", message[1], message[2], channel);
    } else if (kind == MIDI_PROGRAM) {
        snprintf(text, sizeof text, "Program %d, on channel %d", message[1] + 1, channel);
    } else if (kind != 0) {
        snprintf(text, sizeof text, "Pressure %d, on channel %d",
                 message[kind == MIDI_PRESSURE ? 1 : 2], channel);
    }
    draw_text(ui->kit->scene, box, text, TYPE_LABEL, ALIGN_RIGHT,
              is_astray ? COLOR_ALERT : COLOR_TEXT_DIM);
}

/* The strings from the highest, or else the channels of the latest notes. Returns how many. */
static size_t channels_to_show(const Monitor *monitor, size_t channels[MAX_STRINGS])
{
    size_t count = 0;
    for (int string = 0; string < MAX_STRINGS; string++) {
        for (size_t channel = 0; channel < MIDI_CHANNELS && count < MAX_STRINGS; channel++) {
            if (monitor->channels[channel].string == string) {
                channels[count++] = channel;
            }
        }
    }
    bool is_recent[MIDI_CHANNELS] = {false};
    for (uint32_t age = 1, marked = 0; count == 0 && age <= MONITOR_NOTES && marked < MAX_STRINGS;
         age++) {
        const HeardNote note = monitor->notes[(monitor->note_count - age) % MONITOR_NOTES];
        marked += note.velocity > 0 && !is_recent[note.channel];
        is_recent[note.channel] |= note.velocity > 0;
    }
    for (size_t channel = 0; channel < MIDI_CHANNELS && count < MAX_STRINGS; channel++) {
        if (is_recent[channel]) {
            channels[count++] = channel;
        }
    }
    return count;
}

void monitor_show(Ui *ui, Box card)
{
    Box title;
    Box inside = titled_card(ui, card, "MIDI monitor", &title);
    show_last_message(ui, title);
    const double bar = floor((inside.width - 146 - (COLUMNS - 1) * GAP) / 3);
    const double widths[COLUMNS] = {44, 54, 48, bar, bar, bar};
    table_headings(
        ui, &inside,
        (const char *[]){"String", "Channel", "Note", "Velocity", "Bend", "Sensitivity", NULL},
        widths);
    size_t channels[MAX_STRINGS];
    const size_t count = channels_to_show(&ui->live->engine.performer.monitor, channels);
    const double height = clamp(floor(inside.height / (double)MAX(count, 1)), ENTRY_HEIGHT, 42);
    for (size_t index = 0; index < count; index++) {
        show_row(ui, cut_top(&inside, height), widths, channels[index]);
    }
    if (count == 0) {
        draw_text(ui->kit->scene, inside, "Play a note on your controller.", TYPE_PLAIN,
                  ALIGN_CENTER, COLOR_TEXT_FAINT);
    }
}
