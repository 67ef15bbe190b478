/* Immediate-mode input. A pass runs over the whole window for each event; a widget is a function
 * that asks what is happening to its box, and draws itself. Of two widgets under the pointer, the
 * later one has it. Everything in ui/ runs on the window's thread. */
#pragma once

#include <SDL_keycode.h>
#include <glib.h>
#include <stdint.h>

#include "ui/kit/scene.h"

typedef uint32_t WidgetId;

enum {
    NO_WIDGET = 0,
    FIELD_TEXT_SIZE = 6400,
    TIP_TEXT_SIZE = 1024,
};

/* What is held down, and the one event that this pass is for. */
typedef struct {
    Point pointer;
    bool is_down, has_shift, has_control;

    Point moved;
    bool was_pressed, was_released, was_right_pressed;
    int clicks;
    double wheel;    /* In notches, up. */
    SDL_Keycode key; /* Whoever uses it, or the wheel, sets it to 0. */
    const char *text;
} Input;

typedef struct {
    char *label, *detail;
    int value;
    bool is_checked, is_disabled, starts_group;
} MenuItem;

typedef struct {
    WidgetId owner; /* NO_WIDGET while none is open. */
    Box anchor;
    GArray *items;
    int highlighted;
    double scroll;
    bool reveals_highlight;
    WidgetId answered;
    int answer;
} Menu;

typedef struct {
    WidgetId owner; /* NO_WIDGET while nothing is being typed. */
    char text[FIELD_TEXT_SIZE];
    size_t caret;
    bool is_selected; /* All of it: typing replaces it. */
    bool was_shown;
} Field;

typedef struct {
    WidgetId owner;
    Box anchor;
    char title[TIP_TEXT_SIZE / 4], text[TIP_TEXT_SIZE];
} Tip;

typedef struct {
    Scene *scene;
    Box window;
    Input input;
    double now_s;

    WidgetId hovered, next_hovered;
    WidgetId held;
    WidgetId focused, focused_before; /* The second is from the start of the pass. */
    bool shows_focus;                 /* Only once the keyboard has moved it. */
    Box focus_box;
    bool has_focus_moved;
    GArray *tab_order;
    int shields, shields_before; /* So far in this pass, and in all of the last. */
    double still_since_s;

    Menu menu;
    Field field;
    Tip tip;
} Kit;

/* What is happening to one widget. */
typedef struct {
    WidgetId id;
    Box box;
    bool is_hovered, is_held, is_focused;
    bool was_pressed, was_released, was_double_clicked;
    bool was_clicked; /* Also by Enter or the space bar. */
    bool wants_menu;
    Point dragged;
} Gesture;

Kit *kit_create(void);
void kit_destroy(Kit *kit);

void kit_begin(Kit *kit, int width, int height, double scale);

/* Draws the menu and the tooltip, moves the focus on Tab, and forgets the event. */
void kit_end(Kit *kit);

/* A widget with parts may use its id plus 2, 4 and 6 for them. */
WidgetId widget_id(const char *name, size_t number);

/* For a widget that the pointer alone can reach, and for one in the Tab order too. */
Gesture kit_point(Kit *kit, WidgetId id, Box box);
Gesture kit_sense(Kit *kit, WidgetId id, Box box);

/* Shields all widgets so far from pointer and keyboard. True on a click beside the later ones. */
bool kit_shield(Kit *kit, WidgetId id);

/* Each uses the event up, if it was this key, or the wheel over this widget. */
bool kit_take_key(Kit *kit, SDL_Keycode key);
double kit_take_wheel(Kit *kit, Gesture gesture);

/* The arrow keys on a focused widget, with right and up above 0. */
Point kit_take_arrows(Kit *kit, Gesture gesture);

/* 1, or much less while Shift asks for fine movement. */
double kit_fineness(const Kit *kit);

bool kit_shows_focus(const Kit *kit, Gesture gesture);
void kit_draw_focus(Kit *kit, Gesture gesture, double corner);

/* Whether pointer or focus has rested on the widget for long enough. */
bool kit_wants_tip(const Kit *kit, Gesture gesture);

/* Either text may be NULL. */
void kit_tip(Kit *kit, Gesture gesture, const char *title, const char *text);
