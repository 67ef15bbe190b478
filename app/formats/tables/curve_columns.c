#include "app/formats/tables/curve_columns.h"

#include <math.h>
#include <string.h>

#include "app/formats/tables/column_name.h"
#include "app/formats/tables/table_columns.h"
#include "engine/base/units.h"

enum {
    ROWS_TO_JUDGE = 8 /* Fewer are typed by hand, and show no pattern. */
};

static const double LOUDEST_DB = 200, QUIETEST_SPL_DB = 20;

/* How surely a name is that of the level. */
typedef enum {
    RANK_NONE,
    RANK_ASIDE,
    RANK_UNKNOWN,
    RANK_LEVEL,
    RANK_COMPLEX,
    RANK_LINEAR,
    RANK_DECIBELS,
} Rank;

typedef struct {
    const NumberTable *table;
    ColumnSurvey surveys[MAX_TABLE_COLUMNS];
    int count;
    size_t line; /* To blame. */
    CurveColumns found;
} Search;

static bool is_free(const Search *search, int column)
{
    const CurveColumns *found = &search->found;
    return column != found->frequency && column != found->level && column != found->phase &&
           search->surveys[column].numbers > 0 && strcmp(search->table->names[column], "-") != 0;
}

/* The first free column from `start` on, going round, whose name fits; else -1. */
static int find_free(const Search *search, int start, bool (*fits)(const char *name))
{
    for (int step = 0; step < search->count; step++) {
        const int column = (start + step) % search->count;
        if (is_free(search, column) && (!fits || fits(search->table->names[column]))) {
            return column;
        }
    }
    return -1;
}

static bool is_plain_quantity(const char *name)
{
    return name_says_linear(name) || name_says_per_cent(name) ||
           name_has(name, WORDS("imped*", "z", "admittance", "mobility", "abs", "*|*", "vm",
                                "ratio", "mag(v*"));
}

static bool is_magnitude(const char *name)
{
    return name_has(name, WORDS("mag*", "ampl*", "amp", "modul*", "betrag", "v(*", "voltage",
                                "pressure", "power", "psd"));
}

static Rank rank_of(const char *name)
{
    if (name_says_phase(name) || name_says_imaginary(name) || name_says_frequency(name) == 2) {
        return RANK_NONE;
    }
    return name_is_aside(name) || name_has(name, WORDS("time", "target", "noise")) ? RANK_ASIDE
           : name_says_decibels(name)                                              ? RANK_DECIBELS
           : name_says_real(name)                                                  ? RANK_COMPLEX
           : is_plain_quantity(name)                                               ? RANK_LINEAR
           : is_magnitude(name) || name_has(name, WORDS("lev*", "*gain*", "raw", "resp*", "*pegel*",
                                                        "niveau", "left", "right", "l", "r"))
               ? RANK_LEVEL
               : RANK_UNKNOWN;
}

/* Among equals, an output goes before an input, and a curve before a constant. */
static int score_of(const Search *search, int column)
{
    const char *name = search->table->names[column];
    const ColumnSurvey *survey = &search->surveys[column];
    const Rank rank = rank_of(name) == RANK_UNKNOWN && survey->counts_rows && search->count > 2
                          ? RANK_ASIDE
                          : rank_of(name);
    return !is_free(search, column) || rank == RANK_NONE
               ? 0
               : 4 * (int)rank + 2 * (survey->most > survey->least) +
                     name_has(name, WORDS("*out*"));
}

static bool refuse_unclear(const Search *search, Error *error)
{
    return error_set(error,
                     "line %zu: it is not clear what its %d columns are; name them in a header or "
                     "with --columns, such as Hz,dB,phase or Hz,real,imaginary%s",
                     search->line, search->count,
                     search->table->commas_are_in_doubt
                         ? ", and with decimal commas put semicolons between the cells"
                         : "");
}

static bool find_level_by_name(Search *search, TableReading *reading, Error *error)
{
    int best = 0, level = -1, rival = -1;
    for (int column = 0; column < search->count; column++) {
        const int score = score_of(search, column);
        rival = score > best ? -1 : score == best && rival < 0 ? column : rival;
        level = score > best ? column : level;
        best = score > best ? score : best;
    }
    if (level >= 0 && rival >= 0 && best / 4 <= RANK_UNKNOWN) {
        return refuse_unclear(search, error);
    }
    if (level >= 0 && rival >= 0) {
        notices_add(&reading->warnings,
                    "column %d holds a curve too; --columns chooses another than column %d",
                    rival + 1, level + 1);
    }
    search->found.level = level;
    if (level >= 0 && best / 4 == RANK_COMPLEX) {
        search->found.imaginary = find_free(search, level, name_says_imaginary);
        return search->found.imaginary >= 0 ||
               error_set(error, "line %zu: a real part needs an imaginary one", search->line);
    }
    search->found.phase = level < 0 ? -1 : find_free(search, level, name_says_phase);
    return true;
}

