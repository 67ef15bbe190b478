/* The profiles, and the settings of the one in force. */
#include <stdio.h>

#include "engine/midi/messages.h"
#include "ui/controls/bend_range.h"
#include "ui/controls/number_control.h"
#include "ui/controls/panels.h"
#include "ui/set_up/set_up.h"
#include "ui/sheets/sheets.h"

enum {
    PROFILES_WIDTH = 260,
    DESCRIPTION_LINES = 4,
    LABEL_WIDTH = 96,
};

static void show_profile(Ui *ui, const Item *item, guint index, Box *rest)
{
    Kit *kit = ui->kit;
    const double width = rest->width - 30;
    const double height =
        34 + paragraph_size(kit->scene, item->detail, TYPE_SMALL, width, DESCRIPTION_LINES).y;
    Box box = box_inset(cut_top(rest, height), 0, 1);
    cut_right(&box, 10);
    const bool is_on = g_str_equal(item->name, ui_controller(ui)->profile.name);
    if (button_for(kit, kit_sense(kit, widget_id("profile row", index), box),
                   (Button){.look = BUTTON_QUIET, .is_on = is_on})) {
        ui_ask(ui, ASK_PROFILE, item->name);
    }
    box = box_inset(box, 10, 4);
    draw_text(kit->scene, cut_top(&box, 22), item->name, TYPE_MEDIUM, ALIGN_LEFT,
              is_on ? COLOR_ACCENT : COLOR_TEXT);
    draw_paragraph(kit->scene, box, item->detail, TYPE_SMALL, DESCRIPTION_LINES, COLOR_TEXT_DIM);
}

static void show_profiles(Ui *ui, Box card)
{
    const Profile *profile = &ui_controller(ui)->profile;
    g_autofree char *key = g_strconcat(profile->name, profile->description, NULL);
    const GArray *items = set_up_items(ui, LISTING_PROFILES, key);
    Box title;
    const Box inside = titled_card(ui, card, "Profiles", &title);
    Scroll scroll = scroll_begin(ui->kit, widget_id("profiles", 0),
                                 (Box){inside.x - 6, inside.y, inside.width + 18, inside.height},
                                 &ui->set_up.scrolls[PAGE_CONTROLLER]);
    for (guint index = 0; index < items->len; index++) {
        show_profile(ui, item_in(items, index), index, &scroll.rest);
    }
    scroll_end(ui->kit, &scroll);
}

static Box cut_setting(Ui *ui, Box *column, const char *label, bool is_idle)
{
    Box row = cut_top(column, PAGE_ROW_HEIGHT);
    draw_text(ui->kit->scene, cut_left(&row, LABEL_WIDTH), label, TYPE_PLAIN, ALIGN_LEFT,
              is_idle ? COLOR_TEXT_FAINT : COLOR_TEXT_DIM);
    return box_around(box_middle(row), row.width, ENTRY_HEIGHT);
}

static bool show_whole_number(Ui *ui, Box box, const ParamInfo *info, int *value, const char *text)
{
    const int before = *value;
    *value = (int)lround(number_control(ui, info, box, *value, text));
    return *value != before;
}

