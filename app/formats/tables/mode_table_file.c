#include "app/formats/tables/mode_table_file.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "app/formats/tables/number_table.h"
#include "engine/base/memory.h"
#include "engine/fitting/body/factoring.h"

typedef enum {
    FREQUENCY,
    BANDWIDTH,
    QUALITY,
    T60,
    DAMPING_RATIO,
    LOSS_FACTOR,
    REAL,
    IMAGINARY,
    LEVEL,
    AMPLITUDE,
    PHASE,
    QUANTITIES
} Quantity;

/* A column holds the first quantity that has a word of its name. */
static const char *const WORDS[QUANTITIES][7] = {
    [FREQUENCY] = {"frequency", "freq", "frequencies", "f", "fn", "f0"},
    [BANDWIDTH] = {"bandwidth", "bw", "width"},
    [QUALITY] = {"q", "quality"},
    [T60] = {"t60", "rt60", "decay"},
    [DAMPING_RATIO] = {"damping", "zeta"},
    [LOSS_FACTOR] = {"loss", "eta"},
    [REAL] = {"re", "real"},
    [IMAGINARY] = {"im", "imag", "imaginary"},
    [LEVEL] = {"db", "level", "strength"},
    [AMPLITUDE] = {"amplitude", "amp", "gain", "magnitude"},
    [PHASE] = {"phase"},
};

static const double LARGEST_LEVEL_DB = 300;

typedef struct {
    const NumberTable *table;
    int columns[QUANTITIES]; /* -1 for what the table lacks. */
    Quantity width;          /* Which of them gives the bandwidth. */
} Layout;

static bool has_word(const char *name, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = strstr(name, word); at; at = strstr(at + 1, word)) {
        if ((at == name || !g_ascii_isalnum(at[-1])) && !g_ascii_isalnum(at[length])) {
            return true;
        }
    }
    return false;
}

static Quantity quantity_of(const char *name)
{
    if (has_word(name, "rate") || strstr(name, "/s")) { /* Neither a T60 nor a ratio, nor in Hz. */
        return QUANTITIES;
    }
    for (Quantity quantity = 0; quantity < QUANTITIES; quantity++) {
        for (const char *const *word = WORDS[quantity]; *word; word++) {
            if (has_word(name, *word)) {
                return quantity;
            }
        }
    }
    return has_word(name, "hz") ? FREQUENCY : QUANTITIES;
}

static bool find_columns(Layout *layout, Error *error)
{
    for (Quantity quantity = 0; quantity < QUANTITIES; quantity++) {
        layout->columns[quantity] = -1;
    }
    for (size_t column = min_size(layout->table->columns, MAX_TABLE_COLUMNS); column-- > 0;) {
        const Quantity quantity = quantity_of(layout->table->names[column]);
        if (quantity < QUANTITIES) {
            layout->columns[quantity] = (int)column;
        }
    }
    layout->width = BANDWIDTH;
    while (layout->width < LOSS_FACTOR && layout->columns[layout->width] < 0) {
        layout->width++;
    }
    if (layout->columns[FREQUENCY] < 0 || layout->columns[layout->width] < 0) {
        return error_set(
            error, "a table of modes needs a header that names a frequency column and "
                   "one of bandwidth, q, t60, damping or loss, such as \"frequency,q,level\"");
    }
    if ((layout->columns[REAL] < 0) != (layout->columns[IMAGINARY] < 0)) {
        return error_set(error, "line %zu: a residue needs both a real and an imaginary column",
                         layout->table->header_line);
    }
    return true;
}

/* In Hz, seconds, radians and plain ratios, whatever unit the column's name gives. */
static double in_base_unit(const char *name, Quantity quantity, double value)
{
    if (quantity == PHASE) {
        return has_word(name, "rad") || has_word(name, "radians") ? value : value * M_PI / 180;
    }
    return has_word(name, "khz")                            ? value * 1000
           : has_word(name, "ms")                           ? value / 1000
           : strchr(name, '%') || has_word(name, "percent") ? value / 100
                                                            : value;
}

static bool read_cells(const Layout *layout, size_t row, double *cells, Error *error)
{
    const NumberTable *table = layout->table;
    for (Quantity quantity = 0; quantity < QUANTITIES; quantity++) {
        const int column = layout->columns[quantity];
        const bool is_width = quantity >= BANDWIDTH && quantity <= LOSS_FACTOR;
        if (column < 0 || (is_width && quantity != layout->width)) {
            continue;
        }
        const char *name = table->names[column];
        const double value = number_table_at(table, row, (size_t)column);
        if (isnan(value)) {
            return error_set(error, "line %zu: \"%s\" needs a number", table->lines[row], name);
        }
        if (quantity <= LOSS_FACTOR && !(value > 0 && isfinite(value))) {
            return error_set(error, "line %zu: \"%s\" must be above 0, not %g", table->lines[row],
                             name, value);
        }
        cells[quantity] = in_base_unit(name, quantity, value);
    }
    return true;
}

static double bandwidth_of(Quantity width, const double *cells)
{
    switch (width) {
    case QUALITY:
        return cells[FREQUENCY] / cells[QUALITY];
    case T60:
        return bandwidth_to_t60(cells[T60]);
    case DAMPING_RATIO:
        return 2 * cells[FREQUENCY] * cells[DAMPING_RATIO];
    case LOSS_FACTOR:
        return cells[FREQUENCY] * cells[LOSS_FACTOR];
    default:
        return cells[BANDWIDTH];
    }
}

static bool read_row(const Layout *layout, size_t row, BodyMode *mode, Error *error)
{
    const size_t line = layout->table->lines[row];
    double cells[QUANTITIES] = {0};
    if (!read_cells(layout, row, cells, error)) {
        return false;
    }
    mode->pole = (Resonance){cells[FREQUENCY], bandwidth_of(layout->width, cells)};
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
    /* A level is the height of the mode's peak, and an amplitude that of its first swing. */
    const double complex turn = cexp(complex_of(0, cells[PHASE]));
    const double peak_to_residue = M_PI * mode->pole.bandwidth_hz / MODE_TABLE_RATE_HZ;
    const bool by_amplitude = layout->columns[AMPLITUDE] >= 0 && layout->columns[LEVEL] < 0;
    mode->amplitude = layout->columns[REAL] >= 0 ? complex_of(cells[REAL], cells[IMAGINARY])
                      : by_amplitude             ? cells[AMPLITUDE] / 2 * turn
                                     : db_to_gain(cells[LEVEL]) * peak_to_residue * turn;
    return cabs(mode->amplitude) < db_to_gain(LARGEST_LEVEL_DB) ||
           error_set(error, "line %zu: the mode's level or phase is too large", line);
}

BodyMode *mode_table_parse(const uint8_t *bytes, size_t size, size_t *count, Error *error)
{
    NumberTable table;
    if (!number_table_parse(bytes, size, &table, error)) {
        return NULL;
    }
    Layout layout = {.table = &table};
    bool read = find_columns(&layout, error);
    if (read && table.rows > MAX_MODE_ROWS) {
        read = error_set(error, "it has %zu modes, and the limit is %d", table.rows, MAX_MODE_ROWS);
    }
    *count = read ? table.rows : 0;
    BodyMode *rows = ALLOCATE(BodyMode, *count);
    for (size_t row = 0; read && row < *count; row++) {
        read = read_row(&layout, row, &rows[row], error);
    }
    number_table_free(&table);
    if (!read) {
        free(rows);
        return NULL;
    }
    return rows;
}
