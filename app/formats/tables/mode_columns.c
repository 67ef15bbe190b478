#include "app/formats/tables/mode_columns.h"

#include <math.h>

#include "app/formats/tables/column_name.h"
#include "app/formats/tables/table_columns.h"

static const char *const WIDTH_NAMES[WIDTHS] = {
    "bandwidth",          "Q",          "T60",           "damping ratio", "loss factor",
    "half the bandwidth", "decay rate", "decay in dB/s", "time constant", "logarithmic decrement",
    "width in octaves"};

static const char *const SIZE_NAMES[] = {[SIZE_PEAK_DB] = "level in dB",
                                         [SIZE_PEAK] = "linear level",
                                         [SIZE_AMPLITUDE] = "linear amplitude",
                                         [SIZE_RESIDUE] = "real part"};

/* Beyond these, a column without a unit is more likely in per cent, Hz or ms. */
static const double HEAVY_DAMPING = 0.3, LONG_T60_S = 30;

static bool is_in_hertz(const char *name)
{
    return name_has(name, WORDS("*hz", "hertz"));
}

static bool is_in_seconds(const char *name)
{
    return name_has(name, WORDS("s", "ms", "sec*", "msec*", "millisec*"));
}

/* WIDTHS for a name of anything else. */
static Width width_of(const char *name)
{
    const bool is_rate = name_has(name, WORDS("*/s", "*/sec", "s^-1", "s-1", "s⁻¹*"));
    const bool is_damping =
        name_has(name, WORDS("damping", "damp", "*dämpfung*", "zeta", "ζ", "xi"));
    const bool is_decay = name_has(name, WORDS("decay", "t60", "rt60", "t_60", "sigma", "alpha"));
    if (name_has(name,
                 WORDS("bandwidth", "bw", "width", "fwhm", "hwhm", "linewidth", "bandbreite"))) {
        const bool is_half = name_has(name, WORDS("half", "hwhm")) &&
                             !name_has(name, WORDS("power", "full", "height"));
        return name_has(name, WORDS("oct*")) ? WIDTH_OCTAVES
               : name_says_per_cent(name)    ? (is_half ? WIDTH_DAMPING_RATIO : WIDTH_LOSS_FACTOR)
               : is_half                     ? WIDTH_HALF_BANDWIDTH
                                             : WIDTH_BANDWIDTH;
    }
    if (name_has(name, WORDS("q", "quality", "qfactor", "güte"))) {
        return WIDTH_QUALITY;
    }
    if ((is_damping || is_decay) && name_says_decibels(name) && is_rate) {
        return WIDTH_DB_PER_SECOND;
    }
    if (((is_damping || is_decay) && is_in_hertz(name)) ||
        (name_says_imaginary(name) && name_says_frequency(name))) {
        return WIDTH_HALF_BANDWIDTH;
    }
    if ((is_damping || is_decay) && (is_rate || name_has(name, WORDS("rate")))) {
        return WIDTH_DECAY_RATE;
    }
    return name_has(name, WORDS("tau", "τ", "time constant", "time_constant", "1/e"))
               ? WIDTH_TIME_CONSTANT
           : name_has(name, WORDS("decrement", "logdec", "log dec", "log_dec")) ? WIDTH_DECREMENT
           : name_has(name, WORDS("t60", "rt60", "t_60", "decay"))              ? WIDTH_T60
           : name_says_decibels(name) || is_in_seconds(name)                    ? WIDTHS
           : name_has(name, WORDS("loss", "eta", "η", "structural"))            ? WIDTH_LOSS_FACTOR
           : is_damping ? WIDTH_DAMPING_RATIO
                        : WIDTHS;
}

