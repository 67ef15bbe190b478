#include "ui/kit/icons.h"

#include <math.h>
#include <stdlib.h>

enum {
    GRID = 24,
    MAX_OPERANDS = 6
};

/* On the grid, much as in SVG: Move, Line, Curve and Z to close. O is a circle (x, y, radius), and
 * F fills what came before. What is left at the end is stroked. */
static const char *const PATHS[ICON_COUNT] = {
    [ICON_NONE] = "",
    [ICON_LEFT] = "M15 5L8 12L15 19",
    [ICON_RIGHT] = "M9 5L16 12L9 19",
    [ICON_UP] = "M6 15L12 9L18 15",
    [ICON_DOWN] = "M6 9L12 15L18 9",
    [ICON_UNDO] = "M8 4L3 9L8 14M3 9L14 9C23 9 23 20 14 20L9 20",
    [ICON_REDO] = "M16 4L21 9L16 14M21 9L10 9C1 9 1 20 10 20L15 20",
    [ICON_CLOSE] = "M6 6L18 18M18 6L6 18",
    [ICON_CHECK] = "M5 13L10 18L19 7",
    [ICON_PLUS] = "M12 5L12 19M5 12L19 12",
    [ICON_MINUS] = "M5 12L19 12",
    [ICON_MENU] = "M4 6L20 6M4 12L20 12M4 18L20 18",
    [ICON_SLIDERS] = "M3 7L12 7M18 7L21 7O15 7 3M3 17L6 17M12 17L21 17O9 17 3",
    [ICON_FOLDER] = "M3 5L9 5L12 8L21 8L21 19L3 19Z",
    [ICON_FILE] = "M6 3L14 3L19 8L19 21L6 21ZM13 3L13 9L19 9",
    [ICON_TRASH] = "M4 7L20 7M9 7L9 4L15 4L15 7M6 7L7 21L17 21L18 7",
    [ICON_RECORD] = "O12 12 7F",
    [ICON_STOP] = "M6 6L18 6L18 18L6 18ZF",
    [ICON_PLAY] = "M7 4L20 12L7 20ZF",
    [ICON_WARNING] = "M12 3L22 20L2 20ZM12 10L12 13M12 17L12 17",
    [ICON_INFO] = "O12 12 10M12 11L12 17M12 7L12 7",
    [ICON_MIDI] = "O7 12 2O12 7 2O17 12 2FO12 12 11",
    [ICON_LOGO] = "O12 12 11M8 2L8 22M12 1C15 8 9 16 12 23M16 2L16 22",
};

static void follow(cairo_t *cairo, char operation, const double at[MAX_OPERANDS])
{
    switch (operation) {
    case 'M':
        cairo_move_to(cairo, at[0], at[1]);
        break;
    case 'L':
        cairo_line_to(cairo, at[0], at[1]);
        break;
    case 'C':
        cairo_curve_to(cairo, at[0], at[1], at[2], at[3], at[4], at[5]);
        break;
    case 'O':
        cairo_new_sub_path(cairo);
        cairo_arc(cairo, at[0], at[1], at[2], 0, 2 * M_PI);
        break;
    case 'Z':
        cairo_close_path(cairo);
        break;
    default:
        cairo_fill(cairo);
    }
}

void icon_paint(cairo_t *cairo, Icon icon, double x, double y, double size)
{
    cairo_save(cairo);
    cairo_translate(cairo, x, y);
    cairo_scale(cairo, size / GRID, size / GRID);
    for (const char *cursor = PATHS[icon]; *cursor;) {
        const char operation = *cursor++;
        double operands[MAX_OPERANDS];
        for (size_t index = 0; index < MAX_OPERANDS; index++) {
            char *end = NULL;
            operands[index] = (double)strtol(cursor, &end, 10);
            cursor = end;
        }
        follow(cairo, operation, operands);
    }
    cairo_set_line_width(cairo, icon == ICON_LOGO ? 1.6 : 2.1);
    cairo_stroke(cairo);
    cairo_restore(cairo);
}
