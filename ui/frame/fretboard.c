/* The neck as a player looks down on it in tablature: the highest string on top. */
#include <stdio.h>

#include "engine/base/units.h"
#include "ui/controls/wording.h"
#include "ui/frame/frame.h"

enum {
    FRETS = 20,
    NAMES_WIDTH = 38,
    OPEN_WIDTH = 34,
    NUMBERS_HEIGHT = 16,
    WAVE_POINTS = 28,
    MAX_BEND_SEMITONES = 4,
};

/* A real neck halves its frets' spacing in 12 of them. This leaves the high ones easier to hit. */
static const double FRETS_PER_HALVING = 20;
static const double NECK_SHARE = 0.82;
static const double SEMITONES_PER_STRING = 2;

typedef struct {
    Box box;   /* All that can be played. */
    Box board; /* From the nut to the last fret. */
    double spacing;
    Neck neck;
} Layout;

static Layout lay_out(const Ui *ui, Box card)
{
    Layout layout = {.neck = ui->live->engine.performer.neck};
    layout.neck.string_count = ui_string_count(ui);
    cut_left(&card, NAMES_WIDTH);
    cut_right(&card, PADDING);
    cut_top(&card, 7);
    cut_bottom(&card, NUMBERS_HEIGHT + 1);
    layout.box = card;
    cut_left(&card, OPEN_WIDTH);
    layout.board = cut_left(&card, round(NECK_SHARE * card.width));
    layout.spacing = card.height / layout.neck.string_count;
    return layout;
}

static double wire_x(const Layout *layout, double fret)
{
    return layout->board.x + layout->board.width * (1 - exp2(-fret / FRETS_PER_HALVING)) /
                                 (1 - exp2(-FRETS / FRETS_PER_HALVING));
}

static double finger_x(const Layout *layout, double fret)
{
    fret = clamp(fret, 0, FRETS + 1);
    const double first = wire_x(layout, fmax(fret, 1) - 0.5);
    return fret < 1 ? lerp(layout->board.x - OPEN_WIDTH / 2.0, first, fret) : first;
}

/* Above FRETS where the hand strums. */
static int fret_at(const Layout *layout, double x)
{
    int fret = 0;
    while (fret <= FRETS && x > wire_x(layout, fret)) {
        fret++;
    }
    return fret;
}

static double string_y(const Layout *layout, int string)
{
    return layout->box.y + (string + 0.5) * layout->spacing;
}

static int string_at(const Layout *layout, double y)
{
    return (int)clamp((y - layout->box.y) / layout->spacing, 0, layout->neck.string_count - 1);
}

void fretboard_pluck(Ui *ui, int string, int velocity)
{
    if (string < ui->live->engine.performer.neck.string_count) {
        ui->hand.string = string;
        ui->hand.was_played = true;
        ui_send(ui,
                (Event){.type = EVENT_FRET, .fret = {string, ui->hand.fingers[string], velocity}});
    }
}

/* While a key holds a chord, the whole neck is for strumming it. */
static void pluck_at_pointer(Ui *ui, const Layout *layout, int string)
{
    const Point pointer = ui->kit->input.pointer;
    const int fret = fret_at(layout, pointer.x);
    if (fret <= FRETS && !ui->chording.key) {
        ui->hand.fingers[string] = fret;
    }
    ui->hand.plucked_at = (Point){pointer.x, pointer.y};
    if (ui->hand.fingers[string] != UNPLAYED) {
        fretboard_pluck(ui, string, ui->keys.velocity);
    }
}

static void bend(Ui *ui, double semitones)
{
    ui_send(ui, (Event){.type = EVENT_STRING_BEND, .string_bend = {ui->hand.string, semitones}});
}

static void take_drag(Ui *ui, const Layout *layout, Point dragged)
{
    const Hand *hand = &ui->hand;
    const Point pointer = ui->kit->input.pointer;
    if (ui->kit->input.has_shift && !ui->chording.key) {
        bend(ui,
             fmin(MAX_BEND_SEMITONES,
                  SEMITONES_PER_STRING * fabs(pointer.y - hand->plucked_at.y) / layout->spacing));
        return;
    }
    const int from = string_at(layout, pointer.y - dragged.y);
    const int to = string_at(layout, pointer.y);
    for (int string = from; string != to;) {
        string += to > from ? 1 : -1;
        pluck_at_pointer(ui, layout, string);
    }
    const int plucked = fret_at(layout, hand->plucked_at.x);
    const int fret = MIN(FRETS, fret_at(layout, pointer.x));
    if (from == to && !ui->chording.key && plucked <= FRETS &&
        fret != hand->fingers[hand->string]) {
        ui->hand.fingers[hand->string] = fret;
        bend(ui, MAX(fret, layout->neck.capo) - MAX(plucked, layout->neck.capo));
    }
}

