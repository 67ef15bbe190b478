#include "app/formats/midi/chord_sheet.h"

#include "app/formats/common/text_file.h"

/* Words, and "|", "|:" and ":|" for what parts bars. The last also starts the next passage. */
static GPtrArray *split(const char *text)
{
    GPtrArray *words = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GRegex) word =
        g_regex_new(":\\|+:?|\\|+:?|\\n|(?:[^\\s|,;:\\[\\]()]|\\([^\\s|()]*(?:,"
                    "\\s*[^\\s|()]*)*\\)|[()]|:(?!\\|))+",
                    0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    const bool has_bar_lines = strchr(text, '|');
    for (g_regex_match(word, text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *found = g_match_info_fetch(match, 0);
        const bool is_line = strchr(found, '|') || *found == '\n';
        const char *line = *found == ':' ? ":|" : strchr(found, ':') ? "|:" : "|";
        const bool is_dash = g_str_equal(found, "-") || g_str_equal(found, "–");
        if (is_line ? has_bar_lines : !is_dash) {
            g_ptr_array_add(words, g_strdup(is_line ? line : found));
        }
    }
    return words;
}

static bool is_line(const char *word)
{
    return strchr(word, '|');
}

/* A slash or a dot stands for one more beat of the chord before it. */
static bool is_beat(const char *word)
{
    return g_str_equal(word, "/") || g_str_equal(word, ".");
}

static bool read_chord(const char *word, SheetChord *chord, Error *error)
{
    const bool is_optional = word[0] == '(' && g_str_has_suffix(word, ")");
    g_autofree char *name = is_optional ? g_strndup(word + 1, strlen(word) - 2) : g_strdup(word);
    *chord = (SheetChord){0};
    text_copy(chord->name, sizeof chord->name, name);
    return chord_parse(name, &chord->chord) ||
           error_set(error,
                     "\"%s\" is no chord that can be read, as C, F#m7, Bbmaj7, Dsus4 or G/B are",
                     chord->name);
}

static void repeat_from(GArray *sheet, guint first)
{
    for (guint end = sheet->len; first < end; first++) {
        const SheetChord again = g_array_index(sheet, SheetChord, first);
        g_array_append_vals(sheet, &again, 1);
    }
}

static guint last_bar(const GArray *sheet)
{
    guint first = sheet->len;
    for (int steps = 0; first > 0 && steps < PATTERN_STEPS;) {
        steps += g_array_index(sheet, SheetChord, --first).steps;
    }
    return first;
}

/* Its words share it evenly, but of three the first has half. */
static bool read_bar(char *const *words, int count, GArray *sheet, Error *error)
{
    if (count == 1 && g_str_equal(words[0], "%") && sheet->len > 0) {
        repeat_from(sheet, last_bar(sheet));
        return true;
    }
    if (count > PATTERN_STEPS) {
        return error_set(error, "the bar that starts with \"%.40s\" has more than %d chords",
                         words[0], PATTERN_STEPS);
    }
    for (int i = 0; i < count; i++) {
        const int steps = count == 3 ? PATTERN_STEPS / (i == 0 ? 2 : 4)
                                     : (i + 1) * PATTERN_STEPS / count - i * PATTERN_STEPS / count;
        SheetChord chord;
        if (is_beat(words[i]) && sheet->len > 0) {
            chord = g_array_index(sheet, SheetChord, sheet->len - 1);
            chord.steps *= i > 0;
            g_array_set_size(sheet, sheet->len - (i > 0));
        } else if (!read_chord(words[i], &chord, error)) {
            return false;
        }
        chord.steps += steps;
        g_array_append_vals(sheet, &chord, 1);
    }
    return true;
}

/* Lines around the whole, as in "|: C G Am F :|", do not make it one bar. */
static bool has_bars(const GPtrArray *words)
{
    size_t groups = 0;
    for (guint i = 0; i < words->len; i++) {
        groups += !is_line(words->pdata[i]) && (i == 0 || is_line(words->pdata[i - 1]));
    }
    return groups > 1;
}

static bool read_words(const GPtrArray *all, GArray *sheet, Error *error)
{
    char *const *words = (char *const *)all->pdata;
    const bool is_in_bars = has_bars(all);
    guint repeat = 0;
    size_t bars = 0, repeated_bars = 0;
    for (guint at = 0, count = 1; at < all->len; at += count) {
        for (count = 1; is_in_bars && !is_line(words[at]) && at + count < all->len &&
                        !is_line(words[at + count]);) {
            count++;
        }
        if (g_str_equal(words[at], ":|")) {
            repeat_from(sheet, repeat);
            bars += bars - repeated_bars;
        }
        if (is_line(words[at]) && strchr(words[at], ':')) {
            repeat = sheet->len;
            repeated_bars = bars;
        } else if (!is_line(words[at]) && (is_in_bars || !is_beat(words[at]))) {
            bars++;
            if (!read_bar(words + at, (int)count, sheet, error)) {
                return false;
            }
        }
        if (bars > MAX_SHEET_BARS) {
            return error_set(error, "there are more bars than the limit of %d", MAX_SHEET_BARS);
        }
    }
    return sheet->len > 0 || error_set(error, "it holds no chord");
}

GArray *chord_sheet_parse(const char *text, Error *error)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(GPtrArray) words = split(valid);
    GArray *sheet = g_array_new(false, false, sizeof(SheetChord));
    if (!read_words(words, sheet, error)) {
        g_clear_pointer(&sheet, g_array_unref);
    }
    return sheet;
}
