#include "app/formats/tables/table_columns.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "app/formats/common/text_file.h"

ColumnSurvey number_table_survey(const NumberTable *table, size_t column)
{
    const double first = number_table_at(table, 0, column);
    ColumnSurvey survey = {.least = HUGE_VAL,
                           .most = -HUGE_VAL,
                           .counts_rows = table->rows > 1 && (first == 0 || first == 1),
                           .rises = true};
    for (size_t row = 0; row < table->rows; row++) {
        const double value = number_table_at(table, row, column);
        survey.counts_rows &= value == first + (double)row;
        survey.rises &= value > survey.most;
        survey.numbers += isnan(value) ? 0 : 1;
        survey.zeros += value == 0;
        survey.near_one += fabs(value - 1) < 0.05;
        survey.least = fmin(survey.least, value);
        survey.most = fmax(survey.most, value);
    }
    return survey;
}

void reading_say(TableReading *reading, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *more = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    const size_t length = strlen(reading->summary);
    text_copy(reading->summary + length, sizeof reading->summary - length, more);
}

void reading_say_column(TableReading *reading, const char *use, const NumberTable *table,
                        int column)
{
    const char *name = table->names[column];
    reading_say(reading, "%s %s from column %d", strchr(reading->summary, ':') ? "," : ":", use,
                column + 1);
    if (*name) {
        reading_say(reading, " (\"%s\")", name);
    }
}

void reading_say_unused(TableReading *reading, const NumberTable *table, unsigned used)
{
    const char *lead = "; not used: column ";
    for (size_t column = 0; column < table->columns; column++) {
        if (!(used >> column & 1) && number_table_survey(table, column).numbers > 0) {
            reading_say(reading, "%s%zu", lead, column + 1);
            lead = ", ";
        }
    }
}
