/* The shapes of a parameter's control. All that they show comes from the parameter table, and
 * number_control.h says how they are worked. */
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
