/* A table of numbers as people save it: in any encoding, after titles, comments and a header, with
 * semicolons, tabs, commas or blanks between the cells, and with decimal points or commas. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "engine/base/error.h"

enum {
    MAX_TABLE_BYTES = 32 << 20,
    MAX_TABLE_ROWS = 600000,
    MAX_TABLE_COLUMNS = 16, /* Any after these are left out. */
    COLUMN_NAME_SIZE = 64
};

typedef struct {
    size_t rows, columns;
    double *values;     /* Owned. */
    size_t *lines;      /* Owned. Each row's line in the file, from 1. */
    size_t header_line; /* 0 if there is no header. */
    char names[MAX_TABLE_COLUMNS][COLUMN_NAME_SIZE]; /* In lower case; empty without a header. */
    bool commas_are_in_doubt; /* Only commas part its digits, so some could be decimal marks. */
} NumberTable;

/* The table has a row or more, each with two numbers or more. Errors name the line, and the caller
 * adds the file's name. */
bool number_table_parse(const uint8_t *bytes, size_t size, NumberTable *table, Error *error);
void number_table_free(NumberTable *table);

/* NaN for an empty cell or one with words. "-inf" is minus infinity. A unit after a number is
 * passed over, but "k" and "kHz" multiply it. */
static inline double number_table_at(const NumberTable *table, size_t row, size_t column)
{
    return table->values[row * table->columns + column];
}

/* The first column whose name holds one of `parts`, which end with NULL; else -1. */
int number_table_find(const NumberTable *table, const char *const *parts);
