/* Line icons. */
#pragma once

#include <cairo.h>

typedef enum {
    ICON_NONE,
    ICON_LEFT,
    ICON_RIGHT,
    ICON_UP,
    ICON_DOWN,
    ICON_UNDO,
    ICON_REDO,
    ICON_CLOSE,
    ICON_CHECK,
    ICON_PLUS,
    ICON_MINUS,
    ICON_MENU,
    ICON_SLIDERS,
    ICON_FOLDER,
    ICON_FILE,
    ICON_TRASH,
    ICON_RECORD,
    ICON_STOP,
    ICON_PLAY,
    ICON_WARNING,
    ICON_INFO,
    ICON_MIDI,
    ICON_LOGO,
    ICON_COUNT
} Icon;

/* Draws it with the current source, into the square of `size` whose corner is at (x, y). */
void icon_paint(cairo_t *cairo, Icon icon, double x, double y, double size);
