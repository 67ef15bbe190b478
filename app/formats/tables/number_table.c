#include "app/formats/tables/number_table.h"

#include <glib.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/formats/common/text_file.h"
#include "app/formats/tables/table_line.h"
#include "engine/base/memory.h"

enum {
    LINES_TO_SAMPLE = 200
};

typedef struct {
    const char *text;
    size_t number;
} Line;

typedef struct {
    Line *at; /* Those that hold anything. */
    size_t count;
} Lines;

/* What the numbers show of one mark, the point or the comma. */
typedef struct {
    bool is_decimal;  /* Somewhere it cannot be separating thousands. */
    Line first_doubt; /* Where the first column first has it before exactly three digits. */
} MarkUse;

typedef struct {
    MarkUse point, comma;
    double largest_unmarked; /* In the first column. */
} Marks;

static bool is_comment(Line line)
{
    return skip_comment_marks(line.text) != line.text;
}

static bool split_lines(char *text, Lines *lines, Error *error)
{
    size_t capacity = 1;
    for (const char *at = text; capacity < MAX_TABLE_ROWS && (at = strchr(at, '\n')); at++) {
        capacity++;
    }
    *lines = (Lines){ALLOCATE(Line, capacity), 0};
    size_t number = 0;
    for (const char *line; (line = text_next_line(&text));) {
        number++;
        if (!line[strspn(line, ",; \t\"\x1a")]) {
            continue;
        }
        if (lines->count == capacity) {
            return error_set(error, "it has more than the limit of %d lines", MAX_TABLE_ROWS);
        }
        lines->at[lines->count++] = (Line){line, number};
    }
    return true;
}

/* The one that makes rows of the most lines. */
static Separator choose_separator(const Lines *lines)
{
    Separator best = BY_COMMA;
    size_t most = 0;
    for (Separator separator = 0; separator < SEPARATORS; separator++) {
        size_t rows = 0;
        for (size_t i = 0; i < lines->count; i += 1 + lines->count / LINES_TO_SAMPLE) {
            TableLine cut;
            table_line_split(lines->at[i].text, separator, &cut);
            rows += !is_comment(lines->at[i]) && table_line_is_row(&cut, separator);
        }
        if (rows > most) {
            most = rows;
            best = separator;
        }
    }
    return best;
}

static bool refuse_line(Line line, const char *cause, Error *error)
{
    char start[48];
    text_copy(start, sizeof start, line.text);
    return error_set(error, "line %zu: \"%s%s\" %s", line.number, start,
                     strlen(start) < strlen(line.text) ? "..." : "", cause);
}

static bool refuse_as_row(Line line, Error *error)
{
    return refuse_line(line, "is not a row of numbers; correct it, or put # before it", error);
}

/* So that a slip in the first rows does not pass for a title. */
static bool is_broken_row(Line line, Separator separator, size_t columns)
{
    TableLine cut;
    table_line_split(line.text, separator, &cut);
    if (is_comment(line) || cut.numbers == 0) {
        return false;
    }
    size_t like_numbers = 0;
    for (size_t i = 0; i < cut.count; i++) {
        like_numbers += strpbrk(cut.cells[i], DIGITS) || starts_with_placeholder(cut.cells[i]);
    }
    return cut.numbers == cut.count ||
           (cut.count == columns && (like_numbers == columns || separator != BY_BLANKS));
}

/* Puts the line's cells before the columns' names, if it has one for each. A comment may have a
 * separator of its own. */
static bool add_names(Line line, Separator separator, NumberTable *table)
{
    TableLine cut;
    table_line_split(skip_comment_marks(line.text), separator, &cut);
    bool fits =
        cut.count == table->columns || (separator != BY_BLANKS && cut.count > table->columns);
    for (Separator other = 0; !fits && other < SEPARATORS; other++) {
        table_line_split(skip_comment_marks(line.text), other, &cut);
        fits = cut.count == table->columns;
    }
    for (size_t column = 0; fits && column < table->columns; column++) {
        char *name = table->names[column];
        g_autofree char *joined = g_strconcat(cut.cells[column], *name ? " " : "", name, NULL);
        g_autofree char *lower = g_ascii_strdown(joined, -1);
        text_copy(name, COLUMN_NAME_SIZE, lower);
    }
    return fits;
}

/* A row of units below the names: "Hz, dB". */
static bool has_only_units(const NumberTable *table)
{
    return number_table_find(table, (const char *const[]){"freq", "level", "phase", NULL}) < 0;
}

static bool read_header(const Lines *lines, size_t first, Separator separator, NumberTable *table,
                        Error *error)
{
    const Line line = lines->at[first - 1], first_row = lines->at[first];
    if (is_broken_row(line, separator, table->columns)) {
        return refuse_as_row(line, error);
    }
    TableLine cut;
    table_line_split(line.text, separator, &cut);
    if (separator == BY_COMMA && cut.count >= 2 && cut.count < table->columns &&
        !is_comment(line) && !strchr(first_row.text, '.')) {
        return refuse_line(first_row,
                           "has more cells than the header above it; if its commas are decimal "
                           "marks, put semicolons between the cells",
                           error);
    }
    if (add_names(line, separator, table)) {
        table->header_line = line.number;
    }
    if (table->header_line > 0 && first > 1 && !is_comment(lines->at[first - 2]) &&
        has_only_units(table)) {
        table_line_split(lines->at[first - 2].text, separator, &cut);
        if (separator != BY_BLANKS && cut.count == table->columns) {
            add_names(lines->at[first - 2], separator, table);
        }
    }
    return true;
}