static Size size_of(const char *name)
{
    const bool is_level = name_has(name, WORDS("level", "strength", "pegel", "height"));
    return name_says_decibels(name)                                           ? SIZE_PEAK_DB
           : name_says_real(name)                                             ? SIZE_RESIDUE
           : is_level && (name_says_linear(name) || name_says_per_cent(name)) ? SIZE_PEAK
           : is_level                                                         ? SIZE_PEAK_DB
           : name_has(name, WORDS("ampl*", "amp", "amps", "gain*", "magnitude", "mag"))
               ? SIZE_AMPLITUDE
               : SIZE_NONE;
}

static double scale_of(const char *name, Width width)
{
    return width == WIDTH_BANDWIDTH || width == WIDTH_HALF_BANDWIDTH ? name_hz_per_unit(name)
           : name_has(name, WORDS("ms", "msec*", "millisec*"))       ? 1e-3
           : name_says_per_cent(name)                                ? 0.01
           : name_has(name, WORDS("*‰*"))                            ? 1e-3
                                                                     : 1;
}

static int precedence_of(Size size)
{
    return size == SIZE_RESIDUE ? 3 : size == SIZE_AMPLITUDE ? 1 : size == SIZE_NONE ? 0 : 2;
}

static ModeColumns columns_by_name(const NumberTable *table)
{
    const ModeColumn none = {-1, 1};
    ModeColumns found = {none, none, none, none, none, WIDTHS, SIZE_NONE};
    for (int column = 0, best = 0; column < (int)table->columns; column++) {
        const char *name = table->names[column];
        const Width width = width_of(name);
        if (name_is_aside(name) || number_table_survey(table, (size_t)column).numbers == 0) {
            continue;
        }
        if (width < WIDTHS) {
            if (width < found.width_kind) {
                found.width = (ModeColumn){column, scale_of(name, width)};
                found.width_kind = width;
            }
        } else if (name_says_frequency(name)) {
            if (name_says_frequency(name) > best) {
                best = name_says_frequency(name);
                found.frequency = (ModeColumn){column, name_hz_per_unit(name)};
            }
        } else if (name_says_imaginary(name)) {
            found.imaginary.index = found.imaginary.index < 0 ? column : found.imaginary.index;
        } else if (name_says_phase(name) && found.phase.index < 0) {
            found.phase = (ModeColumn){column, name_says_radians(name) ? 1 : M_PI / 180};
        } else if (!name_says_phase(name) &&
                   precedence_of(size_of(name)) > precedence_of(found.size_kind)) {
            found.size = (ModeColumn){column, name_says_per_cent(name) ? 0.01 : 1};
            found.size_kind = size_of(name);
        }
    }
    return found;
}

bool table_is_of_modes(const NumberTable *table)
{
    const ModeColumns found = columns_by_name(table);
    return found.frequency.index >= 0 && found.width.index >= 0;
}

static bool refuse_unit(const NumberTable *table, int column, const char *choices, Error *error)
{
    const ColumnSurvey survey = number_table_survey(table, (size_t)column);
    return error_set(
        error,
        "line %zu: \"%s\", from %g to %g, could be %s; write one of these names in the "
        "header, or name all the columns with --columns",
        table->header_line ? table->header_line : table->lines[0], table->names[column],
        survey.least, survey.most, choices);
}

static bool check_width(const NumberTable *table, const ModeColumns *found, Error *error)
{
    const int column = found->width.index;
    const char *name = table->names[column];
    const ColumnSurvey widths = number_table_survey(table, (size_t)column);
    if (found->width_kind == WIDTH_T60 && !is_in_seconds(name) && widths.least > LONG_T60_S) {
        return refuse_unit(table, column, "\"t60 s\" or \"t60 ms\"", error);
    }
    if (found->width_kind == WIDTH_DECAY_RATE &&
        !name_has(name, WORDS("*/s*", "s^-1", "s-1", "s⁻¹*"))) {
        return refuse_unit(table, column, "\"decay 1/s\" or \"decay dB/s\"", error);
    }
    const bool is_ratio =
        found->width_kind == WIDTH_DAMPING_RATIO || found->width_kind == WIDTH_LOSS_FACTOR;
    const bool says_ratio = name_has(name, WORDS("ratio", "zeta", "ζ", "factor", "eta"));
    /* A mode with a damping ratio of 1 does not ring. */
    if (is_ratio && found->width.scale == 1 &&
        (widths.most >= (found->width_kind == WIDTH_LOSS_FACTOR ? 2 : 1) ||
         (!says_ratio && widths.least > HEAVY_DAMPING))) {
        return refuse_unit(table, column,
                           found->width_kind == WIDTH_LOSS_FACTOR
                               ? "\"loss %\" or \"loss factor\""
                               : "\"damping %\", \"damping Hz\" or, under 1, \"damping ratio\"",
                           error);
    }
    return true;
}

