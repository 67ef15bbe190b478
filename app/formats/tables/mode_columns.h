/* Which of a table's columns describe its modes, and in what units. */
#pragma once

#include "app/formats/tables/number_table.h"

/* In the order in which one width goes before another. */
typedef enum {
    WIDTH_BANDWIDTH,
    WIDTH_QUALITY,
    WIDTH_T60,
    WIDTH_DAMPING_RATIO,
    WIDTH_LOSS_FACTOR,
    WIDTH_HALF_BANDWIDTH,
    WIDTH_DECAY_RATE,
    WIDTH_DB_PER_SECOND,
    WIDTH_TIME_CONSTANT,
    WIDTH_DECREMENT,
    WIDTH_OCTAVES,
    WIDTHS
} Width;

typedef enum {
    SIZE_NONE,
    SIZE_PEAK_DB,
    SIZE_PEAK,
    SIZE_AMPLITUDE, /* Of the first swing. */
    SIZE_RESIDUE,   /* `size` is its real part. */
} Size;

typedef struct {
    int index;    /* -1 for what the table lacks. */
    double scale; /* To Hz, seconds, radians or a plain ratio. */
} ModeColumn;

typedef struct {
    ModeColumn frequency, width, size, imaginary, phase;
    Width width_kind;
    Size size_kind;
} ModeColumns;

/* Whether its header names a frequency and a width. */
bool table_is_of_modes(const NumberTable *table);

/* Refuses what could be read in two ways, and says in `reading` which way it chose. */
bool mode_columns_find(const NumberTable *table, TableReading *reading, ModeColumns *columns,
                       Error *error);
