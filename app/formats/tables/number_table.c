#include "app/formats/tables/number_table.h"

#include <glib.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/formats/common/text_file.h"
#include "app/formats/tables/column_name.h"
#include "app/formats/tables/curve_list.h"
#include "app/formats/tables/table_header.h"
#include "engine/base/memory.h"
#include "engine/base/text.h"

/* What the numbers show of one mark, the point or the comma. */
typedef struct {
    bool is_decimal;  /* Somewhere it cannot be separating thousands. */
    Line first_doubt; /* Where the key column first has it before exactly three digits. */
} MarkUse;

typedef struct {
    MarkUse point, comma;
    double largest_unmarked; /* In the key column. */
} Marks;

/* Lines of one kind that are not read. */
typedef struct {
    Line first;
    size_t count;
} LeftOut;

typedef struct {
    const Lines *lines;
    TableForm form;
    NumberTable *table;
    Marks marks;
    size_t numbers; /* In the first row. */
    double sums[MAX_TABLE_COLUMNS];
    const char *units[MAX_TABLE_COLUMNS];
    LeftOut comments, summaries, footer;
} Rows;

static void note_marks(const TableLine *cut, size_t key, Line line, Marks *marks)
{
    for (size_t i = 0; i < cut->count; i++) {
        const char *cell = cut->cells[i].text, *mark = strpbrk(cell, ".,");
        if (isnan(cut->cells[i].value) || (!mark && i != key)) {
            continue;
        }
        if (!mark) {
            marks->largest_unmarked = fmax(marks->largest_unmarked, cut->cells[i].value);
            continue;
        }
        MarkUse *use = *mark == '.' ? &marks->point : &marks->comma;
        const bool could_group = *cell >= '1' && *cell <= '9' && mark - cell <= 3 &&
                                 strspn(mark + 1, DIGITS) == 3 && !strpbrk(mark, "eEkK");
        if (!could_group) {
            use->is_decimal = true;
        } else if (i == key && !use->first_doubt.text) {
            use->first_doubt = line;
        }
    }
}

/* "1,000" below "500" is more likely a thousand than one, but it would be a guess. */
static bool check_mark(MarkUse use, MarkUse other, double largest_unmarked, Error *error)
{
    const bool follows_hundreds = largest_unmarked > 0 && largest_unmarked < 1000;
    if (use.first_doubt.text && !use.is_decimal && (other.is_decimal || follows_hundreds)) {
        return line_refuse(use.first_doubt,
                           "is ambiguous: write thousands without a separator, and decimals with "
                           "more or fewer than three places",
                           error);
    }
    return true;
}

static void leave_out(LeftOut *kind, Line line)
{
    kind->first = kind->count++ == 0 ? line : kind->first;
}

static void tell_left_out(LeftOut kind, const char *what, TableReading *reading)
{
    char start[48], more[48] = "";
    if (kind.count > 1) {
        g_snprintf(more, sizeof more, " and %zu more", kind.count - 1);
    }
    if (kind.count > 0) {
        text_copy(start, sizeof start, kind.first.text);
        notices_add(&reading->warnings, "left out line %zu (\"%s\")%s as %s", kind.first.number,
                    g_strdelimit(start, "\t", ' '), more, what);
    }
}

