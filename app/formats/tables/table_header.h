/* Finds where a table's rows start, what parts their cells, and what the columns are called. */
#pragma once

#include "app/formats/tables/table_line.h"

typedef struct {
    Separator separator;
    size_t first;  /* Among the lines, the first row. */
    size_t key;    /* The column that makes a line a row: the frequency's, else the first. */
    bool has_key;  /* A header names it, and so the other cells may hold any text. */
    size_t widest; /* The number of cells in that header. */
} TableForm;

/* Fills in all of `table` but its rows. `columns` is a TableReading's. */
bool table_header_read(const Lines *lines, const char *columns, TableForm *form, NumberTable *table,
                       Error *error);

/* Cuts a line below the header, and returns whether it is a row. */
bool table_form_split(const TableForm *form, Line line, TableLine *cut);

bool line_refuse_as_row(Line line, Error *error);
