/* A live plot against frequency: its card, its grid, its cached curves and its handles. */
#pragma once

#include "ui/model/state.h"

typedef struct {
    Box area;
    Axis x, y;
} Graph;

/* Draws a view's main card, and returns its graph's place. `toolbar` gets the strip above that. */
Box graph_card(Ui *ui, Box box, Box *toolbar);

/* On the axis that the user has chosen for spectra. */
Graph graph_of_spectrum(const Ui *ui, Box area, double bottom_db, double top_db);

Point graph_place(const Graph *graph, double x, double y);
double graph_x_at(const Graph *graph, Point place);
double graph_y_at(const Graph *graph, Point place);

/* Also brings ui->columns up to date, for the calls below. */
void graph_grid(Ui *ui, const Graph *graph);

/* The live spectrum or the spectrogram, the grid, and the held peaks. */
void graph_spectrum(Ui *ui, const Graph *graph);

/* The switches for those, from the right of the toolbar. */
void graph_spectrum_tools(Ui *ui, Box *toolbar);

/* True if ui->curve must be worked out again; its frequencies are then the columns'. */
bool curve_is_stale(Ui *ui, const Graph *graph, CurveKey key);

/* Moves the nearest column onto a peak or a notch that may be narrower than a pixel. */
void curve_include(Ui *ui, double frequency_hz);
void curve_put(Curve *curve, size_t layer, size_t column, double value);