/* A spreadsheet's totals, known by their label or by their arithmetic. */
static bool is_summary(const Rows *rows, const TableLine *cut)
{
    static const char *const LABELS[] = {
        "total", "totals",  "grand total", "subtotal", "sum",
        "summe", "gesamt",  "somme",       "average",  "avg",
        "mean",  "median",  "mittelwert",  "moyenne",  "std",
        "stdev", "std dev", "sd",          "count",    "standard deviation",
        NULL};
    const NumberTable *table = rows->table;
    const size_t key = rows->form.key;
    bool is_named = false, is_extreme = false, is_labelled = false, adds_up = table->rows >= 2;
    for (size_t i = 0; i < table->columns && table->rows > 0; i++) {
        const Cell *cell = &cut->cells[i];
        if (!isnan(cell->value)) {
            adds_up &= fabs(cell->value - rows->sums[i]) <= 1e-3 * fabs(rows->sums[i]);
        } else if (i < key || rows->numbers < table->columns || i == 0) {
            g_autofree char *label = g_strndup(cell->text, strcspn(cell->text, ":."));
            is_named |= word_find(label, LABELS) >= 0;
            is_extreme |= word_find(label, WORDS("min", "max", "minimum", "maximum")) >= 0;
            is_labelled = true;
        }
    }
    bool is_repeat = false;
    for (size_t row = 0; is_extreme && !is_repeat && row < MIN(table->rows, 5000); row++) {
        is_repeat = number_table_at(table, row, key) == cut->cells[key].value;
    }
    /* Three harmonics add up as well. */
    return is_named || is_repeat ||
           (adds_up && is_labelled && (table->rows > 2 || (key > 0 && !cut->cells[0].text[0])));
}

/* As at the top of each page that a program prints. */
static bool repeats_heading(const Rows *rows, Line line)
{
    const size_t first = rows->form.first;
    for (size_t i = first - MIN(first, 8); i < first; i++) {
        if (strcmp(rows->lines->at[i].text, line.text) == 0) {
            return true;
        }
    }
    return false;
}

/* A slip in the last row must not pass for a footer. */
static bool may_start_footer(const Rows *rows, size_t index, const TableLine *cut)
{
    const Line *line = &rows->lines->at[index];
    const Cell *key = &cut->cells[rows->form.key];
    const bool is_apart = line->number > line[-1].number + 1;
    const bool is_full = cut->count >= rows->table->columns;
    if (!isnan(key->value)) {
        return rows->form.key > 0 && is_apart && !is_full;
    }
    const bool is_like_number =
        !key->text[0] || strchr("+-." DIGITS, key->text[0]) || starts_with_placeholder(key->text);
    /* A full row under a header of names and figures has lost its frequency. */
    if (rows->form.key > 0 && is_full && cut->numbers > 0 && cut->numbers + 1 >= rows->numbers &&
        rows->table->columns > 2) {
        return false;
    }
    return !is_like_number || (cut->numbers == 0 && (!key->text[0] || !is_full)) ||
           (is_apart && !is_full);
}

static bool add_row(Rows *rows, Line line, const TableLine *cut, Error *error)
{
    NumberTable *table = rows->table;
    rows->numbers = table->rows == 0 ? cut->numbers : rows->numbers;
    if (cut->numbers != rows->numbers && cut->count != table->columns &&
        !(rows->form.has_key && cut->count + 1 == table->columns &&
          name_is_aside(table->names[cut->count]))) {
        char cause[96];
        g_snprintf(cause, sizeof cause, "has %zu numbers, but line %zu has %zu", cut->numbers,
                   table->lines[0], rows->numbers);
        return line_refuse(line, cause, error);
    }
    note_marks(cut, rows->form.key, line, &rows->marks);
    for (size_t i = 0; i < table->columns; i++) {
        const Cell *cell = &cut->cells[i];
        table->values[table->rows * table->columns + i] = cell->value;
        table->has_units[table->rows * table->columns + i] =
            cell->unit && *cell->unit && !strstr("real imaginary", cell->unit);
        rows->sums[i] += cell->value;
        rows->units[i] = cell->unit && *cell->unit ? cell->unit : rows->units[i];
    }
    table->lines[table->rows++] = line.number;
    return true;
}

