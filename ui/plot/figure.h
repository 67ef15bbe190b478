/* A titled page of plots, for a PNG or SVG file (see app/figures/figure_file.h). */
#pragma once

#include <stdint.h>

#include "ui/plot/plot.h"

typedef struct Figure Figure;

typedef enum {
    FIGURE_PNG,
    FIGURE_SVG
} FigureFormat;

/* `subtitle` may be NULL. 1100 by 760 suits two rows of plots. */
Figure *figure_create(FigureFormat format, int width, int height, const char *title,
                      const char *subtitle);

/* Draws a plot's grid and title, and returns it for the rest. `share` is its part of the page in
 * fractions: {0, 0.5, 1, 0.5} is the lower half. */
Plot figure_plot(Figure *figure, Box share, Axis x, Axis y, const char *title);

/* Releases the figure and its plots. Returns the file's bytes, to free(), or NULL. */
uint8_t *figure_finish(Figure *figure, size_t *size);
