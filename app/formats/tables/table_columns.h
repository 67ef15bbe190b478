/* What a table's columns hold, and the account of their use. */
#pragma once

#include "app/formats/tables/number_table.h"

typedef struct {
    size_t numbers, zeros, near_one;
    double least, most;
    bool counts_rows; /* Up from 0 or 1. */
    bool rises;
} ColumnSurvey;

ColumnSurvey number_table_survey(const NumberTable *table, size_t column);

/* Both add to the summary; the second a column's use, as in `Hz from column 2 ("freq")`. */
void reading_say(TableReading *reading, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void reading_say_column(TableReading *reading, const char *use, const NumberTable *table,
                        int column);

/* Says which columns of numbers have no bit in `used`. */
void reading_say_unused(TableReading *reading, const NumberTable *table, unsigned used);
