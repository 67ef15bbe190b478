#include "app/formats/tables/mode_table_file.h"

#include <stdlib.h>

#include "app/formats/tables/mode_columns.h"
#include "engine/base/memory.h"
#include "engine/fitting/body/factoring.h"

static const double LARGEST_LEVEL_DB = 300;

typedef struct {
    double frequency_hz, width, size, imaginary, phase;
} Cells;

/* 0 for a column that the table lacks. */
static bool read_cell(const NumberTable *table, size_t row, ModeColumn column,
                      bool must_be_positive, double *value, Error *error)
{
    if (column.index < 0) {
        *value = 0;
        return true;
    }
    const char *name = table->names[column.index];
    *value = number_table_scaled(table, row, (size_t)column.index, column.scale);
    if (isnan(*value)) {
        return error_set(error, "line %zu: \"%s\" needs a number", table->lines[row], name);
    }
    return !must_be_positive || (*value > 0 && isfinite(*value)) ||
           error_set(error, "line %zu: \"%s\" must be above 0, not %g", table->lines[row], name,
                     *value);
}

static double bandwidth_of(Width kind, double width, double frequency_hz)
{
    switch (kind) {
    case WIDTH_QUALITY:
        return frequency_hz / width;
    case WIDTH_T60:
        return bandwidth_to_t60(width);
    case WIDTH_DAMPING_RATIO:
        return 2 * frequency_hz * width;
    case WIDTH_LOSS_FACTOR:
        return frequency_hz * width;
    case WIDTH_HALF_BANDWIDTH:
        return 2 * width;
    case WIDTH_DECAY_RATE:
        return width / M_PI;
    case WIDTH_DB_PER_SECOND:
        return bandwidth_to_t60(60 / width);
    case WIDTH_TIME_CONSTANT:
        return 1 / (M_PI * width);
    case WIDTH_DECREMENT:
        return frequency_hz * width / M_PI;
    case WIDTH_OCTAVES:
        return frequency_hz * (exp2(width / 2) - exp2(-width / 2));
    default:
        return width;
    }
}

/* A level is the height of the mode's peak, and an amplitude that of its first swing. */
static double complex residue_of(Size kind, const Cells *cells, double bandwidth_hz)
{
    const double complex turn = cexp(complex_of(0, cells->phase));
    const double peak = kind == SIZE_PEAK ? cells->size : db_to_gain(cells->size);
    return kind == SIZE_RESIDUE     ? complex_of(cells->size, cells->imaginary)
           : kind == SIZE_AMPLITUDE ? cells->size / 2 * turn
                                    : peak * (M_PI * bandwidth_hz / MODE_TABLE_RATE_HZ) * turn;
}

static bool read_row(const NumberTable *table, const ModeColumns *columns, size_t row,
                     BodyMode *mode, Error *error)
{
    const size_t line = table->lines[row];
    Cells cells = {0};
    if (!read_cell(table, row, columns->frequency, true, &cells.frequency_hz, error) ||
        !read_cell(table, row, columns->width, true, &cells.width, error) ||
        !read_cell(table, row, columns->size, false, &cells.size, error) ||
        !read_cell(table, row, columns->imaginary, false, &cells.imaginary, error) ||
        !read_cell(table, row, columns->phase, false, &cells.phase, error)) {
        return false;
    }
    mode->pole = (Resonance){cells.frequency_hz,
                             bandwidth_of(columns->width_kind, cells.width, cells.frequency_hz)};
    if (2 * mode->pole.frequency_hz >= MODE_TABLE_RATE_HZ) {
        return error_set(error, "line %zu: the frequency must be under %d Hz, not %g", line,
                         MODE_TABLE_RATE_HZ / 2, mode->pole.frequency_hz);
    }
    const ParamInfo *limits = param_info(param_of_mode(0, MODE_BANDWIDTH));
    if (!(mode->pole.bandwidth_hz >= limits->min &&
          mode->pole.bandwidth_hz <= MODE_TABLE_RATE_HZ)) {
        return error_set(error, "line %zu: the mode is %g Hz wide, and must be from %g to %d", line,
                         mode->pole.bandwidth_hz, limits->min, MODE_TABLE_RATE_HZ);
    }
    mode->amplitude = residue_of(columns->size_kind, &cells, mode->pole.bandwidth_hz);
    return cabs(mode->amplitude) < db_to_gain(LARGEST_LEVEL_DB) ||
           error_set(error, "line %zu: the mode's level or phase is too large", line);
}

BodyMode *mode_table_parse(const uint8_t *bytes, size_t size, TableReading *reading, size_t *count,
                           Error *error)
{
    NumberTable table;
    if (!number_table_parse(bytes, size, reading, &table, error)) {
        return NULL;
    }
    ModeColumns columns;
    bool read = mode_columns_find(&table, reading, &columns, error);
    if (read && table.rows > MAX_MODE_ROWS) {
        read = error_set(error, "it has %zu modes, and the limit is %d", table.rows, MAX_MODE_ROWS);
    }
    *count = read ? table.rows : 0;
    BodyMode *rows = ALLOCATE(BodyMode, *count);
    for (size_t row = 0; read && row < *count; row++) {
        read = read_row(&table, &columns, row, &rows[row], error);
        if (read && rows[row].amplitude == 0) {
            notices_add(&reading->warnings, "the mode on line %zu is silent", table.lines[row]);
        }
    }
    number_table_free(&table);
    if (!read) {
        free(rows);
        return NULL;
    }
    return rows;
}
