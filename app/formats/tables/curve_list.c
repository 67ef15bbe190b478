#include "app/formats/tables/curve_list.h"

#include <glib.h>
#include <string.h>

enum {
    MAX_AUDACITY_POINTS = 1000
};

static const char HEADER[] = "Hz;dB\n", GRAPHIC_EQ[] = "GraphicEQ:";

/* FilterCurve:f0="20" f1="500" v0="-6" v1="0" */
static char *unfold_filter_curve(const char *text)
{
    GString *table = g_string_new(HEADER);
    for (int point = 0; point < MAX_AUDACITY_POINTS; point++) {
        for (const char *letter = "fv"; *letter; letter++) {
            char key[16];
            const int length = g_snprintf(key, sizeof key, "%c%d=\"", *letter, point);
            const char *value = strstr(text, key);
            if (!value) {
                return g_string_free(table, FALSE);
            }
            g_string_append_len(table, value + length, (gssize)strcspn(value + length, "\""));
            g_string_append_c(table, *letter == 'f' ? ';' : '\n');
        }
    }
    return g_string_free(table, FALSE);
}

/* 20 -6; 500 0 */
static char *unfold_pairs(const char *list, Error *error)
{
    GString *table = g_string_new(HEADER);
    while (*(list += strspn(list, "; \t")) && *list != '\n' && *list != '#') {
        g_autofree char *pair = g_strstrip(g_strndup(list, strcspn(list, ";\n#")));
        list += strcspn(list, ";\n#");
        char *gap = pair + strcspn(pair, strpbrk(pair, " \t") ? " \t" : ",");
        if (!*gap || !g_ascii_isdigit(*pair)) {
            error_set(error, "\"%.40s\" in its list is not a frequency and a level", pair);
            g_string_free(table, TRUE);
            return NULL;
        }
        *gap = '\0';
        g_string_append_printf(table, "%.*s;%s\n", (int)(gap - pair) - (gap[-1] == ','), pair,
                               gap + 1);
    }
    return g_string_free(table, FALSE);
}

/* What follows `key` on the next line that starts with it, or NULL. */
static const char *find_command(const char *text, const char *key)
{
    for (const char *line = text; *line; line += strcspn(line, "\n")) {
        line += strspn(line, "\n \t");
        if (g_ascii_strncasecmp(line, key, strlen(key)) == 0) {
            return line + strlen(key);
        }
    }
    return NULL;
}

static bool is_bare_list(const char *text)
{
    const char *end = text + strcspn(text, "\n");
    return g_ascii_isdigit(*text) && !end[strspn(end, "\n \t")] && strchr(text, ';') &&
           strcspn(text, " \t") < strcspn(text, ";");
}

bool curve_list_unfold(char **text, TableReading *reading, Error *error)
{
    const char *drawn = find_command(*text, "FilterCurve:");
    const char *list = is_bare_list(*text) ? *text : find_command(*text, GRAPHIC_EQ);
    if (!drawn && !list) {
        return true;
    }
    if (!drawn && (find_command(list, GRAPHIC_EQ) || find_command(*text, "Filter"))) {
        return error_set(error, "it holds more than one equalizer or filter; keep one list");
    }
    if (find_command(*text, "Preamp:")) {
        notices_add(&reading->warnings, "left out its preamplifier's gain");
    }
    char *table =
        drawn || strstr(list, "f0=\"") ? unfold_filter_curve(*text) : unfold_pairs(list, error);
    g_free(*text);
    *text = table;
    return table;
}
