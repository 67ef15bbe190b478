/* Which of a table's columns make a curve, and in what units. */
#pragma once

#include "app/formats/tables/number_table.h"

typedef enum {
    SCALE_DB,
    SCALE_LINEAR,
    SCALE_BY_HEADER /* And by the values, where it gives no unit. */
} CurveScale;

typedef struct {
    int frequency, level;
    int phase, imaginary; /* -1 for none. With an imaginary part, `level` is the real one. */
    double hz_per_unit, radians_per_unit, gain_per_unit;
    double db_per_decade; /* Of a linear level: 20, or 10 for a power. 0 for a level in dB. */
} CurveColumns;

/* Refuses what could be read in two ways, and says in `reading` which way it chose. */
bool curve_columns_find(const NumberTable *table, CurveScale scale, TableReading *reading,
                        CurveColumns *columns, Error *error);
