/* Makes the playable table from a residual: short, and with the body's own balance. */
#pragma once

#include "engine/patch/body_table.h"
#include "engine/patch/params.h"

typedef enum {
    WINDOW_HALF_HANN,
    WINDOW_EXPONENTIAL,
} TableWindow;

#define LONGEST_TABLE_S 2.0

/* How long the modes are heard out for after the end of the recording that they came from. */
#define RING_OUT_S 1.0

typedef struct {
    double length_s; /* 0 chooses one. */
    TableWindow window;
    bool keep_phase; /* No conversion to minimum phase. */
    bool as_noise;   /* A noise model instead of samples. */
} TableOptions;

/* A new signal: `input` through the realtime resonators, with the modes of `bank`. */
Signal bank_filter(const ParamValues *bank, const Signal *input);

/* A new signal: the table as the engine prepares it for those modes at that rate. */
Signal table_as_played(const BodyTable *table, const ParamValues *bank, double rate_hz);

/* Windowing changes the spectrum, so the table is equalized until,
 * through `bank`, it has the third-octave levels of `body` again. The caller frees its samples. */
BodyTable short_table_of(const Signal *residual, const Signal *body, const ParamValues *bank,
                         const TableOptions *options);

/* The largest difference between the two in a third octave from 80 Hz to 8 kHz. */
double band_error_db(const Signal *response, const Signal *original);
