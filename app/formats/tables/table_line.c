#include "app/formats/tables/table_line.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "app/formats/common/text_file.h"
#include "engine/base/memory.h"
#include "engine/base/text.h"

enum {
    LONGEST_QUOTED_BYTES = 1000,
    LONGEST_BRACKETED_BYTES = 60
};

static size_t count_quotes(const char *text)
{
    size_t count = 0;
    for (; *text && *text != '\n'; text++) {
        count += *text == '"';
    }
    return count;
}

/* A spreadsheet quotes a cell that has several lines. Joins them, and returns how many it added. */
static size_t join_quoted_lines(char *line)
{
    if (count_quotes(line) % 2 == 0) {
        return 0;
    }
    char *end = line + strcspn(line, "\n");
    const char *open = memrchr(line, '"', (size_t)(end - line));
    char *close = memchr(end, '"', strnlen(end, LONGEST_QUOTED_BYTES));
    if (!close || (open > line && !strchr(",;\t", open[-1])) || strchr(",;\t \n", close[-1]) ||
        !strchr(",;\t\n", close[1]) || count_quotes(close) % 2 == 0) {
        return 0;
    }
    size_t added = 0;
    for (; (end = memchr(end, '\n', (size_t)(close - end))); added++) {
        *end = ' ';
    }
    return added;
}

bool lines_split(char *text, Lines *lines, Error *error)
{
    size_t capacity = 1;
    for (const char *at = text; capacity < MAX_TABLE_ROWS && (at = strchr(at, '\n')); at++) {
        capacity++;
    }
    *lines = (Lines){ALLOCATE(Line, capacity), 0};
    for (size_t number = 1; text && *text; number++) {
        const size_t tabs = strspn(text, "\t"), added = join_quoted_lines(text);
        const char *line = text_next_line(&text);
        /* A rule across the table holds nothing either. */
        if (line && line[strspn(line, ",; \t\"\x1a\f-=_|:+")]) {
            if (lines->count == capacity) {
                return error_set(error, "it has more than the limit of %d lines", MAX_TABLE_ROWS);
            }
            lines->at[lines->count++] = (Line){line, number, tabs};
        }
        number += added;
    }
    return true;
}

bool line_refuse(Line line, const char *cause, Error *error)
{
    char start[48];
    text_copy(start, sizeof start, line.text);
    return error_set(error, "line %zu: \"%s%s\" %s", line.number, start,
                     strlen(start) < strlen(line.text) ? "..." : "", cause);
}

const char *skip_comment_marks(const char *text)
{
    const bool is_comment = (*text && strchr("#*%!'`", *text) && !starts_with_placeholder(text)) ||
                            g_str_has_prefix(text, "//") ||
                            (*text == ';' && !strchr(text + strspn(text, ";"), ';') &&
                             !number_parse(text + 1, &(double){0}));
    return is_comment ? text + strspn(text, "#*%!'`/; \t") : text;
}

/* Between blanks, "(Hz)" and "dB" belong to the word or the number before them. */
static bool continues_cell(const char *cell, const char *next)
{
    char word[8] = "";
    const size_t length = strcspn(next, " \t");
    if (length < sizeof word) {
        memcpy(word, next, length);
    }
    const bool is_word = g_ascii_isalpha(*cell);
    const bool is_pair = !is_word && *next == '(' && strspn(next + 1, "+-" DIGITS) > 0;
    return (*next == '(' && !is_pair) || *next == '[' || (!is_word && is_cell_unit(word));
}

static bool ends_cell(const char *cell, const char *at, Separator separator)
{
    switch (separator) {
    case BY_SEMICOLON:
        return *at == ';';
    case BY_TAB:
        return *at == '\t';
    case BY_COMMA_AND_BLANK:
        return *at == ',' && (at[1] == ' ' || at[1] == '\t' || !at[1]);
    case BY_BLANKS:
        return (*at == ' ' || *at == '\t') && at[1] != ' ' && at[1] != '\t' &&
               !continues_cell(cell, at + 1);
    case BY_GAPS:
        return *at == '\t' || (*at == ' ' && at[1] == ' ');
    case BY_BAR:
        return *at == '|';
    default:
        return *at == ',';
    }
}

