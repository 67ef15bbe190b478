/* A figure as a PNG or SVG file. Errors name the file. */
#pragma once

#include "engine/base/error.h"
#include "ui/plot/figure.h"

/* From the extension. Call it before the slow work, so that a wrong one is refused at once. */
bool figure_format_of(const char *path, FigureFormat *format, Error *error);

/* Atomically. Releases the figure. */
bool figure_save(Figure *figure, const char *path, Error *error);
