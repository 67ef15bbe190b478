#include "app/formats/tables/curve_file.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "app/formats/common/text_file.h"
#include "app/formats/tables/number_table.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/curves/curve_to_tone.h"

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

enum {
    MAX_AUDACITY_POINTS = 1000
};

static const double HIGHEST_HZ = 1e9, LOUDEST_DB = 200, WIDEST_RANGE_DB = 200;
/* Where a gain of 0 is put, below the peak, unless other points lie lower. */
static const double SILENCE_DB = 80;

typedef struct {
    int frequency, level, phase; /* A phase of -1 is none. */
    double hz_per_unit, radians_per_unit;
    bool is_linear;
} Columns;

typedef struct {
    double frequency_hz, level_db, phase;
    size_t line;
} Point;

static bool name_has(const NumberTable *table, int column, const char *part)
{
    return column >= 0 && strstr(table->names[column], part);
}

/* The first column of numbers that has no other use and, if `parts` is not NULL, such a name. */
static int free_column(const NumberTable *table, const Columns *taken, const char *const *parts)
{
    for (int column = 0; column < (int)table->columns; column++) {
        bool fits = !parts;
        for (size_t i = 0; parts && parts[i]; i++) {
            fits |= name_has(table, column, parts[i]);
        }
        if (fits && column != taken->frequency && column != taken->level &&
            column != taken->phase &&
            (parts || !isnan(number_table_at(table, 0, (size_t)column)))) {
            return column;
        }
    }
    return -1;
}

static bool could_be_decimals(const NumberTable *table, int column)
{
    bool could = table->commas_are_in_doubt;
    for (size_t row = 0; could && row < table->rows; row++) {
        could = number_table_at(table, row, (size_t)column) >= 0;
    }
    return could;
}

static bool find_columns(const NumberTable *table, CurveScale scale, Columns *columns, Error *error)
{
    /* Two words of a title could pass for a header, but a header says which is the frequency. */
    Columns found = {-1, -1, -1, 1, M_PI / 180, scale == SCALE_LINEAR};
    found.frequency = free_column(table, &found, NAMES("freq", "hz", "rad/s"));
    const bool has_header = found.frequency >= 0;
    found.phase = free_column(table, &found, NAMES("phas", "deg", "angle"));
    found.level = free_column(table, &found, NAMES("db", "spl"));
    if (found.level < 0 && has_header) {
        found.level = free_column(table, &found, NAMES("lev", "gain", "mag", "amp"));
    }
    found.frequency = has_header ? found.frequency : free_column(table, &found, NULL);
    found.level = found.level >= 0 ? found.level : free_column(table, &found, NULL);
    if (found.frequency < 0 || found.level < 0 || number_table_find(table, NAMES("imag")) >= 0) {
        return error_set(error, "line %zu: a curve needs a column of frequencies and one of levels",
                         table->header_line ? table->header_line : table->lines[0]);
    }
    if (!has_header && found.phase < 0) {
        found.phase = free_column(table, &found, NULL);
        if (free_column(table, &found, NULL) >= 0 ||
            (found.phase >= 0 && could_be_decimals(table, found.phase))) {
            return error_set(
                error,
                "line %zu: it is not clear what its %zu columns are; add a header such "
                "as \"Hz, dB, phase\", and with decimal commas put semicolons between "
                "the cells",
                table->lines[0], table->columns);
        }
    }
    found.hz_per_unit = name_has(table, found.frequency, "khz")     ? 1000
                        : name_has(table, found.frequency, "rad/s") ? 1 / TWO_PI
                                                                    : 1;
    /* "Grad" is German for degrees. */
    if (name_has(table, found.phase, "rad") && !name_has(table, found.phase, "grad")) {
        found.radians_per_unit = 1;
    }
    found.is_linear |=
        scale == SCALE_BY_HEADER &&
        (name_has(table, found.level, "linear") || name_has(table, found.level, "(lin")) &&
        !name_has(table, found.level, "db");
    *columns = found;
    return true;
}

static bool read_point(const NumberTable *table, size_t row, const Columns *columns, Point *point,
                       Error *error)
{
    const size_t line = table->lines[row];
    const double hz =
        number_table_at(table, row, (size_t)columns->frequency) * columns->hz_per_unit;
    const double level = number_table_at(table, row, (size_t)columns->level);
    const double phase =
        columns->phase < 0 ? 0 : number_table_at(table, row, (size_t)columns->phase);
    if (isnan(hz) || isnan(level) || !isfinite(phase)) {
        return error_set(error, "line %zu: the %s is not a number", line,
                         isnan(hz)      ? "frequency"
                         : isnan(level) ? "level"
                                        : "phase");
    }
    if (hz < 0 || hz > HIGHEST_HZ) {
        return error_set(error, "line %zu: the frequency %g is not from 0 to %g Hz", line, hz,
                         HIGHEST_HZ);
    }
    if (columns->is_linear && level < 0) {
        return error_set(error, "line %zu: a linear value cannot be negative, as %g is", line,
                         level);
    }
    *point = (Point){hz, columns->is_linear ? 20 * log10(level) : level,
                     remainder(phase * columns->radians_per_unit, TWO_PI), line};
    return point->level_db <= LOUDEST_DB ||
           error_set(error,
                     "line %zu: %g dB is above the limit of %g; the frequency comes first, "
                     "then the level",
                     line, point->level_db, LOUDEST_DB);
}

