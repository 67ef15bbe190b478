#include "app/formats/tables/table_header.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "app/formats/common/text_file.h"
#include "app/formats/tables/column_name.h"
#include "engine/base/text.h"
#include "engine/base/units.h"

enum {
    LINES_TO_SAMPLE = 200,
    LONGEST_PREAMBLE = 400,
    HEADER_REACH = 4 /* Lines from a header to its first row. */
};

bool line_refuse_as_row(Line line, Error *error)
{
    return line_refuse(line, "is not a row of numbers; correct it, or put # before it", error);
}

/* The column that the cells name as the frequency's, or -1. */
static int find_key(const TableLine *names)
{
    int key = -1, best = 0;
    for (size_t i = 0; i < names->count; i++) {
        g_autofree char *name = name_fold(names->cells[i].text);
        const int says = isnan(names->cells[i].value) ? name_says_frequency(name) : 0;
        key = says > best ? (int)i : key;
        best = MAX(best, says);
    }
    return names->count >= 2 ? key : -1;
}

/* "#" is also a name for the column that counts the rows. */
static void split_names(const char *text, Separator separator, TableLine *names)
{
    const bool counts_rows = *text == '#' && text[1] && strchr(",;", text[1]);
    table_line_split(counts_rows ? text : skip_comment_marks(text), separator, names);
}

/* The one that makes rows of the most lines, and then finds the most numbers under a header. */
static Separator choose_separator(const Lines *lines)
{
    Separator best = BY_COMMA;
    size_t most = 0;
    for (Separator separator = 0; separator < SEPARATORS; separator++) {
        size_t score = 0;
        bool has_header = false;
        const size_t stride = 1 + lines->count / LINES_TO_SAMPLE;
        for (size_t i = 0; i < lines->count; i += i < LINES_TO_SAMPLE / 4 ? 1 : stride) {
            TableLine cut;
            split_names(lines->at[i].text, separator, &cut);
            if (has_header && cut.numbers >= 2) {
                score += separator == BY_BLANKS && !table_line_is_row(&cut, separator) ? 1 : 2;
            } else if (!line_is_comment(lines->at[i]) && table_line_is_row(&cut, separator)) {
                score += 2;
            }
            has_header |= cut.numbers == 0 && find_key(&cut) >= 0;
        }
        if (score > most) {
            most = score;
            best = separator;
        }
    }
    return best;
}

static void remove_cell(TableLine *line, size_t index)
{
    memmove(&line->cells[index], &line->cells[index + 1],
            (MAX_TABLE_COLUMNS - 1 - index) * sizeof(Cell));
    line->cells[MAX_TABLE_COLUMNS - 1] = (Cell){.value = (double)NAN};
    line->count--;
}

static void insert_cell(TableLine *line, size_t index, Cell cell)
{
    memmove(&line->cells[index + 1], &line->cells[index],
            (MAX_TABLE_COLUMNS - 1 - index) * sizeof(Cell));
    line->cells[index] = cell;
    line->count = min_size(line->count + 1, MAX_TABLE_COLUMNS);
}

static void join_to_previous(TableLine *line, size_t index)
{
    g_strlcat(line->cells[index - 1].text, " ", COLUMN_NAME_SIZE);
    g_strlcat(line->cells[index - 1].text, line->cells[index].text, COLUMN_NAME_SIZE);
    remove_cell(line, index);
}

/* "#2" and "*air" are names where a name is due, but "#air" is a row put aside. */
static bool may_be_name(const char *text)
{
    return *text == '#' ? g_ascii_isdigit(text[1]) : strchr("*!'`", *text) && text[1] != ' ';
}

bool table_form_split(const TableForm *form, Line line, TableLine *cut)
{
    table_line_split(line.text, form->separator, cut);
    if (!form->has_key) {
        return !line_is_comment(line) && table_line_is_row(cut, form->separator);
    }
    if (form->separator == BY_TAB && cut->count + line.leading_tabs <= form->widest) {
        for (size_t i = 0; i < line.leading_tabs; i++) {
            insert_cell(cut, 0, (Cell){.value = (double)NAN});
        }
    }
    /* The words of a name that holds the separator. */
    for (size_t i = 1; i <= form->key && cut->count > form->widest;) {
        if (isnan(cut->cells[i - 1].value) && isnan(cut->cells[i].value)) {
            join_to_previous(cut, i);
        } else {
            i++;
        }
    }
    return cut->numbers >= 2 && !isnan(cut->cells[form->key].value) &&
           (!line_is_comment(line) ||
            (form->key > 0 && may_be_name(line.text) && cut->count == form->widest));
}

/* Between single blanks, a unit or a word such as "ratio" belongs to the name before it. */
static void join_words(TableLine *names, size_t wanted)
{
    for (size_t i = 1; i < names->count && names->count > wanted;) {
        g_autofree char *before = name_fold(names->cells[i - 1].text);
        g_autofree char *word = name_fold(names->cells[i].text);
        const bool is_unit = is_cell_unit(word) || name_says_degrees(word) ||
                             name_says_radians(word) ||
                             word_find(word, WORDS("in", "/", "ratio", "factor", "part", "time",
                                                   "rate", "linear", "volts", "no.", "no")) >= 0;
        if (is_unit || word_find(before, WORDS("linear", "natural", "damped", "modal")) >= 0) {
            join_to_previous(names, i);
        } else {
            i++;
        }
    }
}

