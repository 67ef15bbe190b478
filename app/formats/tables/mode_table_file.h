/* A body as a table of modes, one a row; docs/factoring.md lists the columns. */
#pragma once

#include <stdint.h>

#include "app/formats/tables/number_table.h"
#include "engine/fitting/modes/body_modes.h"

enum {
    MAX_MODE_ROWS = 5000
};

/* The rows, to free(), with amplitudes at MODE_TABLE_RATE_HZ; or NULL. Errors name the line, and
 * the caller adds the file's name. */
BodyMode *mode_table_parse(const uint8_t *bytes, size_t size, TableReading *reading, size_t *count,
                           Error *error);
