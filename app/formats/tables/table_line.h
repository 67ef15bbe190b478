/* One line of a table of numbers, cut into cells. */
#pragma once

#include "app/formats/tables/number_table.h"
#include "app/formats/tables/table_cell.h"

/* From the most telling to the least: a comma may also be a decimal mark. */
typedef enum {
    BY_SEMICOLON,
    BY_TAB,
    BY_COMMA_AND_BLANK,
    BY_BLANKS,
    BY_COMMA,
    BY_GAPS, /* Of two blanks or more. */
    BY_BAR,
    SEPARATORS
} Separator;

typedef struct {
    const char *text; /* Without outer blanks. */
    size_t number;
    size_t leading_tabs;
} Line;

typedef struct {
    Line *at; /* Owned. Those that hold anything. */
    size_t count;
} Lines;

typedef struct {
    char text[COLUMN_NAME_SIZE]; /* Without quotes and outer blanks. */
    double value;                /* NaN where it is no number. */
    const char *unit;            /* As a Figure's. */
    bool is_second_part;         /* A complex number takes two cells. */
} Cell;

typedef struct {
    Cell cells[MAX_TABLE_COLUMNS];
    size_t count;   /* Of cells, without empty ones at the end. */
    size_t numbers; /* Of cells that are numbers. */
} TableLine;

/* Cuts `text` in place. */
bool lines_split(char *text, Lines *lines, Error *error);

/* Returns false, with an error that quotes the line. */
bool line_refuse(Line line, const char *cause, Error *error);

/* What follows the comment marks at the start of `text`: `text` itself if there are none. */
const char *skip_comment_marks(const char *text);

static inline bool line_is_comment(Line line)
{
    return skip_comment_marks(line.text) != line.text;
}

void table_line_split(const char *text, Separator separator, TableLine *line);

/* Whether it holds data by the look of it alone, rather than a title or a header. */
bool table_line_is_row(const TableLine *line, Separator separator);