static void note_marks(const TableLine *cut, Line line, Marks *marks)
{
    for (size_t i = 0; i < cut->count; i++) {
        const char *cell = cut->cells[i], *mark = strpbrk(cell, ".,");
        if (isnan(cut->values[i]) || (!mark && i > 0)) {
            continue;
        }
        if (!mark) {
            marks->largest_unmarked = fmax(marks->largest_unmarked, cut->values[i]);
            continue;
        }
        MarkUse *use = *mark == '.' ? &marks->point : &marks->comma;
        const bool could_group = *cell >= '1' && *cell <= '9' && mark - cell <= 3 &&
                                 strspn(mark + 1, DIGITS) == 3 && !strpbrk(mark, "eEkK");
        if (!could_group) {
            use->is_decimal = true;
        } else if (i == 0 && !use->first_doubt.text) {
            use->first_doubt = line;
        }
    }
}

/* "1,000" below "500" is more likely a thousand than one, but it would be a guess. */
static bool check_mark(MarkUse use, MarkUse other, double largest_unmarked, Error *error)
{
    const bool follows_hundreds = largest_unmarked > 0 && largest_unmarked < 1000;
    if (use.first_doubt.text && !use.is_decimal && (other.is_decimal || follows_hundreds)) {
        return refuse_line(use.first_doubt,
                           "is ambiguous: write thousands without a separator, and decimals with "
                           "more or fewer than three places",
                           error);
    }
    return true;
}

static bool read_rows(const Lines *lines, size_t first, Separator separator, NumberTable *table,
                      Error *error)
{
    table->values = ALLOCATE(double, (table->columns * (lines->count - first)));
    table->lines = ALLOCATE(size_t, lines->count - first);
    Marks marks = {0};
    size_t numbers = 0;
    for (size_t i = first; i < lines->count; i++) {
        const Line line = lines->at[i];
        if (is_comment(line)) {
            continue;
        }
        TableLine cut;
        table_line_split(line.text, separator, &cut);
        if (!table_line_is_row(&cut, separator)) {
            return refuse_as_row(line, error);
        }
        numbers = i == first ? cut.numbers : numbers;
        if (cut.numbers != numbers && cut.count != table->columns) {
            char cause[96];
            g_snprintf(cause, sizeof cause, "has %zu numbers, but line %zu has %zu", cut.numbers,
                       table->lines[0], numbers);
            return refuse_line(line, cause, error);
        }
        note_marks(&cut, line, &marks);
        memcpy(table->values + table->rows * table->columns, cut.values,
               table->columns * sizeof(double));
        table->lines[table->rows++] = line.number;
    }
    table->commas_are_in_doubt = separator == BY_COMMA && !marks.point.is_decimal &&
                                 !marks.point.first_doubt.text && !marks.comma.is_decimal;
    /* Between bare commas, a point is always a decimal point. */
    marks.point.is_decimal |= separator == BY_COMMA && !marks.comma.is_decimal;
    return check_mark(marks.point, marks.comma, marks.largest_unmarked, error) &&
           check_mark(marks.comma, marks.point, marks.largest_unmarked, error);
}

static bool read_table(const Lines *lines, NumberTable *table, Error *error)
{
    const Separator separator = choose_separator(lines);
    for (size_t first = 0; first < lines->count; first++) {
        TableLine cut;
        table_line_split(lines->at[first].text, separator, &cut);
        if (is_comment(lines->at[first]) || !table_line_is_row(&cut, separator)) {
            continue;
        }
        table->columns = cut.count;
        return (first == 0 || read_header(lines, first, separator, table, error)) &&
               read_rows(lines, first, separator, table, error);
    }
    if (lines->count == 0) {
        return error_set(error, "it is empty");
    }
    return refuse_line(lines->at[lines->count - 1],
                       "is not a row of two or more numbers, and nor is any other line", error);
}

bool number_table_parse(const uint8_t *bytes, size_t size, NumberTable *table, Error *error)
{
    *table = (NumberTable){0};
    char *text = text_decode(bytes, size, error);
    Lines lines = {0};
    const bool read = text && split_lines(text, &lines, error) && read_table(&lines, table, error);
    free(lines.at);
    free(text);
    if (!read) {
        number_table_free(table);
    }
    return read;
}

void number_table_free(NumberTable *table)
{
    free(table->values);
    free(table->lines);
    *table = (NumberTable){0};
}

int number_table_find(const NumberTable *table, const char *const *parts)
{
    for (size_t column = 0; column < table->columns; column++) {
        for (const char *const *part = parts; *part; part++) {
            if (strstr(table->names[column], *part)) {
                return (int)column;
            }
        }
    }
    return -1;
}
