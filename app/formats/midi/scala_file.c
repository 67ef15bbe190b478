#include "app/formats/midi/scala_file.h"

#include <glib.h>

#include "app/formats/common/text_file.h"
#include "engine/base/text.h"
#include "engine/base/units.h"

enum {
    MAX_SCALA_BYTES = MEBIBYTE,
    MAX_DEGREES = 10000,
    MAX_KEYMAP_SIZE = 1024,
    MAX_CENTS = 120000,
    MIDDLE_C = 60,
    UNMAPPED = INT_MIN,
};

typedef struct {
    int size;
    double *semitones; /* Of the degrees from 1 to `size`. The last is the period. */
} Scale;

typedef struct {
    int size; /* 0 gives each key the next degree. */
    int first_key, last_key, middle_key, reference_key;
    double reference_pitch;
    int octave_degree;
    int degrees[MAX_KEYMAP_SIZE];
} Keymap;

typedef struct {
    char *rest;
    int number;
} Lines;

/* The next line that is no comment, or NULL. */
static char *next_line(Lines *lines, bool skips_blanks)
{
    for (char *line; (line = text_next_line(&lines->rest));) {
        lines->number++;
        if (*line != '!' && (*line || !skips_blanks)) {
            return line;
        }
    }
    return NULL;
}

static bool fail(const Lines *lines, const char *line, const char *what, const char *form,
                 Error *error)
{
    return line ? error_set(error, "line %d, %s: \"%.60s\" is not %s", lines->number, what, line,
                            form)
                : error_set(error, "line %d: the file ends before its %s", lines->number + 1, what);
}

/* Anything may follow a value, but for what looks like more of it. */
static bool ends_value(const char *rest)
{
    return rest && !g_ascii_isdigit(*rest) &&
           !(strchr(".,/", *rest) && *rest && rest[1] && !g_ascii_isspace(rest[1]));
}

static bool scan_integer(const char *line, int min, int max, int *value)
{
    double number = 0;
    const bool is_valid = line && ends_value(number_scan(line, &number)) && number >= min &&
                          number <= max && number == round(number);
    *value = is_valid ? (int)number : 0;
    return is_valid;
}

static bool check_integer(const Lines *lines, const char *line, const char *what, int min, int max,
                          int *value, Error *error)
{
    char form[64];
    g_snprintf(form, sizeof form, "a whole number from %d to %d", min, max);
    return scan_integer(line, min, max, value) || fail(lines, line, what, form, error);
}

static bool read_integer(Lines *lines, const char *what, int min, int max, int *value, Error *error)
{
    const char *line = next_line(lines, true);
    return check_integer(lines, line, what, min, max, value, error);
}

/* A number with a decimal mark is cents; any other is a ratio, whose denominator may be left out.
 */
static bool scan_interval(const char *line, double *semitones)
{
    double number = 0;
    const char *rest = line ? number_scan(line, &number) : NULL;
    if (!rest) {
        return false;
    }
    const char *mark = line + strspn(line, "+-0123456789");
    const bool is_cents = *mark == '.' || mark + 1 < rest;
    double denominator = 1;
    const char *slash = rest + strspn(rest, " \t");
    if (*slash == '/' && !is_cents) {
        rest = number_scan(slash + 1, &denominator);
    }
    *semitones = is_cents ? number / 100 : 12 * log2(number / denominator);
    return ends_value(rest) && (is_cents || number > 0) && fabs(*semitones) * 100 <= MAX_CENTS;
}

static bool read_scale(char *text, Scale *scale, Error *error)
{
    Lines lines = {text, 0};
    const char *description = next_line(&lines, false);
    const char *count = next_line(&lines, true);
    double number = 0;
    if (description && !*description && count && !number_parse(count, &number) &&
        !strchr(count, '!')) {
        count = next_line(&lines, true); /* The blank line was not the description after all. */
    }
    if (!check_integer(&lines, count, "number of notes", 1, MAX_DEGREES, &scale->size, error)) {
        return false;
    }
    scale->semitones = g_new0(double, (size_t)scale->size);
    for (int degree = 1; degree <= scale->size; degree++) {
        const char *line = next_line(&lines, true);
        if (!scan_interval(line, &scale->semitones[degree - 1])) {
            char what[64];
            g_snprintf(what, sizeof what, "note %d of %d", degree, scale->size);
            return fail(&lines, line, what, "cents such as 701.955, or a ratio such as 3/2", error);
        }
    }
    return true;
}

static bool read_reference(Lines *lines, Keymap *keymap, Error *error)
{
    const char *line = next_line(lines, true);
    double hz = 0;
    if (!line || !ends_value(number_scan(line, &hz)) || hz < 0.001 || hz > 100000) {
        return fail(lines, line, "reference frequency", "from 0.001 to 100000 Hz", error);
    }
    keymap->reference_pitch = hz_to_pitch(hz);
    return true;
}