static void take_input(Ui *ui, const Layout *layout, Gesture gesture)
{
    Hand *hand = &ui->hand;
    const Point arrows = kit_take_arrows(ui->kit, gesture);
    hand->string = CLAMP(hand->string - (int)arrows.y, 0, layout->neck.string_count - 1);
    if (arrows.x != 0) {
        hand->fingers[hand->string] = CLAMP(hand->fingers[hand->string] + (int)arrows.x, 0, FRETS);
    }
    if (gesture.was_pressed) {
        pluck_at_pointer(ui, layout, string_at(layout, ui->kit->input.pointer.y));
    } else if (gesture.dragged.x != 0 || gesture.dragged.y != 0) {
        take_drag(ui, layout, gesture.dragged);
    } else if (gesture.was_released && ui->kit->input.has_shift) {
        bend(ui, 0);
    } else if (gesture.was_clicked && !gesture.was_released) {
        fretboard_pluck(ui, hand->string, ui->keys.velocity);
    } else if (gesture.wants_menu) {
        for (int string = 0; string < layout->neck.string_count; string++) {
            hand->fingers[string] = 0;
            fretboard_pluck(ui, string, 0);
        }
    }
}

static void draw_soundhole(Scene *scene, const Layout *layout, Box card)
{
    const double room = box_right(layout->box) - box_right(layout->board);
    const double radius = fmin(0.36 * room, 0.62 * card.height);
    const Point middle = {box_right(layout->board) + 0.47 * room, box_middle(layout->box).y};
    const Box clip = scene_current_clip(scene);
    scene_clip(scene, card);
    draw_disc(scene, middle, radius, COLOR_BACKGROUND);
    draw_arc(scene, middle, radius + 4, 0, TWO_PI, 1, color_with_alpha(COLOR_ACCENT, 0.35));
    draw_arc(scene, middle, radius + 9, 0, TWO_PI, 4, color_with_alpha(COLOR_ACCENT, 0.1));
    draw_arc(scene, middle, radius + 14, 0, TWO_PI, 1, color_with_alpha(COLOR_ACCENT, 0.2));
    scene_clip(scene, clip);
}

static void draw_board(Scene *scene, const Layout *layout)
{
    const Box board = layout->board;
    const Color inlay = color_with_alpha(COLOR_TEXT, 0.12);
    draw_box(scene, board, 3, color_mix(COLOR_PANEL, COLOR_ACCENT, 0.055));
    draw_box(scene, (Box){board.x - 2, board.y, 4, board.height}, 1, COLOR_TEXT_DIM);
    for (int fret = 1; fret <= FRETS; fret++) {
        draw_box(scene, (Box){wire_x(layout, fret) - 1, board.y, 1.4, board.height}, 0,
                 COLOR_OUTLINE);
        if (fret == 12 || (fret % 2 == 1 && fret % 12 >= 3 && fret % 12 <= 9)) {
            const Point middle = {finger_x(layout, fret), box_middle(board).y};
            const double offset = fret == 12 ? layout->spacing : 0;
            draw_disc(scene, (Point){middle.x, middle.y - offset}, 3, inlay);
            if (fret == 12) {
                draw_disc(scene, (Point){middle.x, middle.y + offset}, 3, inlay);
            }
            char number[LINE_SIZE];
            snprintf(number, sizeof number, "%d", fret);
            draw_text(scene, (Box){middle.x - 15, box_bottom(board), 30, NUMBERS_HEIGHT}, number,
                      TYPE_SMALL, ALIGN_CENTER, COLOR_TEXT_FAINT);
        }
    }
}

/* The blur of a string that vibrates between `from` and `to`, and the string within it. */
static void draw_vibration(Ui *ui, Point from, Point to, double swing, int string, double thickness)
{
    Point blur[2 * WAVE_POINTS];
    Point wave[WAVE_POINTS];
    const double phase = ui->kit->now_s * (47 - 3.1 * string);
    for (int index = 0; index < WAVE_POINTS; index++) {
        const double along = (double)index / (WAVE_POINTS - 1);
        const Point rest = {lerp(from.x, to.x, along), lerp(from.y, to.y, along)};
        const double reach = swing * sin(M_PI * along);
        blur[index] = (Point){rest.x, rest.y - reach};
        blur[2 * WAVE_POINTS - 1 - index] = (Point){rest.x, rest.y + reach};
        const double shape = 0.7 * sin(phase) + 0.3 * cos(M_PI * along) * sin(2.3 * phase);
        wave[index] = (Point){rest.x, rest.y + reach * shape};
    }
    draw_path(ui->kit->scene, blur, G_N_ELEMENTS(blur), 0, color_with_alpha(COLOR_SECOND, 0.2));
    draw_path(ui->kit->scene, wave, WAVE_POINTS, thickness,
              color_mix(COLOR_SECOND, COLOR_TEXT, 0.35));
}