/* The end of what belongs together from `at` on: a quotation, or brackets as in "T(1,1)". */
static const char *end_of_group(const char *cell, const char *at)
{
    if (*at == '"' && (at == cell || at[-1] == '"')) {
        return strchr(at + 1, '"') ? strchr(at + 1, '"') : at;
    }
    for (size_t i = 1; *at == '(' && i < LONGEST_BRACKETED_BYTES && !strchr("(\t", at[i]); i++) {
        if (at[i] == ')') {
            return at + i;
        }
    }
    return at;
}

/* A "#" starts a remark after a number, but is part of a name such as "mode #2". */
static bool starts_remark(const char *cell, const char *at, Separator separator)
{
    return *at == '#' && at - cell >= 2 && g_ascii_isspace(at[-1]) &&
           (separator == BY_BLANKS || g_ascii_isdigit(at[-2]) || !g_ascii_isalnum(at[1]));
}

/* Copies the cell at `text`, and returns what follows its separator. */
static const char *take_cell(const char *text, Separator separator, char cell[COLUMN_NAME_SIZE])
{
    text += strspn(text, separator == BY_TAB ? " " : " \t");
    size_t length = 0;
    const char *at = text, *group_end = text;
    for (; *at && (at < group_end || !ends_cell(text, at, separator)); at++) {
        if (at >= group_end && starts_remark(text, at, separator)) {
            at += strlen(at);
            break;
        }
        if (at >= group_end) {
            group_end = end_of_group(text, at) + 1;
        }
        if (*at != '"' && length + 1 < COLUMN_NAME_SIZE) {
            cell[length++] = *at;
        }
    }
    cell[length] = '\0';
    g_strstrip(cell);
    return *at ? at + 1 : at;
}

/* ngspice leaves a gap after the comma of a complex number. */
static const char *take_second_part(const char *text, Separator separator, Cell *cell)
{
    char second[COLUMN_NAME_SIZE];
    const char *rest = take_cell(text, separator, second);
    g_autofree char *joined = g_strconcat(cell->text, second, NULL);
    if (!cell_pair(joined, (Figure[2]){0})) {
        return text;
    }
    g_strlcpy(cell->text, joined, sizeof cell->text);
    return rest;
}

void table_line_split(const char *text, Separator separator, TableLine *line)
{
    line->count = line->numbers = 0;
    for (size_t i = 0; i < MAX_TABLE_COLUMNS; i++) {
        line->cells[i] = (Cell){.value = (double)NAN};
    }
    text += separator == BY_BAR && *text == '|';
    for (size_t i = 0; i < MAX_TABLE_COLUMNS && *text; i++) {
        const char *start = text + strspn(text, " \t");
        if (line->numbers > 0 && *start == '#' && (separator == BY_BLANKS || start[1] == ' ')) {
            break;
        }
        Cell *cell = &line->cells[i];
        text = take_cell(text, separator, cell->text);
        const bool may_be_pair = line->numbers > 0 && i + 1 < MAX_TABLE_COLUMNS;
        if (may_be_pair && g_str_has_suffix(cell->text, ",")) {
            text = take_second_part(text, separator, cell);
        }
        Figure figure = cell_figure(cell->text), parts[2];
        if (isnan(figure.value) && i + 1 < MAX_TABLE_COLUMNS &&
            (may_be_pair || !strchr(cell->text, ',')) && cell_pair(cell->text, parts)) {
            line->cells[++i] = (Cell){"0", parts[1].value, parts[1].unit, true};
            line->numbers++;
            figure = parts[0];
        }
        cell->value = figure.value;
        cell->unit = figure.unit;
        line->numbers += isnan(cell->value) ? 0 : 1;
        line->count = cell->text[0] ? i + 1 : line->count;
    }
}

bool table_line_is_row(const TableLine *line, Separator separator)
{
    const Cell *first = &line->cells[0], *second = &line->cells[1];
    /* A row may start with a label, unless it could as well be a sentence. */
    const bool is_labelled = separator != BY_BLANKS && !g_ascii_isdigit(first->text[0]);
    return line->numbers >= 2 && (!isnan(first->value) || is_labelled) &&
           (!isnan(second->value) ||
            (separator != BY_BLANKS && (!second->text[0] || g_ascii_isalpha(second->text[0]))));
}