static size_t count_written_cells(const TableLine *row)
{
    size_t count = 0;
    for (size_t i = 0; i < row->count; i++) {
        count += !row->cells[i].is_second_part;
    }
    return count;
}

/* Cuts `text` into a name for each cell of `row`. A header may have a separator of its own. */
static bool fit_names(const char *text, Separator separator, const TableLine *row, TableLine *names)
{
    const size_t wanted = count_written_cells(row);
    split_names(text, separator, names);
    bool fits = names->count == wanted || (separator != BY_BLANKS && names->count > wanted);
    for (Separator other = 0; !fits && other < SEPARATORS; other++) {
        split_names(text, other, names);
        fits = names->count == wanted;
    }
    if (!fits) {
        split_names(text, BY_BLANKS, names);
        join_words(names, wanted);
        fits = names->count == wanted;
    }
    if (!fits && *text == '#') {
        table_line_split(text + 1, separator, names);
        insert_cell(names, 0, (Cell){"index", (double)NAN, NULL, false});
        fits = names->count == wanted && (row->cells[0].value == 0 || row->cells[0].value == 1);
    }
    for (size_t i = 1; fits && names->count < row->count && i < row->count; i++) {
        if (row->cells[i].is_second_part) {
            insert_cell(names, i, names->cells[i - 1]);
        }
    }
    return fits;
}

static bool counts_from_start(const Cell *first, const Cell *second)
{
    return (first->value == 0 || first->value == 1) && second->value == first->value + 1;
}

/* A header that is short of names: R and pandas leave out that of the column that counts the rows,
 * a remark needs none, and a name may hold the separator. */
static bool fit_fewer_names(const Lines *lines, size_t header, const TableForm *form,
                            TableLine *names)
{
    TableLine row, next;
    split_names(lines->at[header].text, form->separator, names);
    const int key = find_key(names);
    if (key < 0) {
        return false;
    }
    table_line_split(lines->at[form->first].text, form->separator, &row);
    table_line_split(lines->at[min_size(form->first + 1, lines->count - 1)].text, form->separator,
                     &next);
    if (names->count + 1 == row.count &&
        (counts_from_start(row.cells, next.cells) || lines->at[header].leading_tabs == 1 ||
         (key == 0 && isnan(row.cells[0].value)))) {
        insert_cell(names, 0, (Cell){"index", (double)NAN, NULL, false});
        return true;
    }
    return names->count < row.count && row.numbers <= names->count;
}

static bool is_row_under(Line line, Separator separator, const TableLine *names)
{
    TableLine cut;
    const TableForm form = {separator, 0, (size_t)find_key(names), true, names->count};
    return table_form_split(&form, line, &cut);
}

/* Settings above the table can look like rows with labels, so a header goes before those. */
static size_t find_first_row(const Lines *lines, Separator separator)
{
    size_t labelled = lines->count, header = 0;
    TableLine cut, names = {0};
    for (size_t i = 0; i < lines->count && (i < LONGEST_PREAMBLE || labelled == lines->count);
         i++) {
        const Line line = lines->at[i];
        if (names.count > 0 && i - header <= HEADER_REACH &&
            is_row_under(line, separator, &names)) {
            return i;
        }
        split_names(line.text, separator, &cut);
        const bool is_row = !line_is_comment(line) && table_line_is_row(&cut, separator);
        if (is_row && !isnan(cut.cells[0].value)) {
            return labelled < i && header < labelled && names.count > 0 ? labelled
                   : names.count > 0                                    ? i
                                                                        : min_size(labelled, i);
        }
        if (find_key(&cut) >= 0 && (cut.numbers == 0 || find_key(&cut) == 0)) {
            names = cut;
            header = i;
        } else if (is_row) {
            labelled = min_size(labelled, i);
        }
    }
    return labelled;
}

/* So that a slip in the first rows does not pass for a title. */
static bool is_broken_row(Line line, Separator separator, size_t columns)
{
    TableLine cut;
    table_line_split(line.text, separator, &cut);
    if (line_is_comment(line) || cut.numbers == 0) {
        return false;
    }
    size_t like_numbers = 0;
    for (size_t i = 0; i < cut.count; i++) {
        const char *text = cut.cells[i].text;
        like_numbers += strpbrk(text, DIGITS) || starts_with_placeholder(text);
    }
    return find_key(&cut) != 0 &&
           (cut.numbers == cut.count ||
            (cut.count == columns && (like_numbers == columns || separator != BY_BLANKS)));
}

static void add_names(const TableLine *names, NumberTable *table)
{
    for (size_t column = 0; column < names->count; column++) {
        char *name = table->names[column];
        g_autofree char *folded = name_fold(names->cells[column].text);
        g_autofree char *joined = g_strconcat(folded, *name ? " " : "", name, NULL);
        text_copy(name, COLUMN_NAME_SIZE, g_strstrip(joined));
    }
}