static void draw_string(Ui *ui, const Layout *layout, int string, Point finger)
{
    Scene *scene = ui->kit->scene;
    const double y = string_y(layout, string);
    const double thickness = 1 + 1.2 * string / layout->neck.string_count;
    const double activity = ui->meters.activities[string];
    const Color resting = color_with_alpha(COLOR_TEXT_DIM, 0.6);
    const Point start = {layout->box.x, y};
    const Point end = {box_right(layout->box), y};
    if (activity > 0) {
        draw_line(scene, start, finger, thickness, resting);
        draw_vibration(ui, finger, end, 0.42 * layout->spacing * pow(activity, 1.5), string,
                       thickness);
    } else {
        draw_box(scene, (Box){start.x, y - thickness / 2, end.x - start.x, thickness}, 0, resting);
    }
    if (layout->spacing >= 10) {
        draw_text(scene, (Box){start.x - NAMES_WIDTH, y - 8, NAMES_WIDTH - 6, 16},
                  words_for_pitch(layout->neck.open_notes[string]).text, TYPE_SMALL, ALIGN_RIGHT,
                  activity > 0 ? COLOR_TEXT : COLOR_TEXT_FAINT);
    }
}

/* A bend pushes the string towards the middle of the neck. */
static Point finger_of(const Ui *ui, const Layout *layout, int string)
{
    const StringStatus *status = &ui->live->engine.rack.strings[string];
    const double push = clamp(fabs((double)status->bend_semitones) / SEMITONES_PER_STRING, 0, 1);
    const double side = 2 * string < layout->neck.string_count ? 1 : -1;
    return (Point){finger_x(layout, (double)status->fret),
                   string_y(layout, string) + 0.8 * side * push * layout->spacing};
}

static void draw_finger(Ui *ui, const Layout *layout, int string)
{
    Scene *scene = ui->kit->scene;
    const StringStatus *status = &ui->live->engine.rack.strings[string];
    const double radius = clamp(0.52 * layout->spacing, 7, 9.5);
    if (ui->hand.fingers[string] > 0) {
        draw_disc(scene,
                  (Point){finger_x(layout, ui->hand.fingers[string]), string_y(layout, string)},
                  (ui->preferences->view == VIEW_PLAY ? 0.8 : 0.5) * radius, COLOR_ACCENT);
    } else if (ui->hand.fingers[string] == UNPLAYED) {
        draw_icon(scene, ICON_CLOSE, (Point){finger_x(layout, 0), string_y(layout, string)}, 13,
                  COLOR_ACCENT);
    }
    if (ui->meters.activities[string] > 0) {
        const Point finger = finger_of(ui, layout, string);
        char text[LINE_SIZE];
        snprintf(text, sizeof text, "%.0f", round((double)status->fret) + 0.0);
        draw_disc(scene, finger, radius, status->is_held ? COLOR_SECOND : COLOR_TEXT_FAINT);
        draw_text(scene, box_around(finger, 24, 16), text, TYPE_BADGE, ALIGN_CENTER,
                  COLOR_BACKGROUND);
        if (fabsf(status->bend_semitones) >= 0.15F) {
            snprintf(text, sizeof text, "%+.1f", (double)status->bend_semitones);
            const Box box = {finger.x + radius + 2, finger.y - 7, 32, 14};
            draw_box(scene, box, 4, COLOR_BACKGROUND);
            draw_text(scene, box, text, TYPE_BADGE, ALIGN_CENTER, COLOR_TEXT);
        }
    }
}

static void draw_cursor(Ui *ui, const Layout *layout, Gesture gesture)
{
    const Point pointer = ui->kit->input.pointer;
    const bool by_keys = kit_shows_focus(ui->kit, gesture);
    const int string = by_keys ? ui->hand.string : string_at(layout, pointer.y);
    const int fret = by_keys ? ui->hand.fingers[string] : fret_at(layout, pointer.x);
    if ((by_keys || (gesture.is_hovered && !gesture.is_held)) && fret <= FRETS) {
        draw_arc(ui->kit->scene, (Point){finger_x(layout, fret), string_y(layout, string)}, 7, 0,
                 TWO_PI, 1.5, COLOR_ACCENT);
    }
}

void fretboard_show(Ui *ui, Box box)
{
    Kit *kit = ui->kit;
    const Layout layout = lay_out(ui, box);
    const Gesture gesture = kit_sense(kit, widget_id("fretboard", 0), box);
    take_input(ui, &layout, gesture);

    draw_card(kit, box);
    draw_soundhole(kit->scene, &layout, box);
    draw_board(kit->scene, &layout);
    for (int string = 0; string < layout.neck.string_count; string++) {
        draw_string(ui, &layout, string, finger_of(ui, &layout, string));
    }
    if (layout.neck.capo > 0) {
        const Point middle = {wire_x(&layout, layout.neck.capo) - 9, box_middle(layout.board).y};
        draw_box(kit->scene, box_around(middle, 8, layout.board.height + 6), 4, COLOR_ACCENT);
    }
    for (int string = 0; string < layout.neck.string_count; string++) {
        draw_finger(ui, &layout, string);
    }
    draw_cursor(ui, &layout, gesture);
    kit_draw_focus(kit, gesture, CARD_CORNER);
    kit_tip(
        kit, gesture, NULL,
        "Click a fret to pluck it, and sweep over the soundhole to strum those frets. Drag along "
        "a string to slide, or with Shift to bend. The right button damps all strings.");
}
