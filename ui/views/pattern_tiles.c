/* The patterns, each drawn as a bar of tablature, with their tempo and what it follows. */
#include <stdio.h>

#include "ui/controls/number_control.h"
#include "ui/controls/panels.h"
#include "ui/controls/wording.h"
#include "ui/kit/menu.h"
#include "ui/model/chording.h"
#include "ui/views/views.h"

enum {
    TILE_GAP = 6,
    LABEL_HEIGHT = 22,
};

static const char *const LEADER_LABELS[LEADERS] = {"Follow any clock", "Own tempo", "MIDI clock",
                                                   "JACK transport"};

/* On a guitar's six strings, whatever the instrument. */
static void draw_stroke(Scene *scene, Box box, Pattern pattern, int step, Color color)
{
    static const Neck neck = {GUITAR_STRINGS, {6, 5, 4, 3, 2, 1}, 0};
    const Stroke stroke = pattern_stroke(pattern, step, false, &(Grip){0}, &neck);
    const double x = box_middle(box).x;
    const double spacing = box.height / (GUITAR_STRINGS - 1);
    if (stroke.damps) {
        draw_icon(scene, ICON_CLOSE, box_middle(box), 9, color);
    } else if (stroke.count == 1) {
        draw_disc(scene, (Point){x, box.y + spacing * stroke.strings[0]}, 2.2, color);
    } else if (stroke.count > 1) {
        /* The arrow points as the hand moves, which is the other way than in tablature. */
        const Point from = {x, box.y + spacing * stroke.strings[stroke.count - 1]};
        const Point to = {x, box.y + spacing * stroke.strings[0]};
        const double barb = to.y + copysign(3.5, from.y - to.y);
        draw_line(scene, from, to, 1.4, color);
        draw_path(scene, (Point[]){{x - 3, barb}, to, {x + 3, barb}}, 3, 1.4, color);
    }
}

static void show_tile(Ui *ui, Pattern pattern, Box box)
{
    Kit *kit = ui->kit;
    const HandStatus *hand = &ui->live->hand;
    const Gesture gesture = kit_sense(kit, widget_id("pattern", pattern), box);
    if (button_for(kit, gesture, (Button){.is_on = pattern == ui->preferences->pattern})) {
        ui->preferences->pattern = pattern;
        if (!hand->is_on) {
            chords_toggle_pattern(ui);
        }
    }
    const bool is_chosen = pattern == ui->preferences->pattern;
    box = box_inset(box, GAP, 2);
    draw_text(kit->scene, cut_bottom(&box, LABEL_HEIGHT),
              name_for_display(PATTERN_NAMES[pattern]).text, TYPE_MEDIUM, ALIGN_CENTER,
              is_chosen ? COLOR_ACCENT : COLOR_TEXT);
    cut_top(&box, 5);
    box = box_inset(box, 0, 0.1 * box.height);
    const double width = box.width / PATTERN_STEPS;
    for (int step = 0; step < PATTERN_STEPS; step++) {
        const Box column = cut_left(&box, width);
        if (is_chosen && hand->is_running && step == hand->step) {
            draw_box(kit->scene, box_inset(column, 0, -3), 3, color_with_alpha(COLOR_SECOND, 0.35));
        }
        draw_stroke(kit->scene, column, pattern, step, is_chosen ? COLOR_TEXT : COLOR_TEXT_FAINT);
    }
}

static void show_leader(Ui *ui, Box *title)
{
    Kit *kit = ui->kit;
    const WidgetId id = widget_id("leader", 0);
    int leader = (int)ui->preferences->leader;
    if (menu_button(kit, id, cut_left(title, 150), LEADER_LABELS[leader],
                    "What the pattern keeps time with. Any clock is JACK's transport while it "
                    "rolls, or a MIDI clock while it ticks, or else the tempo here.")) {
        for (int index = 0; index < LEADERS; index++) {
            menu_add(kit, index, LEADER_LABELS[index], NULL)->is_checked = index == leader;
        }
    }
    menu_answer(kit, id, &leader);
    ui->preferences->leader = (Leader)leader;
    cut_left(title, PADDING);

    const HandStatus *hand = &ui->live->hand;
    if (hand->is_on && hand->leader != LEADER_SELF) {
        char text[LINE_SIZE];
        if (hand->is_running) {
            snprintf(text, sizeof text, "Following %s at %.0f BPM", LEADER_LABELS[hand->leader],
                     hand->beats_a_minute);
        } else {
            snprintf(text, sizeof text, "Waiting for %s to start", LEADER_LABELS[hand->leader]);
        }
        draw_text(kit->scene, *title, text, TYPE_LABEL, ALIGN_LEFT, COLOR_SECOND);
    }
}

void pattern_tiles_show(Ui *ui, Box card)
{
    static const ParamInfo tempo = {.label = "Tempo",
                                    .help = "Quarter notes a minute.",
                                    .min = SLOWEST_TEMPO,
                                    .max = FASTEST_TEMPO,
                                    .initial = USUAL_TEMPO};
    Box title;
    Box inside = titled_card(ui, card, "Pattern", &title);
    const bool is_on = ui->live->hand.is_on;
    if (button(ui->kit, widget_id("start", 0), cut_left(&title, 96),
               (Button){is_on ? "Stop" : "Start", is_on ? ICON_STOP : ICON_PLAY,
                        "Plays whichever chord is held, in this pattern (B)", .is_on = is_on})) {
        chords_toggle_pattern(ui);
    }
    cut_left(&title, GAP);
    Preferences *chosen = ui->preferences;
    const double shown = 30 / pattern_step_s(chosen->tempo);
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%.0f BPM", shown);
    chosen->tempo =
        number_control(ui, &tempo, button_face(cut_left(&title, 124)), round(shown), text);
    cut_left(&title, GAP);
    show_leader(ui, &title);
    const double width = (inside.width + TILE_GAP) / PATTERNS;
    for (Pattern pattern = 0; pattern < PATTERNS; pattern++) {
        Box box = cut_left(&inside, width);
        cut_right(&box, TILE_GAP);
        show_tile(ui, pattern, box);
    }
}