static bool is_units_row(const TableLine *names)
{
    bool is_units = true;
    for (size_t i = 0; i < names->count; i++) {
        g_autofree char *name = name_fold(names->cells[i].text);
        is_units &= name_says_frequency(name) < 2 && !name_has(name, WORDS("*level*", "*phase*"));
    }
    return is_units;
}

static void take_header(const TableLine *names, Line line, TableForm *form, NumberTable *table)
{
    add_names(names, table);
    table->header_line = line.number;
    if (find_key(names) >= 0) {
        *form =
            (TableForm){form->separator, form->first, (size_t)find_key(names), true, names->count};
    }
}

/* The nearest line above the rows that names a frequency, with a row of units below it or one of
 * names above. Else the line just above, if it has a name for each column. */
static bool read_names(const Lines *lines, const TableLine *row, TableForm *form,
                       NumberTable *table, Error *error)
{
    const Separator separator = form->separator;
    const size_t above = form->first - 1;
    TableLine names, more;
    for (size_t at = above + 1; at-- > 0 && form->first - at <= HEADER_REACH;) {
        const Line line = lines->at[at];
        if (is_broken_row(line, separator, row->count) && at == above) {
            return line_refuse_as_row(line, error);
        }
        if (!(fit_names(line.text, separator, row, &names) && find_key(&names) >= 0) &&
            !fit_fewer_names(lines, at, form, &names)) {
            continue;
        }
        for (size_t between = at + 1; between < above; between++) {
            if (is_broken_row(lines->at[between], separator, row->count)) {
                return line_refuse_as_row(lines->at[between], error);
            }
        }
        if (at < above && fit_names(lines->at[at + 1].text, separator, row, &more) &&
            more.numbers == 0 && !line_is_comment(lines->at[at + 1])) {
            add_names(&more, table);
        }
        take_header(&names, line, form, table);
        if (at > 0 && line_is_comment(lines->at[at - 1]) == line_is_comment(line) &&
            is_units_row(&names) && fit_names(lines->at[at - 1].text, separator, row, &more) &&
            (find_key(&more) >= 0 || (separator != BY_BLANKS && !line_is_comment(line))) &&
            more.count == names.count) {
            take_header(&more, line, form, table);
        }
        return true;
    }
    if (fit_names(lines->at[above].text, separator, row, &names)) {
        take_header(&names, lines->at[above], form, table);
    } else {
        g_autofree char *title = name_fold(lines->at[above].text);
        text_copy(table->title, sizeof table->title, title);
    }
    return true;
}

static bool check_commas(const Lines *lines, const TableLine *row, const TableForm *form,
                         const NumberTable *table, Error *error)
{
    const Line above = lines->at[form->first - 1], first_row = lines->at[form->first];
    TableLine names;
    table_line_split(above.text, form->separator, &names);
    return form->separator != BY_COMMA || names.count < 2 || names.count >= row->count ||
           table->header_line > 0 || line_is_comment(above) || strchr(first_row.text, '.') ||
           line_refuse(first_row,
                       "has more cells than the header above it; if its commas are decimal "
                       "marks, put semicolons between the cells",
                       error);
}

static bool take_given_names(const char *columns, const Lines *lines, TableForm *form,
                             NumberTable *table, Error *error)
{
    TableLine names, row;
    table_line_split(columns, BY_COMMA, &names);
    table_form_split(form, lines->at[form->first], &row);
    if (find_key(&names) < 0 || names.count > row.count) {
        return error_set(error,
                         "--columns must name the frequency and up to %zu columns in all, in "
                         "their order, with \"-\" for one to leave out",
                         row.count);
    }
    memset(table->names, 0, sizeof table->names);
    add_names(&names, table);
    for (size_t column = names.count; column < MAX_TABLE_COLUMNS; column++) {
        strcpy(table->names[column], "-");
    }
    *form = (TableForm){form->separator, form->first, (size_t)find_key(&names), true, row.count};
    return true;
}

bool table_header_read(const Lines *lines, const char *columns, TableForm *form, NumberTable *table,
                       Error *error)
{
    if (lines->count == 0) {
        return error_set(error, "it is empty");
    }
    *form = (TableForm){.separator = choose_separator(lines)};
    form->first = find_first_row(lines, form->separator);
    if (form->first == lines->count) {
        return line_refuse(lines->at[lines->count - 1],
                           "is not a row of two or more numbers, and nor is any other line", error);
    }
    TableLine row;
    table_line_split(lines->at[form->first].text, form->separator, &row);
    if ((form->first > 0 && (!read_names(lines, &row, form, table, error) ||
                             !check_commas(lines, &row, form, table, error))) ||
        (columns && !take_given_names(columns, lines, form, table, error))) {
        return false;
    }
    table_form_split(form, lines->at[form->first], &row);
    table->columns = max_size(row.count, form->widest);
    return true;
}
