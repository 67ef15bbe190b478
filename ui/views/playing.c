#include <stdio.h>

#include "engine/base/units.h"
#include "ui/controls/number_control.h"
#include "ui/controls/panels.h"
#include "ui/controls/param_control.h"
#include "ui/controls/wording.h"
#include "ui/frame/frame.h"
#include "ui/kit/menu.h"
#include "ui/sheets/sheets.h"
#include "ui/views/views.h"

enum {
    PEG_TRAVEL = 14, /* Of a drag, for a semitone. */
};

static void show_peg(Ui *ui, int string, Box box)
{
    Kit *kit = ui->kit;
    const ParamId id = param_of_string_tuning((size_t)string);
    const WidgetId widget = widget_id("peg", id);
    const double radius = clamp(fmin(box.width / 2 - 4, box.height / 2 - 16), 14, 26);
    const Point middle = {box_middle(box).x, box_bottom(box) - radius - 32};
    const Box entry = box_around((Point){middle.x, middle.y + radius + 14}, box.width, 20);
    const Box reach = {box.x, middle.y - radius - 4, box.width, 2 * radius + 30};
    Number number = number_of_param(ui, id);
    const Gesture gesture = number_behave(ui, &number, widget, reach, entry);
    number_turn(ui, &number, gesture, PEG_TRAVEL * (number.info->max - number.info->min), true);

    const double thickness = 1 + 2.0 * string / ui_string_count(ui);
    draw_box(kit->scene, (Box){middle.x - thickness / 2, box.y, thickness, middle.y - box.y}, 0,
             color_mix(COLOR_OUTLINE, COLOR_SECOND, ui->meters.activities[string]));
    const bool is_retuned = ui_value(ui, id) != 0;
    draw_disc(kit->scene, middle, radius,
              color_mix(COLOR_RAISED, COLOR_TEXT, gesture.is_hovered ? 0.12 : 0.05));
    if (is_retuned) {
        draw_arc(kit->scene, middle, radius, 0, TWO_PI, 1.5, COLOR_ACCENT);
    }
    const int note = ui->live->engine.performer.neck.open_notes[string];
    draw_text(kit->scene, box_around(middle, 2 * radius, 20), words_for_pitch(note).text,
              radius > 20 ? TYPE_TITLE : TYPE_LABEL, ALIGN_CENTER, COLOR_TEXT);
    char text[LINE_SIZE];
    if (is_retuned) {
        snprintf(text, sizeof text, "%+.0f st", ui_value(ui, id));
    } else {
        snprintf(text, sizeof text, "%d", string + 1);
    }
    if (kit->field.owner != widget) {
        draw_text(kit->scene, entry, text, TYPE_SMALL, ALIGN_CENTER,
                  is_retuned ? COLOR_ACCENT : COLOR_TEXT_FAINT);
    }
}

static void show_scale(Ui *ui, Box row)
{
    Kit *kit = ui->kit;
    const Live *live = ui->live;
    const WidgetId id = widget_id("scale", 0);
    const bool is_equal = !live->scale_name && !live->keymap_name;
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%s%s%s", live->scale_name ? live->scale_name : "Equal",
             live->keymap_name ? ", " : "", live->keymap_name ? live->keymap_name : "");
    if (menu_button(kit, id, labelled_row(ui, row, "Scale"), text,
                    "Equal temperament, or a Scala scale (.scl) and keyboard mapping (.kbm).")) {
        menu_add(kit, false, "Equal temperament", NULL)->is_checked = is_equal;
        menu_add(kit, true, "A Scala file…", ".scl, .kbm");
    }
    int wants_file = 0;
    if (menu_answer(kit, id, &wants_file)) {
        if (wants_file) {
            sheet_open_files(ui, OPEN_SCALE);
        } else if (!is_equal) {
            ui_ask(ui, ASK_NO_SCALE, NULL);
        }
    }
}

