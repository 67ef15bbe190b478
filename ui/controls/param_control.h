/* The controls for one parameter. All that they show comes from the parameter table, and all of
 * them have a tooltip, fine drag, typed entry, reset, MIDI learn and keyboard access. */
#pragma once

#include "ui/model/state.h"

enum {
    KNOB_HEIGHT = 86
};

void param_knob(Ui *ui, ParamId id, Box box);

/* Its label on the left and its value on the right, in a box of ROW_HEIGHT or more. */
void param_row(Ui *ui, ParamId id, Box box);
Box param_row_entry(Box row);

/* For a choice among few: all of them, side by side. */
void param_segments(Ui *ui, ParamId id, Box box);

/* For a parameter that is off or on. */
void param_switch(Ui *ui, ParamId id, Box box);

/* For a control of another shape: does all that a control does, but that a drag and the drawing
 * are the caller's. A value is typed into `entry`. */
Gesture param_behave(Ui *ui, ParamId id, WidgetId widget, Box box, Box entry);

/* Adds a knob's drag and wheel to that. A drag of `travel` spans the range. */
void param_turn(Ui *ui, ParamId id, Gesture gesture, double travel);
