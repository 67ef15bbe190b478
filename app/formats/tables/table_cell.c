#include "app/formats/tables/table_cell.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "engine/base/text.h"

typedef struct {
    const char *written, *unit;
    double scale;
} Unit;

static const Unit UNITS[] = {
    {"Hz", "hz", 1},      {"kHz", "hz", 1e3},    {"k", "", 1e3},      {"meg", "", 1e6},
    {"dB", "db", 1},      {"dBFS", "db", 1},     {"dBV", "db", 1},    {"dBu", "db", 1},
    {"deg", "deg", 1},    {"\u00b0", "deg", 1},  {"rad", "rad", 1},   {"%", "%", 0.01},
    {"s", "s", 1},        {"ms", "s", 1e-3},     {"V", "volts", 1},   {"mV", "volts", 1e-3},
    {"Pa", "pa", 1},      {"ohm", "ohms", 1},    {"ohms", "ohms", 1}, {"\u03a9", "ohms", 1},
    {"V/V", "linear", 1}, {"kohm", "ohms", 1e3},
};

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

static const Unit *find_unit(const char *word)
{
    for (size_t i = 0; i < G_N_ELEMENTS(UNITS); i++) {
        if (g_ascii_strcasecmp(word, UNITS[i].written) == 0) {
            return &UNITS[i];
        }
    }
    return NULL;
}

bool is_cell_unit(const char *word)
{
    return find_unit(word);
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

Figure cell_figure(char *cell)
{
    ungroup(cell);
    double value = 0;
    const char *rest = number_scan(cell, &value);
    if (!rest) {
        return (Figure){word_find(cell, MINUS_INFINITY) >= 0 ? -HUGE_VAL : (double)NAN, NULL};
    }
    rest += strspn(rest, " ");
    /* In "100, 3" the comma ends the cell; it is no decimal mark. */
    if (!*rest && !g_str_has_suffix(cell, ",")) {
        return (Figure){value, NULL};
    }
    /* SPICE programs' prefixes, in which case matters. */
    if (strcmp(rest, "m") == 0 || strcmp(rest, "u") == 0) {
        return (Figure){value * (*rest == 'm' ? 1e-3 : 1e-6), NULL};
    }
    const Unit *unit = find_unit(rest);
    return unit && isfinite(unit->scale * value) ? (Figure){unit->scale * value, unit->unit}
                                                 : (Figure){(double)NAN, NULL};
}

/* Only with a decimal point, since a comma parts the pair. */
static const char *scan_part(const char *text, double *value)
{
    char *end = NULL;
    *value = g_ascii_strtod(text, &end);
    return end > text && isfinite(*value) ? end + strspn(end, " ") : NULL;
}

static bool skip(const char **text, const char *start)
{
    const bool is_there = g_ascii_strncasecmp(*text, start, strlen(start)) == 0;
    *text += is_there ? strlen(start) : 0;
    return is_there;
}

bool cell_pair(const char *cell, Figure parts[2])
{
    const bool is_bracketed = skip(&cell, "(");
    const char *at = strpbrk(cell, ",ij") ? scan_part(cell, &parts[0].value) : NULL;
    if (!at) {
        return false;
    }
    parts[0].unit = "real";
    parts[1].unit = "imaginary";
    if (*at == '+' || *at == '-') {
        const double sign = *at++ == '-' ? -1 : 1;
        at += strspn(at, " ");
        const bool is_marked = skip(&at, "j");
        at = scan_part(at, &parts[1].value);
        parts[1].value *= sign;
        return at && (is_marked || skip(&at, "j") || skip(&at, "i")) &&
               strcmp(at, is_bracketed ? ")" : "") == 0;
    }
    const bool is_db = skip(&at, "db");
    const char *comma = at;
    if (!skip(&at, ",") || !(at = scan_part(at, &parts[1].value))) {
        return false;
    }
    /* The degree sign comes in many encodings, and not always whole. */
    const size_t mark_size = strcspn(at, ")");
    const bool has_angle = skip(&at, "deg") || (mark_size <= 4 && (*at == '?' || *at & 0x80));
    if (is_db || has_angle) {
        parts[0].unit = is_db ? "db" : "linear";
        parts[1].unit = "phase deg";
        return mark_size <= 4;
    }
    /* Neither "1,5" nor the name "(1,1)" is a pair. */
    return strcmp(at, is_bracketed ? ")" : "") == 0 && memchr(cell, '.', (size_t)(comma - cell)) &&
           strchr(comma, '.');
}
