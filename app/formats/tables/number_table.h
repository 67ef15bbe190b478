/* A table of numbers as people save it: in any encoding, between titles, a header and a footer,
 * with semicolons, tabs, commas or blanks between the cells, and with decimal points or commas. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "engine/base/error.h"
#include "engine/fitting/signals/notices.h"

enum {
    MAX_TABLE_BYTES = 32 << 20,
    MAX_TABLE_ROWS = 600000,
    MAX_TABLE_COLUMNS = 16, /* Any after these are left out. */
    COLUMN_NAME_SIZE = 96
};

/* What the user says of a table, and is told of it. It starts as all zeros, but for `columns`. */
typedef struct {
    const char *columns; /* Names with commas between them, in place of the header's. Or NULL. */
    char summary[2 * NOTICE_SIZE]; /* How it was read. */
    Notices warnings;              /* What was left out. */
} TableReading;

typedef struct {
    size_t rows, columns;
    double *values;     /* Owned. */
    bool *has_units;    /* Owned. For each value, whether its cell gave a unit. */
    size_t *lines;      /* Owned. Each row's line in the file, from 1. */
    size_t header_line; /* 0 if there is no header. */
    /* Folded (see column_name.h), with the unit that the cells give; empty without either. */
    char names[MAX_TABLE_COLUMNS][COLUMN_NAME_SIZE];
    char title[COLUMN_NAME_SIZE]; /* The line above the rows, folded, if it is no header. */
    bool commas_are_in_doubt;     /* Only commas part its digits, so some could be decimal marks. */
} NumberTable;

/* The table has a row or more, each with two numbers or more. A complex number takes two columns.
 * Errors name the line, and the caller adds the file's name. */
bool number_table_parse(const uint8_t *bytes, size_t size, TableReading *reading,
                        NumberTable *table, Error *error);
void number_table_free(NumberTable *table);

/* NaN for an empty cell or one with words. "-inf" is minus infinity. */
static inline double number_table_at(const NumberTable *table, size_t row, size_t column)
{
    return table->values[row * table->columns + column];
}

/* The same times `scale`, which is for the header's unit. A cell's own unit goes before that. */
static inline double number_table_scaled(const NumberTable *table, size_t row, size_t column,
                                         double scale)
{
    return number_table_at(table, row, column) *
           (table->has_units[row * table->columns + column] ? 1 : scale);
}
