/* Points on a graph that are dragged, turned with the wheel, or moved with the keyboard. */
#pragma once

#include "ui/controls/graph.h"

enum {
    HANDLE_MARGIN = 6 /* Around a graph, where a handle at its edge can still be caught. */
};

typedef struct {
    /* From the caller. `*selected` is below `count`, unless that is 0. */
    size_t count;
    Point places[MAX_MODES];
    bool are_muted[MAX_MODES];
    size_t *selected;
    bool are_few;     /* All are then drawn large. */
    const char *hint; /* What can be done with one. */

    /* For the caller to act on. */
    Gesture gesture; /* Of the whole graph. */
    size_t pointed;  /* The one whose figures to show, or `count`. */
    Point movement;  /* Of the selected one. */
    double turn;     /* The same, in notches of the wheel. */
} Handles;

/* A value's place, kept within reach at the edge of the graph. */
Point handle_place(const Graph *graph, double x, double y);

void handles_show(Ui *ui, const Graph *graph, WidgetId id, Handles *handles);

/* A line of text by a handle. */
void handle_draw_figures(Ui *ui, const Graph *graph, Point place, const char *text);

/* How far something that the values give lies beyond the target. */
typedef double Excess(const Ui *ui, const ParamValues *values, Point target);

/* For a handle that follows a parameter only through the engine's formulas: sets `id` to where the
 * excess is 0. `rises` says whether the excess grows with the parameter. */
void handle_solve(Ui *ui, ParamId id, Excess *excess, Point target, bool rises);