static bool read_line(Rows *rows, size_t index, Error *error)
{
    const Line line = rows->lines->at[index];
    TableLine cut;
    bool is_row = table_form_split(&rows->form, line, &cut);
    if (!is_row && line_is_comment(line)) {
        if (table_form_split(&rows->form, (Line){skip_comment_marks(line.text), 0, 0}, &cut)) {
            leave_out(&rows->comments, line);
        }
        return true;
    }
    if (cut.numbers > 0 && cut.numbers < rows->table->columns && is_summary(rows, &cut)) {
        leave_out(&rows->summaries, line);
        return true;
    }
    /* Without a header, a label is out of place where the other rows have a number. */
    is_row &= rows->table->rows == 0 || rows->form.has_key || !isnan(cut.cells[0].value) ||
              isnan(rows->table->values[0]);
    if (is_row) {
        return rows->footer.count == 0 ? add_row(rows, line, &cut, error)
                                       : line_refuse_as_row(rows->footer.first, error);
    }
    if (repeats_heading(rows, line)) {
        return true;
    }
    if (rows->table->rows == 0 ||
        (rows->footer.count == 0 && !may_start_footer(rows, index, &cut))) {
        return line_refuse_as_row(line, error);
    }
    leave_out(&rows->footer, line);
    return true;
}

/* A line above the first row. */
static bool pass_over(Rows *rows, Line line, Error *error)
{
    TableLine cut;
    if (line.number <= rows->table->header_line) {
        return true;
    }
    if (table_form_split(&rows->form, (Line){skip_comment_marks(line.text), 0, 0}, &cut)) {
        leave_out(&rows->comments, line);
    }
    return line_is_comment(line) || !rows->form.has_key || rows->table->header_line == 0 ||
           isnan(cut.cells[rows->form.key].value) || line_refuse_as_row(line, error);
}

static void add_units_to_names(const Rows *rows)
{
    for (size_t i = 0; i < rows->table->columns; i++) {
        char *name = rows->table->names[i];
        if (rows->units[i] && strcmp(name, "-") != 0 && !name_has(name, WORDS(rows->units[i]))) {
            g_autofree char *joined = g_strconcat(name, *name ? " " : "", rows->units[i], NULL);
            text_copy(name, COLUMN_NAME_SIZE, joined);
        }
    }
}

static bool read_rows(Rows *rows, TableReading *reading, Error *error)
{
    NumberTable *table = rows->table;
    const Lines *lines = rows->lines;
    const size_t most = lines->count - rows->form.first;
    table->values = ALLOCATE(double, (table->columns * most));
    table->has_units = ALLOCATE(bool, (table->columns * most));
    table->lines = ALLOCATE(size_t, most);
    for (size_t i = 0; i < lines->count; i++) {
        if (i >= rows->form.first ? !read_line(rows, i, error)
                                  : !pass_over(rows, lines->at[i], error)) {
            return false;
        }
    }
    if (table->rows == 0) {
        return line_refuse_as_row(lines->at[rows->form.first], error);
    }
    add_units_to_names(rows);
    tell_left_out(rows->comments, "a comment", reading);
    tell_left_out(rows->summaries, "a summary of the rows", reading);
    tell_left_out(rows->footer, "a footer", reading);
    Marks marks = rows->marks;
    const bool by_comma = rows->form.separator == BY_COMMA;
    table->commas_are_in_doubt = by_comma && !marks.point.is_decimal &&
                                 !marks.point.first_doubt.text && !marks.comma.is_decimal;
    /* Between bare commas, a point is always a decimal point. */
    marks.point.is_decimal |= by_comma && !marks.comma.is_decimal;
    return check_mark(marks.point, marks.comma, marks.largest_unmarked, error) &&
           check_mark(marks.comma, marks.point, marks.largest_unmarked, error);
}

bool number_table_parse(const uint8_t *bytes, size_t size, TableReading *reading,
                        NumberTable *table, Error *error)
{
    *table = (NumberTable){0};
    char *text = text_decode(bytes, size, error);
    Lines lines = {0};
    Rows rows = {.lines = &lines, .table = table};
    const bool read = text && curve_list_unfold(&text, reading, error) &&
                      lines_split(text, &lines, error) &&
                      table_header_read(&lines, reading->columns, &rows.form, table, error) &&
                      read_rows(&rows, reading, error);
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
    free(table->has_units);
    free(table->lines);
    *table = (NumberTable){0};
}
