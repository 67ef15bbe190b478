/* How every control for a number is worked, whatever its shape: tooltip, fine drag, wheel, keys,
 * typed entry, reset, and for a parameter MIDI learn. */
#pragma once

#include "engine/patch/param_text.h"
#include "ui/model/state.h"

typedef struct {
    const ParamInfo *info;
    ParamId id;       /* NO_PARAM for a number that is no parameter. */
    double value;     /* Follows what the user does, as does the parameter. */
    double usual;     /* What a reset gives. */
    double step;      /* Without an id; 0 for whole numbers. Only typing gives what lies between. */
    bool is_detached; /* It is scaled and typed as its parameter is, but does not move that. */
    bool was_set;     /* Even to what it was. */
} Number;

Number number_of_param(const Ui *ui, ParamId id);

static inline bool param_is_toggle(const ParamInfo *info)
{
    return info->choices && info->max == 1 && g_str_equal(info->choices[1], "on");
}

/* The menu, the keys and the tooltip: what needs no drawing of its own. */
void number_take_commands(Ui *ui, Number *number, Gesture gesture, Box entry);

/* Those, and clicks, and typing into `entry`. */
Gesture number_behave(Ui *ui, Number *number, WidgetId widget, Box box, Box entry);

/* A drag, of which `travel` spans the range, and the wheel if `takes_wheel`. */
void number_turn(Ui *ui, Number *number, Gesture gesture, double travel, bool takes_wheel);

/* A whole slider that shows `text`. Unless `takes_wheel`, the wheel is for the list that it is in
 * until it has been clicked. Returns `was_set`. */
bool number_slider(Ui *ui, Number *number, WidgetId widget, Box box, const char *text,
                   bool takes_wheel);

/* Fades what has been drawn in `box` if the parameter does nothing at the moment. */
void number_dim_if_idle(Ui *ui, ParamId id, Box box);

/* The same slider for a number that is no parameter. Its label names the widget, and its initial
 * value is the usual one. Shows `text`, and returns what the user has made of `value`. */
double number_control(Ui *ui, const ParamInfo *info, Box box, double value, const char *text);