/* True when it has changed `profile`, as is the next. */
static bool show_channels(Ui *ui, Box column, Profile *profile)
{
    static const char *const labels[] = {"Base channel", "Strings", "First is the"};
    if (!profile_has_strings(profile)) {
        for (size_t index = 0; index < G_N_ELEMENTS(labels); index++) {
            draw_text(ui->kit->scene, cut_setting(ui, &column, labels[index], true),
                      index == 0 ? "For a MIDI guitar" : "", TYPE_PLAIN, ALIGN_CENTER,
                      COLOR_TEXT_FAINT);
        }
        return false;
    }
    const ParamInfo base = {.label = labels[0],
                            .help = "The first string's channel.",
                            .min = 1,
                            .max = MIDI_CHANNELS + 1 - profile->string_count,
                            .initial = 1};
    const ParamInfo strings = {.label = labels[1],
                               .help = "Four and five are tuned as a bass.",
                               .min = MIN_STRINGS,
                               .max = MAX_STRINGS,
                               .initial = GUITAR_STRINGS};
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%d to %d", profile->base_channel,
             profile->base_channel + profile->string_count - 1);
    bool has_changed = show_whole_number(ui, cut_setting(ui, &column, base.label, false), &base,
                                         &profile->base_channel, text);
    snprintf(text, sizeof text, "%d", profile->string_count);
    has_changed |= show_whole_number(ui, cut_setting(ui, &column, strings.label, false), &strings,
                                     &profile->string_count, text);
    profile->base_channel = MIN(profile->base_channel, MIDI_CHANNELS + 1 - profile->string_count);
    int order = profile->is_low_string_first;
    has_changed |=
        segments(ui->kit, widget_id("string order", 0), cut_setting(ui, &column, labels[2], false),
                 (const char *[]){"Highest", "Lowest", NULL},
                 "Which string is on the base channel.", &order);
    profile->is_low_string_first = order;
    return has_changed;
}

static bool show_touch(Ui *ui, Box *column, Profile *profile)
{
    const ParamInfo gate = {.label = "Gate",
                            .help = "Notes below this velocity are dropped as ghosts.",
                            .max = MIDI_MAX,
                            .initial = profile_plain(profile->mode).velocity_gate};
    static const ParamInfo curve = {.label = "Velocity curve",
                                    .help = "Below 1 soft playing is louder, and above 1 quieter.",
                                    .min = 0.1,
                                    .max = 4};
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%d", profile->velocity_gate);
    bool has_changed = show_whole_number(ui, cut_setting(ui, column, gate.label, false), &gate,
                                         &profile->velocity_gate, text);
    const double exponent = profile->velocity_curve;
    snprintf(text, sizeof text, "%.2f, %s", exponent,
             exponent < 1   ? "light"
             : exponent > 1 ? "heavy"
                            : "even");
    Number number = {&curve, NO_PARAM, exponent, .usual = 1, .step = 0.05};
    has_changed |= number_slider(ui, &number, widget_id(curve.label, 0),
                                 cut_setting(ui, column, curve.label, false), text, true);
    profile->velocity_curve = number.value;
    return has_changed;
}

static void show_settings(Ui *ui, Box card)
{
    Kit *kit = ui->kit;
    Profile profile = ui_controller(ui)->profile;
    Box title;
    Box inside = titled_card(ui, card, "Settings", &title);
    if (button_at_right(
            kit, widget_id("calibrate", 0), &title,
            (Button){"Calibrate…",
                     .tip = "Finds a MIDI guitar's channels, bend range and sensitivities.",
                     .look = BUTTON_PRIMARY})) {
        sheet_open_calibration(ui);
    }
    if (button_at_right(
            kit, widget_id("save profile", 0), &title,
            (Button){"Save as…",
                     .tip = "Changes are remembered anyway. This makes a profile of them."})) {
        sheet_open_naming(ui, NAMING_PROFILE, profile.name);
    }
    draw_text(kit->scene, title, profile.name, TYPE_MEDIUM, ALIGN_LEFT, COLOR_TEXT);
    bool has_changed = show_channels(ui, cut_left(&inside, round(0.43 * inside.width)), &profile);
    cut_left(&inside, 2 * PADDING);
    has_changed |= show_touch(ui, &inside, &profile);
    if (has_changed) {
        editor_set_profile(ui->editor, EVENT_PROFILE, &profile);
    }
    bend_range_show(ui, cut_setting(ui, &inside, "Bend range", false));
}

void controller_page(Ui *ui, Box box)
{
    show_profiles(ui, cut_left(&box, PROFILES_WIDTH));
    cut_left(&box, GAP);
    show_settings(ui, cut_top(&box, TITLE_HEIGHT + 3 * PAGE_ROW_HEIGHT + GAP));
    cut_top(&box, GAP);
    monitor_show(ui, box);
}
