#include "ui/controls/bend_range.h"

#include <stdio.h>

#include "ui/controls/number_control.h"

/* The engine's report lags behind an edit, and the next step must not start from the old value. */
static double bend_range_in_force(const Live *live, const Profile *profile)
{
    bool is_one_for_all = profile->locks_bend_range;
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        is_one_for_all &= profile->string_bend_ranges[string] == 0;
    }
    return is_one_for_all ? profile->bend_range : live->engine.performer.bend_range_semitones;
}

void bend_range_show(Ui *ui, Box row)
{
    const Profile *now = &ui_controller(ui)->profile;
    const double usual = now->is_bend_range_edited ? now->unedited_bend_range : now->bend_range;
    const bool is_locked = now->locks_bend_range;
    const bool toggles = button_at_right(
        ui->kit, widget_id("bend lock", 0), &row,
        (Button){"Lock", .tip = "Keeps this range, whatever the controller announces.",
                 .is_on = is_locked});
    const ParamInfo info = {.label = "Bend range",
                            .help = "In semitones. Setting it here locks it.",
                            .max = MAX_BEND_RANGE,
                            .initial = usual};
    const double in_force = bend_range_in_force(ui->live, now);
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "±%.3g semitones", in_force);
    Number number = {&info, NO_PARAM, in_force, .usual = usual};
    const bool is_set = number_slider(ui, &number, widget_id(info.label, 0),
                                      box_around(box_middle(row), row.width, 24), text, true);
    if (toggles || is_set) {
        Profile profile = *now;
        profile.is_bend_range_edited = true;
        profile.unedited_bend_range = usual;
        profile.bend_range = number.value;
        profile.locks_bend_range = is_set || !is_locked;
        for (size_t string = 0; is_set && string < MAX_STRINGS; string++) {
            profile.string_bend_ranges[string] = 0;
        }
        editor_set_profile(ui->editor, EVENT_PROFILE, &profile);
    }
}

const char *bend_range_origin(const Ui *ui)
{
    const Profile *profile = &ui_controller(ui)->profile;
    const bool is_own =
        profile->is_bend_range_edited && profile->bend_range != profile->unedited_bend_range;
    return profile->locks_bend_range                           ? "locked"
           : ui->live->engine.performer.is_bend_range_received ? "from the controller"
           : is_own                                            ? "as you set it"
                                                               : "from the profile";
}
