/* An amplitude curve, with or without phase: a table of numbers (see number_table.h), such as Room
 * EQ Wizard and Audacity export, or a list (see curve_list.h). Not for the audio thread. */
#pragma once

#include <stdint.h>

#include "app/formats/tables/curve_columns.h"
#include "engine/base/progress.h"
#include "engine/fitting/curves/target.h"
#include "engine/patch/patch.h"

/* Errors name the line. Release the curve with curve_free(). */
bool curve_parse(const uint8_t *bytes, size_t size, CurveScale scale, TableReading *reading,
                 Curve *curve, Error *error);

/* The same, and errors name the file. */
bool curve_file_read(const char *path, CurveScale scale, TableReading *reading, Curve *curve,
                     Error *error);

/* Fits the curve with the fewest sections that follow it well, and makes that the patch's tone
 * filter, at the loudness that the patch had. On failure the patch is left alone. */
bool curve_file_into_patch(const char *path, TableReading *reading, Patch *patch,
                           double *rms_error_db, const Progress *progress, Error *error);