/* A size without a unit. An amplitude may have a sign, but is seldom 0 or negative throughout. */
static bool settle_size(const NumberTable *table, ModeColumns *found, Error *error)
{
    const int column = found->size.index;
    if (column < 0 || found->size_kind == SIZE_RESIDUE) {
        return true;
    }
    const char *name = table->names[column];
    const ColumnSurvey sizes = number_table_survey(table, (size_t)column);
    if (name_says_decibels(name) || name_says_linear(name) || name_says_per_cent(name)) {
        return true;
    }
    if (found->size_kind == SIZE_PEAK_DB) {
        return !(sizes.least > 0 && sizes.least < sizes.most && sizes.most <= 1) ||
               refuse_unit(table, column, "\"level dB\" or \"level linear\"", error);
    }
    const bool is_gain = name_has(name, WORDS("gain*"));
    if ((sizes.most <= 0 && (sizes.least < -1 || sizes.least == 0)) ||
        (sizes.least < -1 && (name_has(name, WORDS("mag*")) || (is_gain && sizes.zeros > 0)))) {
        found->size_kind = SIZE_PEAK_DB;
        return true;
    }
    return !(is_gain && (sizes.least < -1 || (sizes.zeros > 0 && sizes.most > 1))) ||
           refuse_unit(table, column, "\"gain dB\" or \"gain linear\"", error);
}

static void say_columns(const NumberTable *table, const ModeColumns *found, TableReading *reading)
{
    const struct {
        const char *use;
        int index;
    } uses[] = {
        {found->frequency.scale == 1 ? "Hz" : "frequency", found->frequency.index},
        {WIDTH_NAMES[found->width_kind], found->width.index},
        {SIZE_NAMES[found->size_kind], found->size.index},
        {"imaginary part", found->imaginary.index},
        {found->phase.scale == 1 ? "phase in radians" : "phase in degrees", found->phase.index},
    };
    reading_say(reading, "read %zu mode%s", table->rows, table->rows == 1 ? "" : "s");
    unsigned used = 0;
    for (size_t i = 0; i < sizeof uses / sizeof *uses; i++) {
        if (uses[i].index >= 0) {
            reading_say_column(reading, uses[i].use, table, uses[i].index);
            used |= 1U << uses[i].index;
        }
    }
    reading_say_unused(reading, table, used);
}

bool mode_columns_find(const NumberTable *table, TableReading *reading, ModeColumns *columns,
                       Error *error)
{
    *columns = columns_by_name(table);
    if (columns->frequency.index < 0 || columns->width.index < 0) {
        return error_set(error, "a table of modes needs a header, or --columns, that names a "
                                "frequency column and one of bandwidth, q, t60, damping or loss, "
                                "such as \"frequency,q,level\"");
    }
    if ((columns->size_kind == SIZE_RESIDUE) != (columns->imaginary.index >= 0)) {
        return error_set(error, "line %zu: a residue needs both a real and an imaginary column",
                         table->header_line);
    }
    if (columns->size_kind == SIZE_RESIDUE) {
        columns->phase.index = -1;
    }
    if (!check_width(table, columns, error) || !settle_size(table, columns, error)) {
        return false;
    }
    say_columns(table, columns, reading);
    return true;
}