static bool read_keymap(char *text, Keymap *keymap, Error *error)
{
    Lines lines = {text, 0};
    const int last = KEY_COUNT - 1;
    if (!read_integer(&lines, "size of the map", 0, MAX_KEYMAP_SIZE, &keymap->size, error) ||
        !read_integer(&lines, "first note", 0, last, &keymap->first_key, error) ||
        !read_integer(&lines, "last note", keymap->first_key, last, &keymap->last_key, error) ||
        !read_integer(&lines, "middle note", -MAX_KEYMAP_SIZE, MAX_KEYMAP_SIZE, &keymap->middle_key,
                      error) ||
        !read_integer(&lines, "reference note", -MAX_KEYMAP_SIZE, MAX_KEYMAP_SIZE,
                      &keymap->reference_key, error) ||
        !read_reference(&lines, keymap, error) ||
        !read_integer(&lines, "octave degree", 0, MAX_DEGREES, &keymap->octave_degree, error)) {
        return false;
    }
    bool maps_any = keymap->size == 0;
    for (int index = 0; index < keymap->size; index++) {
        const char *line = next_line(&lines, true); /* Unmapped keys at the end may be left out. */
        keymap->degrees[index] = UNMAPPED;
        if (line && g_ascii_tolower(*line) != 'x') {
            maps_any = true;
            if (!check_integer(&lines, line, "degree (or x)", -MAX_DEGREES, MAX_DEGREES,
                               &keymap->degrees[index], error)) {
                return false;
            }
        }
    }
    return maps_any || error_set(error, "line %d: it maps no key to a degree", lines.number);
}

static int floor_divide(int number, int divisor)
{
    return (int)floor((double)number / divisor);
}

static double semitones_of_degree(const Scale *scale, int degree)
{
    if (scale->size == 0) {
        return degree;
    }
    const int periods = floor_divide(degree, scale->size);
    const int step = degree - periods * scale->size;
    return periods * scale->semitones[scale->size - 1] +
           (step > 0 ? scale->semitones[step - 1] : 0);
}

/* From the middle key. NaN for one that is not mapped. */
static double semitones_of_key(const Scale *scale, const Keymap *keymap, int key)
{
    const int offset = key - keymap->middle_key;
    if (keymap->size == 0) {
        return semitones_of_degree(scale, offset);
    }
    const int repeats = floor_divide(offset, keymap->size);
    const int degree = keymap->degrees[offset - repeats * keymap->size];
    const int octave_degree = keymap->octave_degree > 0 ? keymap->octave_degree
                              : scale->size > 0         ? scale->size
                                                        : 12;
    return degree == UNMAPPED ? (double)NAN
                              : semitones_of_degree(scale, degree) +
                                    repeats * semitones_of_degree(scale, octave_degree);
}

/* A reference key that is not mapped lies evenly between its neighbours. */
static double semitones_of_reference(const Scale *scale, const Keymap *keymap)
{
    int below = keymap->reference_key;
    int above = keymap->reference_key;
    while (isnan(semitones_of_key(scale, keymap, below))) {
        below--;
    }
    while (isnan(semitones_of_key(scale, keymap, above))) {
        above++;
    }
    return lerp(semitones_of_key(scale, keymap, below), semitones_of_key(scale, keymap, above),
                (double)(keymap->reference_key - below) / MAX(above - below, 1));
}

static bool read_tuning(char *scale_text, const char *scale_name, char *keymap_text,
                        const char *keymap_name, Tuning *tuning, Error *error)
{
    Keymap keymap = {.last_key = KEY_COUNT - 1,
                     .middle_key = MIDDLE_C,
                     .reference_key = MIDDLE_C,
                     .reference_pitch = MIDDLE_C};
    if (keymap_text && !read_keymap(keymap_text, &keymap, error)) {
        return error_prefix(error, "%s", keymap_name);
    }
    Scale scale = {0};
    const bool is_read = !scale_text || read_scale(scale_text, &scale, error);
    if (is_read) {
        const double middle_pitch =
            keymap.reference_pitch - semitones_of_reference(&scale, &keymap);
        *tuning = tuning_equal();
        for (int key = keymap.first_key; key <= keymap.last_key; key++) {
            tuning->pitches[key] = middle_pitch + semitones_of_key(&scale, &keymap, key);
        }
    }
    g_free(scale.semitones);
    return is_read || error_prefix(error, "%s", scale_name);
}

bool scala_parse(const char *scale_text, const char *keymap_text, Tuning *tuning, Error *error)
{
    g_autofree char *scale = g_strdup(scale_text);
    g_autofree char *keymap = g_strdup(keymap_text);
    return read_tuning(scale, "scale", keymap, "keyboard mapping", tuning, error);
}

bool scala_load(const char *scale_path, const char *keymap_path, Tuning *tuning, Error *error)
{
    g_autofree char *scale = scale_path ? text_file_read(scale_path, MAX_SCALA_BYTES, error) : NULL;
    if (scale_path && !scale) {
        return false;
    }
    g_autofree char *keymap =
        keymap_path ? text_file_read(keymap_path, MAX_SCALA_BYTES, error) : NULL;
    return (keymap || !keymap_path) &&
           read_tuning(scale, scale_path, keymap, keymap_path, tuning, error);
}