static double largest_size(const ColumnSurvey *survey)
{
    return fmax(fabs(survey->least), fabs(survey->most));
}

/* Level, then phase. */
static bool find_level_by_place(Search *search, Error *error)
{
    CurveColumns *found = &search->found;
    found->level = find_free(search, 0, NULL);
    found->phase = find_free(search, 0, NULL);
    if (found->phase < 0) {
        return true;
    }
    const ColumnSurvey *level = &search->surveys[found->level];
    const ColumnSurvey *third = &search->surveys[found->phase];
    /* Real and imaginary parts swing about as far as each other. Degrees swing several times as
     * far as dB, and radians far less. */
    const double swing = largest_size(third) / (level->most - level->least);
    const bool may_be_complex = search->table->rows >= ROWS_TO_JUDGE && swing > 0.25 &&
                                swing < 1.2 && largest_size(third) < 45;
    const bool may_be_decimals = search->table->commas_are_in_doubt && third->least >= 0;
    return !(find_free(search, 0, NULL) >= 0 || may_be_complex || may_be_decimals) ||
           refuse_unclear(search, error);
}

static int find_frequency_by_place(Search *search)
{
    int first = find_free(search, 0, NULL);
    for (; first >= 0 && first + 2 < search->count; first++) {
        const ColumnSurvey *next = &search->surveys[first + 1];
        const char *name = search->table->names[first];
        if (!name_is_aside(name) && !name_says_decibels(name) &&
            !(search->surveys[first].counts_rows && next->rises && next->least >= 0 &&
              next->most > fmax(LOUDEST_DB, 4 * next->least))) {
            break;
        }
        search->surveys[first].numbers = 0;
    }
    return first >= 0 && name_says_decibels(search->table->names[first]) ? first + 1 : first;
}

static bool find_places(Search *search, TableReading *reading, Error *error)
{
    const NumberTable *table = search->table;
    CurveColumns *found = &search->found;
    bool is_named = false;
    for (int column = 0, best = 0; column < search->count; column++) {
        const char *name = table->names[column];
        if (name_has(name, WORDS("q", "bandwidth", "bw", "damping", "t60", "zeta"))) {
            return error_set(error,
                             "line %zu: \"%s\" belongs to a list of modes or filters, not to a "
                             "curve; if it is one, name its columns with --columns",
                             search->line, name);
        }
        const int says = name_says_frequency(name);
        found->frequency = says > best ? column : found->frequency;
        best = says > best ? says : best;
        is_named |= rank_of(name) != RANK_UNKNOWN && !says;
    }
    /* Two words of a title could pass for a header, but a header says which is the frequency. */
    is_named |= found->frequency >= 0 && (table->header_line > 0 || reading->columns);
    if (!is_named && name_has(table->title, WORDS("*freq*", "*hz")) &&
        (is_plain_quantity(table->title) || name_says_imaginary(table->title) ||
         name_has(table->title, WORDS("*(khz)*", "*[khz]*", "rad/s", "ri", "ma")))) {
        return refuse_unclear(search, error);
    }
    found->frequency = found->frequency >= 0 ? found->frequency : find_frequency_by_place(search);
    if (!(is_named ? find_level_by_name(search, reading, error)
                   : find_level_by_place(search, error))) {
        return false;
    }
    if (found->frequency < 0 || found->frequency >= search->count || found->level < 0 ||
        name_has(table->names[found->frequency], WORDS("time", "seconds", "log", "log10"))) {
        return error_set(error, "line %zu: a curve needs a column of frequencies and one of levels",
                         search->line);
    }
    return true;
}

/* Levels in dB are the rule. These would be odd ones: above 0 throughout and called a magnitude, or
 * resting on 1, or rising to just 1. */
static bool may_be_linear(const NumberTable *table, const char *name, const ColumnSurvey *levels)
{
    if (levels->least < 0 || levels->zeros > 1 || levels->least == levels->most) {
        return false;
    }
    return is_magnitude(name) ? levels->least < QUIETEST_SPL_DB &&
                                    (levels->zeros == 0 || table->rows >= ROWS_TO_JUDGE)
                              : table->rows >= ROWS_TO_JUDGE &&
                                    (levels->most < 1.05 || 4 * levels->near_one > table->rows);
}

