#include "app/formats/tables/table_line.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "engine/base/text.h"

static const char *const THOUSANDS[] = {"k", "kHz", NULL};
static const char *const UNITS[] = {"Hz", "dB", "dBFS", "deg", "\u00b0", NULL};
static const char *const MINUS_INFINITY[] = {"-inf", "-infinity", "-\u221e", "-1.#INF", NULL};

/* What a program or a spreadsheet writes where it has no number. Some start like a comment. */
static const char *const PLACEHOLDERS[] = {"nan",     "inf",     "n/a",   "na",    "null",   "#n/a",
                                           "#div/0!", "#value!", "#num!", "#ref!", "#name?", NULL};

bool starts_with_placeholder(const char *text)
{
    char word[12] = "";
    memcpy(word, text, MIN(strcspn(text, ",; \t"), sizeof word - 1));
    return word_find(word, PLACEHOLDERS) >= 0;
}

const char *skip_comment_marks(const char *text)
{
    const bool is_comment = (*text && strchr("#*%!'`", *text) && !starts_with_placeholder(text)) ||
                            g_str_has_prefix(text, "//") ||
                            (*text == ';' && !strchr(text + strspn(text, ";"), ';') &&
                             !number_parse(text + 1, &(double){0}));
    return is_comment ? text + strspn(text, "#*%!'`/; \t") : text;
}

/* Takes out what can only be separating thousands: a no-break space, or the first of two marks. */
static void ungroup(char *cell)
{
    char *first = cell + (*cell == '-');
    char *mark = first + strspn(first, DIGITS);
    const size_t width = g_str_has_prefix(mark, "\u00a0")   ? 2
                         : g_str_has_prefix(mark, "\u202f") ? 3
                                                            : *mark == ',' || *mark == '.';
    if (mark == first || mark - first > 3 || width == 0 || strspn(mark + width, DIGITS) != 3) {
        return;
    }
    if (width > 1 || mark[4] == (*mark == ',' ? '.' : ',')) {
        memmove(mark, mark + width, strlen(mark + width) + 1);
    }
}

static double value_of(const char *cell)
{
    double value = 0;
    const char *unit = number_scan(cell, &value);
    if (unit) {
        unit += strspn(unit, " ");
        /* In "100, 3" the comma ends the cell; it is no decimal mark. */
        if (!*unit && !g_str_has_suffix(cell, ",")) {
            return value;
        }
        if (word_find(unit, UNITS) >= 0) {
            return value;
        }
        if (word_find(unit, THOUSANDS) >= 0 && isfinite(1000 * value)) {
            return 1000 * value;
        }
    }
    return word_find(cell, MINUS_INFINITY) >= 0 ? -HUGE_VAL : (double)NAN;
}

/* Between blanks, "(Hz)" and "dB" belong to the word or the number before them. */
static bool continues_cell(const char *cell, const char *next)
{
    char word[8] = "";
    const size_t length = strcspn(next, " \t");
    if (length < sizeof word) {
        memcpy(word, next, length);
    }
    const bool is_unit = word_find(word, UNITS) >= 0 || word_find(word, THOUSANDS) >= 0;
    return *next == '(' || *next == '[' || (is_unit && !g_ascii_isalpha(*cell));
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
    default:
        return *at == ',';
    }
}

/* Copies the cell at `text`, and returns what follows its separator. */
static const char *take_cell(const char *text, Separator separator, char cell[COLUMN_NAME_SIZE])
{
    text += strspn(text, separator == BY_TAB ? " " : " \t");
    size_t length = 0;
    bool quoted = false;
    const char *at = text;
    for (; *at && (quoted || !ends_cell(text, at, separator)); at++) {
        if (!quoted && *at == '#' && at > text && g_ascii_isspace(at[-1])) {
            at += strlen(at) - 1; /* A remark at the end of the line. */
        } else if (*at == '"') {
            quoted = !quoted;
        } else if (length + 1 < COLUMN_NAME_SIZE) {
            cell[length++] = *at;
        }
    }
    cell[length] = '\0';
    g_strstrip(cell);
    return *at ? at + 1 : at;
}

void table_line_split(const char *text, Separator separator, TableLine *line)
{
    line->count = line->numbers = 0;
    for (size_t i = 0; i < MAX_TABLE_COLUMNS; i++) {
        line->cells[i][0] = '\0';
        line->values[i] = (double)NAN;
        if (!*text || (line->numbers > 0 && text[strspn(text, " \t")] == '#')) {
            continue;
        }
        text = take_cell(text, separator, line->cells[i]);
        if (line->cells[i][0]) {
            ungroup(line->cells[i]);
            line->values[i] = value_of(line->cells[i]);
            line->numbers += isnan(line->values[i]) ? 0 : 1;
            line->count = i + 1;
        }
    }
}

bool table_line_is_row(const TableLine *line, Separator separator)
{
    /* A row may start with a label, unless it could as well be a sentence. */
    const bool is_labelled = separator != BY_BLANKS && !g_ascii_isdigit(line->cells[0][0]);
    const bool starts_well = !isnan(line->values[0]) || is_labelled;
    return line->numbers >= 2 && starts_well &&
           (!isnan(line->values[1]) || !line->cells[1][0] || g_ascii_isalpha(line->cells[1][0])) &&
           (separator != BY_BLANKS || !isnan(line->values[1]));
}
