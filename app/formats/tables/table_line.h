/* One line of a table of numbers, cut into cells. For number_table.c. */
#pragma once

#include "app/formats/tables/number_table.h"

#define DIGITS "0123456789"

/* From the most telling to the least: a comma may also be a decimal mark. */
typedef enum {
    BY_SEMICOLON,
    BY_TAB,
    BY_COMMA_AND_BLANK,
    BY_BLANKS,
    BY_COMMA,
    SEPARATORS
} Separator;

typedef struct {
    char cells[MAX_TABLE_COLUMNS][COLUMN_NAME_SIZE]; /* Without quotes and outer blanks. */
    double values[MAX_TABLE_COLUMNS];                /* NaN where a cell is no number. */
    size_t count;                                    /* Of cells, without empty ones at the end. */
    size_t numbers;                                  /* Of cells that are numbers. */
} TableLine;

/* What follows the comment marks at the start of `text`: `text` itself if there are none. */
const char *skip_comment_marks(const char *text);

/* Such as "NaN" or "#DIV/0!". */
bool starts_with_placeholder(const char *text);

void table_line_split(const char *text, Separator separator, TableLine *line);

/* Whether it holds data, rather than a title or a header. */
bool table_line_is_row(const TableLine *line, Separator separator);