static bool find_scale(Search *search, CurveScale scale, Error *error)
{
    CurveColumns *found = &search->found;
    const char *name = search->table->names[found->level];
    const ColumnSurvey *levels = &search->surveys[found->level];
    if (scale == SCALE_BY_HEADER && !name_says_decibels(name)) {
        const bool is_linear =
            found->imaginary >= 0 || name_says_linear(name) ||
            (levels->least >= 0 &&
             (is_plain_quantity(name) || (is_magnitude(name) && levels->most > LOUDEST_DB)));
        if (!is_linear && may_be_linear(search->table, name, levels)) {
            return error_set(
                error,
                "line %zu: the levels, from %g to %g, could be dB or plain magnitudes; "
                "say which with --scale db or --scale linear, or in the header",
                search->line, levels->least, levels->most);
        }
        scale = is_linear ? SCALE_LINEAR : SCALE_DB;
    }
    const bool is_power = name_has(name, WORDS("power", "psd", "*(w)*", "*[w]*", "watt*", "*²/hz",
                                               "*^2/hz", "v²*", "v^2", "pa²*", "pa^2"));
    found->db_per_decade = found->imaginary >= 0   ? 20
                           : scale != SCALE_LINEAR ? 0
                           : is_power              ? 10
                                                   : 20;
    found->gain_per_unit = name_says_per_cent(name) ? 0.01 : 1;
    return true;
}

/* No filter changes its level by 12 dB and its phase by only a few degrees. */
static bool is_in_radians(const Search *search)
{
    const CurveColumns *found = &search->found;
    const char *name = search->table->names[found->phase];
    const ColumnSurvey *levels = &search->surveys[found->level];
    const ColumnSurvey *phases = &search->surveys[found->phase];
    const bool varies = found->db_per_decade > 0 ? levels->most > 4 * levels->least
                                                 : levels->most - levels->least > 12;
    return !name_says_degrees(name) &&
           (name_says_radians(name) || (search->table->rows >= ROWS_TO_JUDGE && varies &&
                                        phases->least < 0 && largest_size(phases) <= TWO_PI));
}

static unsigned bit_of(int column)
{
    return column < 0 ? 0 : 1U << column;
}

static void say_columns(const Search *search, CurveScale scale, TableReading *reading)
{
    const NumberTable *table = search->table;
    const CurveColumns *found = &search->found;
    reading_say(reading, "read %zu rows", table->rows);
    reading_say_column(reading,
                       found->hz_per_unit == 1  ? "Hz"
                       : found->hz_per_unit < 1 ? "rad/s"
                                                : "frequency",
                       table, found->frequency);
    reading_say_column(reading,
                       found->imaginary >= 0        ? "real part"
                       : found->db_per_decade == 20 ? "linear magnitude"
                       : found->db_per_decade == 10 ? "linear power"
                                                    : "dB",
                       table, found->level);
    const int third = found->imaginary >= 0 ? found->imaginary : found->phase;
    if (third >= 0) {
        reading_say_column(reading,
                           found->imaginary >= 0          ? "imaginary part"
                           : found->radians_per_unit == 1 ? "phase in radians"
                                                          : "phase in degrees",
                           table, third);
    }
    reading_say_unused(reading, table,
                       bit_of(found->frequency) | bit_of(found->level) | bit_of(third));
    if (scale == SCALE_BY_HEADER && found->db_per_decade == 0 &&
        search->surveys[found->level].least > 0 &&
        !name_says_decibels(table->names[found->level])) {
        reading_say(reading, "; if the levels are not dB, add --scale linear");
    }
}

bool curve_columns_find(const NumberTable *table, CurveScale scale, TableReading *reading,
                        CurveColumns *columns, Error *error)
{
    Search search = {.table = table,
                     .count = (int)table->columns,
                     .line = table->header_line ? table->header_line : table->lines[0],
                     .found = {-1, -1, -1, -1, 1, M_PI / 180, 1, 0}};
    for (size_t column = 0; column < table->columns; column++) {
        search.surveys[column] = number_table_survey(table, column);
    }
    if (!find_places(&search, reading, error) || !find_scale(&search, scale, error)) {
        return false;
    }
    search.found.hz_per_unit = name_hz_per_unit(table->names[search.found.frequency]);
    if (search.found.phase >= 0 && is_in_radians(&search)) {
        search.found.radians_per_unit = 1;
    }
    say_columns(&search, scale, reading);
    *columns = search.found;
    return true;
}
