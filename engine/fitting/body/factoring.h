/* Splits a body's response into ringing modes and a short table. Slow: any thread but the audio
 * thread. */
#pragma once

#include "engine/fitting/body/short_table.h"
#include "engine/fitting/modes/mode_search.h"
#include "engine/fitting/taps/tap_import.h"
#include "engine/patch/patch.h"

typedef enum {
    FORM_SERIES,   /* Inverse filtering. */
    FORM_PARALLEL, /* Subtraction. */
} FactorForm;

typedef struct {
    TapOptions tap;
    ModeSearch search;
    FactorForm form;
    double isolation; /* One factor r for all modes, from 0 up to 1; below 0, each gets its own. */
    TableOptions table;
} FactorOptions;

FactorOptions factor_defaults(void);

/* Owns its signals, which are all at the recording's rate. */
typedef struct {
    TapResponse response; /* Before. */
    Signal residual;      /* After: unshortened, in step with `response.whole`. */
    Signal rebuilt;       /* The residual through the realtime resonators. */
    Signal playable;      /* The table through the resonators, from the onset. */
    BodyModes modes;
    ParamValues bank; /* The modes as the engine's parameters; the rest are defaults. */
    BodyTable table;
    double response_time_s; /* From the onset, the time that holds all but -30 dB of the energy. */
    double residual_time_s;
    double table_length_s;
    double rebuild_error_db; /* `rebuilt` against `response.whole`. */
    double band_error_db;    /* `playable` against the response, in the worst third octave. */
    Notices notices;
} Factoring;

/* NULL on failure or when cancelled. The channels are of one length and rate. */
Factoring *factor_recording(const Signal *channels, size_t channel_count,
                            const FactorOptions *options, const Progress *progress, Error *error);

enum {
    MODE_TABLE_RATE_HZ = 48000
};

/* The same for a body given as any number of poles, with amplitudes at MODE_TABLE_RATE_HZ. */
Factoring *factor_mode_table(const BodyMode *rows, size_t row_count, const FactorOptions *options,
                             const Progress *progress, Error *error);

void factoring_destroy(Factoring *factoring);
