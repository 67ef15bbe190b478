/* What one cell of a table says. */
#pragma once

#include <stdbool.h>

#define DIGITS "0123456789"

typedef struct {
    double value;     /* NaN where it is no number. */
    const char *unit; /* That `value` is in, if the cell gives one: "hz", "db". Else NULL. */
} Figure;

/* It may take the separators of thousands out of `cell`. */
Figure cell_figure(char *cell);

/* A complex number: "(-3dB,45°)", "1.0e-1,2.0e-1" or "1+2j". The units say which part is which. */
bool cell_pair(const char *cell, Figure parts[2]);

bool is_cell_unit(const char *word);

/* Such as "NaN" or "#DIV/0!". */
bool starts_with_placeholder(const char *text);
