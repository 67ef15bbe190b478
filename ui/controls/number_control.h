/* A control for a number that is no parameter of the sound. It is worked as a parameter's row is.
 */
#pragma once

#include "ui/model/state.h"

typedef struct {
    const char *label; /* Also names the widget. */
    const char *help;
    double min, max;
    double usual; /* What a reset gives. */
} Number;

/* Shows `text`, and returns what the user has made of `value`. Only typing gives fractions. */
double number_control(Ui *ui, const Number *number, Box box, double value, const char *text);
