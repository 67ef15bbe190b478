/* The summary of keys and mouse. */
#include "ui/sheets/sheets.h"

enum {
    LINE_HEIGHT = 23,
    KEYS_WIDTH = 170,
    LEFT_LINES = 18,
};

/* A row without its second text is a heading. */
static const char *const LINES[][2] = {
    {"Playing"},
    {"A W S E D … P", "A piano's keys"},
    {"Z, X", "An octave down, up"},
    {"C, V", "Softer, harder"},
    {"1 to 8, Space", "Pluck a string, tap the body"},
    {"Escape", "Panic"},
    {"In the Play view"},
    {"1 to 0", "Hold a chord; more with Shift"},
    {"Space or N, M", "Strum down, up"},
    {"B", "Start or stop the pattern"},
    {"Window"},
    {"F1 to F8", "The views"},
    {"Page Up, Page Down", "Previous, next sound"},
    {"Ctrl+B, Ctrl+O, Ctrl+S", "Browse, open, save"},
    {"Ctrl+Z, Ctrl+Shift+Z", "Undo, redo"},
    {"Ctrl+T", "Switch between A and B"},
    {"Ctrl+R, Ctrl+N", "Record output, instrument"},
    {"F11", "Full screen"},

    {"Any control"},
    {"Drag, wheel, arrows", "Change it; finely with Shift"},
    {"Double click, Enter", "Type a value"},
    {"Ctrl+click, Delete", "Reset it to the preset's"},
    {"Ctrl+L", "MIDI learn"},
    {"Right click, Menu key", "All of these, as a menu"},
    {"Tab, Shift+Tab", "The next, the one before"},
    {"Modes and notches"},
    {"Drag, arrows", "Move it; finely with Shift"},
    {"Wheel, + and -", "Wider, narrower"},
    {"[ and ]", "Select its neighbour"},
    {"Double click, Insert", "Add a mode"},
    {"Delete", "Delete a mode, or reset a notch"},
    {"Right click", "Mute, solo or delete a mode"},
};

void keys_sheet_show(Ui *ui)
{
    Box inside = sheet_frame(ui, "Keys and mouse", 820, 520);
    Box columns[2] = {cut_left(&inside, inside.width / 2)};
    columns[1] = inside;
    for (size_t index = 0; index < G_N_ELEMENTS(LINES); index++) {
        Box *column = &columns[index / LEFT_LINES];
        if (!LINES[index][1]) {
            cut_top(column, index % LEFT_LINES > 0 ? PADDING : 0);
            draw_heading(ui->kit, cut_top(column, LINE_HEIGHT), LINES[index][0]);
            continue;
        }
        Box row = cut_top(column, LINE_HEIGHT);
        draw_text(ui->kit->scene, cut_left(&row, KEYS_WIDTH), LINES[index][0], TYPE_PLAIN,
                  ALIGN_LEFT, COLOR_TEXT);
        draw_text(ui->kit->scene, row, LINES[index][1], TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT_DIM);
    }
}