static double row_height(Box inside)
{
    return clamp(round(inside.height / 8), 28, 36);
}

static void show_tuning(Ui *ui, Box card)
{
    Box title;
    Box inside = titled_card(ui, card, "Tuning", &title);
    const double height = row_height(inside);
    Box rows = cut_bottom(&inside, 4 * height);
    const int count = ui_string_count(ui);
    const double width = inside.width / count;
    for (int string = count - 1; string >= 0; string--) {
        show_peg(ui, string, cut_left(&inside, width));
    }
    param_row(ui, PARAM_TUNING_STRINGS, cut_top(&rows, height));
    param_row(ui, PARAM_TUNING_CAPO, cut_top(&rows, height));
    param_row(ui, PARAM_TUNING_REFERENCE, cut_top(&rows, height));
    show_scale(ui, rows);
}

static void show_key_settings(Ui *ui, Box *rows, double height)
{
    Keys *keys = &ui->keys;
    const Keys at_rest = keys_at_rest();
    const ParamInfo octave = {.label = "Octave",
                              .help = "The octave of the computer's keys (Z and X).",
                              .min = 0,
                              .max = MAX_KEYBOARD_OCTAVE,
                              .initial = at_rest.octave};
    const ParamInfo velocity = {.label = "Velocity",
                                .help = "How hard the keys and the mouse pluck (C and V).",
                                .min = 1,
                                .max = MAX_KEYBOARD_VELOCITY,
                                .initial = at_rest.velocity};
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "From %s", words_for_pitch(keys_note_at(keys, 0)).text);
    keys->octave = (int)lround(number_control(
        ui, &octave, labelled_row(ui, cut_top(rows, height), octave.label), keys->octave, text));
    snprintf(text, sizeof text, "%d", keys->velocity);
    keys->velocity = (int)lround(
        number_control(ui, &velocity, labelled_row(ui, cut_top(rows, height), velocity.label),
                       keys->velocity, text));
}

static void show_keyboard(Ui *ui, Box card)
{
    Box title;
    Box inside = titled_card(ui, card, "Keyboard", &title);
    more_button(ui, &title);
    const double height = row_height(inside);
    const bool has_columns = !ui->shows_more;
    Box rows = cut_bottom(&inside, (has_columns ? 3 : 2) * height);
    cut_bottom(&inside, PADDING);
    piano_show(
        ui, box_around(box_middle(inside), inside.width, fmin(inside.height, 0.3 * inside.width)));
    if (has_columns) {
        Box left = cut_left(&rows, (rows.width - 3 * PADDING) / 2);
        cut_left(&rows, 3 * PADDING);
        show_key_settings(ui, &rows, height);
        param_row(ui, PARAM_PLAY_VOICING, cut_top(&left, height));
        param_row(ui, PARAM_PLAY_STRUM, cut_top(&left, height));
        param_row(ui, PARAM_PLAY_STRUM_TIME, left);
    } else {
        /* The list beside it has the voicing. */
        show_key_settings(ui, &rows, height);
    }
}

void playing_view(Ui *ui, Box box)
{
    const KnobGroup groups[] = {
        KNOB_GROUP("Technique", PARAM_PLAY_PALM_MUTE, PARAM_PLAY_HARMONIC, PARAM_PLAY_DEAD,
                   PARAM_PLAY_LEGATO, PARAM_PLAY_SLIDE_TIME),
        KNOB_GROUP("Left hand", PARAM_VIBRATO_DEPTH, PARAM_VIBRATO_RATE, PARAM_NOISE_FINGER,
                   PARAM_NOISE_RELEASE),
    };
    const Box deck = deck_cut(&box);
    const Box more = more_cut(ui, &box);
    show_tuning(ui, cut_left(&box, round(fmax(330, 0.36 * box.width))));
    cut_left(&box, GAP);
    show_keyboard(ui, box);
    more_show(ui, more);
    deck_show(ui, deck, groups, G_N_ELEMENTS(groups));
}
