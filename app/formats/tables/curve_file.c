#include "app/formats/tables/curve_file.h"

#include <glib.h>
#include <stdlib.h>

#include "app/formats/common/paths.h"
#include "app/formats/common/text_file.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/curves/curve_to_tone.h"

static const double HIGHEST_HZ = 1e9, LOUDEST_DB = 200, WIDEST_RANGE_DB = 200;
/* Where a gain of 0 is put, below the peak, unless other points lie lower. */
static const double SILENCE_DB = 80;

typedef struct {
    double frequency_hz, level_db, phase;
    size_t line;
} Point;

static bool read_point(const NumberTable *table, size_t row, const CurveColumns *columns,
                       Point *point, Error *error)
{
    const size_t line = table->lines[row];
    const double hz =
        number_table_scaled(table, row, (size_t)columns->frequency, columns->hz_per_unit);
    const bool is_linear = columns->db_per_decade > 0;
    double level = number_table_scaled(table, row, (size_t)columns->level,
                                       is_linear ? columns->gain_per_unit : 1);
    double phase = columns->phase < 0 ? 0
                                      : number_table_at(table, row, (size_t)columns->phase) *
                                            columns->radians_per_unit;
    if (columns->imaginary >= 0) {
        const double imaginary = number_table_at(table, row, (size_t)columns->imaginary);
        phase = atan2(imaginary, level);
        level = hypot(level, imaginary);
    }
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
    if (is_linear && level < 0) {
        return error_set(error, "line %zu: a linear value cannot be negative, as %g is", line,
                         level);
    }
    *point = (Point){hz, is_linear ? columns->db_per_decade * log10(level) : level,
                     remainder(phase, TWO_PI), line};
    return point->level_db <= LOUDEST_DB ||
           error_set(error,
                     "line %zu: %g dB is above the limit of %g; the frequency comes first, "
                     "then the level; --columns and --scale linear say otherwise",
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

static bool curve_of_table(const NumberTable *table, CurveScale scale, TableReading *reading,
                           Curve *curve, Error *error)
{
    CurveColumns columns = {0};
    Point *points = ALLOCATE(Point, table->rows);
    size_t count = table->rows;
    bool read = curve_columns_find(table, scale, reading, &columns, error), has_phase = false;
    for (size_t row = 0; read && row < count; row++) {
        read = read_point(table, row, &columns, &points[row], error);
        has_phase |= points[row].phase != 0; /* A column of zeros only holds the place. */
    }
    read = read && sort_points(points, &count, error) &&
           make_curve(points, count, has_phase, curve, error);
    free(points);
    return read;
}

bool curve_parse(const uint8_t *bytes, size_t size, CurveScale scale, TableReading *reading,
                 Curve *curve, Error *error)
{
    *curve = (Curve){0};
    NumberTable table;
    const bool read = number_table_parse(bytes, size, reading, &table, error) &&
                      curve_of_table(&table, scale, reading, curve, error);
    number_table_free(&table);
    return read;
}

bool curve_file_read(const char *path, CurveScale scale, TableReading *reading, Curve *curve,
                     Error *error)
{
    /* Loudspeaker programs keep impedances in these, without a header. */
    scale = scale == SCALE_BY_HEADER && path_has_extension(path, ".zma") ? SCALE_LINEAR : scale;
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(path, MAX_TABLE_BYTES, &size, error);
    return bytes && (curve_parse(bytes, size, scale, reading, curve, error) ||
                     error_prefix(error, "%s", path));
}

bool curve_file_into_patch(const char *path, TableReading *reading, Patch *patch,
                           double *rms_error_db, const Progress *progress, Error *error)
{
    Curve curve = {0};
    const bool done = curve_file_read(path, SCALE_BY_HEADER, reading, &curve, error) &&
                      (curve_to_tone(&curve, patch, rms_error_db, progress, error) ||
                       error_prefix(error, "%s", path));
    curve_free(&curve);
    return done;
}