static int compare_points(const void *a, const void *b)
{
    const Point *left = a, *right = b;
    if (left->frequency_hz != right->frequency_hz) {
        return left->frequency_hz < right->frequency_hz ? -1 : 1;
    }
    return (left->line > right->line) - (left->line < right->line);
}

/* Sorts the points, and keeps each frequency once. */
static bool sort_points(Point *points, size_t *count, Error *error)
{
    qsort(points, *count, sizeof *points, compare_points);
    size_t kept = 0;
    for (size_t i = 0; i < *count; i++) {
        const Point point = points[i];
        if (kept == 0 || point.frequency_hz - points[kept - 1].frequency_hz > 1e-9) {
            points[kept++] = point;
        } else if (point.level_db != points[kept - 1].level_db) {
            return error_set(error,
                             "line %zu: %g Hz has another level on line %zu; keep one of them",
                             point.line, point.frequency_hz, points[kept - 1].line);
        }
    }
    *count = kept;
    return true;
}

static bool make_curve(const Point *points, size_t count, bool has_phase, Curve *curve,
                       Error *error)
{
    /* Silence at 0 Hz is usual, and says nothing of the shape. */
    if (count > 2 && points[0].frequency_hz == 0 && isinf(points[0].level_db)) {
        points++;
        count--;
    }
    double peak_db = -HUGE_VAL, least_db = HUGE_VAL;
    for (size_t i = 0; i < count; i++) {
        peak_db = fmax(peak_db, points[i].level_db);
        least_db = isinf(points[i].level_db) ? least_db : fmin(least_db, points[i].level_db);
    }
    if (count < 2 || peak_db < -LOUDEST_DB) {
        return error_set(error, "line %zu: a curve needs %s", count > 0 ? points[0].line : 1,
                         count < 2 ? "two frequencies or more" : "a level above -200 dB");
    }
    const double floor_db = clamp(least_db, peak_db - WIDEST_RANGE_DB, peak_db - SILENCE_DB);
    *curve = (Curve){count, ALLOCATE(double, count), ALLOCATE(double, count),
                     has_phase ? ALLOCATE(double, count) : NULL};
    for (size_t i = 0; i < count; i++) {
        curve->frequency_hz[i] = points[i].frequency_hz;
        curve->level_db[i] = fmax(points[i].level_db, floor_db);
        if (has_phase) {
            curve->phase[i] = points[i].phase;
        }
    }
    return true;
}

static bool curve_of_table(const NumberTable *table, CurveScale scale, Curve *curve, Error *error)
{
    Columns columns = {0};
    Point *points = ALLOCATE(Point, table->rows);
    size_t count = table->rows;
    bool read = find_columns(table, scale, &columns, error), has_phase = false;
    for (size_t row = 0; read && row < count; row++) {
        read = read_point(table, row, &columns, &points[row], error);
        has_phase |= points[row].phase != 0; /* A column of zeros only holds the place. */
    }
    read = read && sort_points(points, &count, error) &&
           make_curve(points, count, has_phase, curve, error);
    free(points);
    return read;
}

/* FilterCurve:f0="20" f1="500" v0="-6" v1="0" becomes a table with a line for each point. */
static char *table_of_filter_curve(const char *text)
{
    GString *table = g_string_new(NULL);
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

bool curve_parse(const uint8_t *bytes, size_t size, CurveScale scale, Curve *curve, Error *error)
{
    *curve = (Curve){0};
    g_autofree char *text = text_decode(bytes, size, error);
    if (!text) {
        return false;
    }
    const bool is_drawn =
        g_str_has_prefix(text, "FilterCurve:") || g_str_has_prefix(text, "GraphicEq:");
    g_autofree char *drawn = is_drawn ? table_of_filter_curve(text) : NULL;
    const char *rows = drawn ? drawn : text;
    NumberTable table;
    const bool read = number_table_parse((const uint8_t *)rows, strlen(rows), &table, error) &&
                      curve_of_table(&table, scale, curve, error);
    number_table_free(&table);
    return read;
}

bool curve_file_read(const char *path, CurveScale scale, Curve *curve, Error *error)
{
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(path, MAX_TABLE_BYTES, &size, error);
    return bytes &&
           (curve_parse(bytes, size, scale, curve, error) || error_prefix(error, "%s", path));
}

bool curve_file_into_patch(const char *path, Patch *patch, double *rms_error_db,
                           const Progress *progress, Error *error)
{
    Curve curve = {0};
    const bool done = curve_file_read(path, SCALE_BY_HEADER, &curve, error) &&
                      (curve_to_tone(&curve, patch, rms_error_db, progress, error) ||
                       error_prefix(error, "%s", path));
    curve_free(&curve);
    return done;
}
