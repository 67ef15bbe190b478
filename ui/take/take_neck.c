#include "ui/take/take_neck.h"

#include <stdio.h>

#include "ui/controls/wording.h"

enum {
    FRETS = 15,
    BODY_WIDTH = 150,
    OPEN_WIDTH = 40,
    NUMBERS_HEIGHT = 18,
    KEYS = 128,
};

typedef struct {
    Box board;
    const Neck *neck;
    double radius;
} Board;

static double string_y(const Board *board, int string)
{
    return board->board.y + board->board.height * (string + 0.5) / board->neck->string_count;
}

static double wire_x(const Board *board, double fret)
{
    return board->board.x + board->board.width * fret / FRETS;
}

/* A note beyond either end of the neck stands at that end. */
static Point place_of(const Board *board, int key)
{
    const int string = neck_nearest_string(board->neck, key);
    const int fret = key - board->neck->open_notes[string];
    const double x = fret > 0 ? wire_x(board, MIN(fret, FRETS + 1) - 0.5)
                              : board->board.x - OPEN_WIDTH * (fret < 0 ? 1.3 : 0.5);
    return (Point){x, string_y(board, string)};
}

static void draw_board(Scene *scene, const Board *board, double end_x)
{
    const Box box = board->board;
    draw_box(scene, box, 0, color_with_alpha(COLOR_ACCENT, 0.06));
    for (int fret = 0; fret <= FRETS; fret++) {
        draw_box(
            scene,
            (Box){round(wire_x(board, fret)) - (fret ? 0 : 3), box.y, fret ? 1 : 4, box.height}, 0,
            fret ? COLOR_OUTLINE : COLOR_TEXT_DIM);
        if (fret == 12 || (fret % 2 == 1 && fret > 1 && fret < 10)) {
            char number[LINE_SIZE];
            snprintf(number, sizeof number, "%d", fret);
            draw_text(
                scene,
                (Box){wire_x(board, fret - 1), box_bottom(box), box.width / FRETS, NUMBERS_HEIGHT},
                number, TYPE_SMALL, ALIGN_CENTER, COLOR_TEXT_FAINT);
        }
    }
    for (int string = 0; string < board->neck->string_count; string++) {
        const double x = box.x - OPEN_WIDTH;
        draw_box(scene, (Box){x, round(string_y(board, string)), end_x - x, 1}, 0, COLOR_OUTLINE);
    }
}

static void draw_mark(Scene *scene, Point place, double radius, const char *text, Color rim,
                      bool is_filled)
{
    draw_disc(scene, place, radius, is_filled ? rim : COLOR_PANEL);
    if (!is_filled) {
        draw_arc(scene, place, radius - 0.75, 0, 2 * M_PI, 1.5, rim);
    }
    draw_text(scene, box_around(place, 4 * radius, 2 * radius), text, TYPE_BADGE, ALIGN_CENTER,
              is_filled ? COLOR_BACKGROUND : rim);
}

static void show_knocks(Ui *ui, Box bridge, const Guide *guide, double radius)
{
    Scene *scene = ui->kit->scene;
    draw_box(scene, bridge, CORNER, COLOR_RAISED);
    draw_text(scene, (Box){bridge.x - 20, box_bottom(bridge), bridge.width + 40, NUMBERS_HEIGHT},
              "Knocks", TYPE_SMALL, ALIGN_CENTER, COLOR_TEXT_FAINT);
    for (size_t i = 0; i < GUIDE_KNOCKS; i++) {
        const Point place = {box_middle(bridge).x,
                             bridge.y + bridge.height * ((double)i + 0.5) / GUIDE_KNOCKS};
        const bool is_next = i == guide->knocks && guide->keys == 0;
        char number[LINE_SIZE];
        snprintf(number, sizeof number, "%zu",
                 i + 1 < GUIDE_KNOCKS ? i + 1 : MAX(guide->knocks, i + 1));
        draw_mark(scene, place, radius, number,
                  i < guide->knocks ? COLOR_ACCENT
                  : is_next         ? COLOR_SECOND
                                    : COLOR_TEXT_FAINT,
                  i < guide->knocks);
    }
}

static void show_note(Ui *ui, const Board *board, int key)
{
    const Point place = place_of(board, key);
    const Gesture gesture = kit_point(ui->kit, widget_id("take key", (size_t)key),
                                      box_around(place, 2 * board->radius, 2 * board->radius));
    draw_mark(ui->kit->scene, place, board->radius + gesture.is_hovered, words_for_pitch(key).text,
              COLOR_ACCENT, true);
    kit_tip(ui->kit, gesture, NULL, "Click to redo this note.");
    const TakeView *take = ui->live->take;
    for (size_t i = 0; gesture.was_clicked && i < take->sound_count; i++) {
        if (take_sound_is(&take->sounds[i], HEARD_NOTE) &&
            take_sound_key(&take->sounds[i]) == key) {
            ui->host->discard(ui->host->context, take->sounds[i].time_s);
        }
    }
}

void take_neck_show(Ui *ui, Box box, const Guide *guide, const Neck *neck)
{
    Scene *scene = ui->kit->scene;
    cut_bottom(&box, NUMBERS_HEIGHT);
    cut_left(&box, 1.7 * OPEN_WIDTH);
    Box body = cut_right(&box, BODY_WIDTH);
    const Box bridge = cut_right(&body, 48);
    const Board board = {box, neck, fmin(13, box.height / neck->string_count / 2)};
    draw_board(scene, &board, bridge.x);
    show_knocks(ui, bridge, guide, board.radius);
    for (size_t i = 0; i < guide->missing_count; i++) {
        const int key = guide->missing[i];
        draw_mark(scene, place_of(&board, key), board.radius, words_for_pitch(key).text,
                  COLOR_TEXT_FAINT, false);
    }
    if (guide->next_key != NO_GUIDE_KEY) {
        draw_mark(scene, place_of(&board, guide->next_key), board.radius + 1,
                  words_for_pitch(guide->next_key).text, COLOR_SECOND, false);
    }
    bool is_shown[KEYS] = {0};
    const TakeView *take = ui->live->take;
    for (const TakeSound *sound = take->sounds; sound < take->sounds + take->sound_count; sound++) {
        const int key = CLAMP(take_sound_key(sound), 0, KEYS - 1);
        if (take_sound_is(sound, HEARD_NOTE) && !is_shown[key]) {
            is_shown[key] = true;
            show_note(ui, &board, key);
        }
    }
}
