/* A user at the window, which is painted off screen and runs on a real session with no device.
 * There is one at a time. Its clock moves only when a test says so. */
#pragma once

#include "app/window/desk.h"
#include "tests/support/rig.h"
#include "tests/support/testing.h"
#include "tests/system/patience.h"
#include "ui/controls/graph.h"

typedef struct {
    Desk desk;
    Ui *ui;
    Preferences preferences;
    cairo_surface_t *screen;
    double now_s;
    Rig *rig; /* If set, it gets every change of a parameter too, at `now_s`. */
} User;

extern User user;

/* Takes `patch`. */
void user_start(Patch *patch, View view);

/* Also a cmocka teardown. */
int user_stop(void **state);

void user_resize(int width, int height);

/* Lets time pass, takes in the session's news, and paints. */
void user_wait(double time_s);

/* For what other threads do. */
#define USER_WAITS_UNTIL(condition) WAIT_UNTIL((user_wait(0.01), condition))

/* Gives the widget the keyboard, and returns its box. Fails if it is not in view. */
Box user_focus(const char *name, size_t number);

void user_move(Point to);
void user_button(int button, bool is_down, int clicks);
void user_click(Point place, int clicks);
void user_click_on(const char *name, size_t number);
void user_drag(Point from, Point to);
void user_wheel(Point place, int notches);

/* Presses and releases it, and then keeps `modifiers` down until the next key. */
void user_key(SDL_Keycode key, int modifiers);
void user_hold(SDL_Scancode key, bool is_down);

/* Ends with Enter. */
void user_type(const char *text);

/* `paths` end with NULL. */
void user_drop(const char *const *paths);

double user_value(ParamId id);

/* The same as the session has it. */
double user_heard(ParamId id);

/* The newest notice. */
const char *user_notice(void);

/* The view's graph, and a mode's handle on the body's. */
Graph user_graph(void);
Point user_mode_place(size_t mode);
