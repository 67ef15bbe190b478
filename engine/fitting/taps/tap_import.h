/* Makes one clean impulse response from a recording of taps. Not for the audio thread. */
#pragma once

#include <stdbool.h>

#include "engine/base/error.h"
#include "engine/base/signal.h"
#include "engine/fitting/signals/notices.h"

typedef enum {
    SENSOR_MICROPHONE, /* Or whatever else needs no conversion: a pickup, a vibrometer. */
    SENSOR_ACCELEROMETER,
    SENSOR_DISPLACEMENT,
} Sensor;

enum {
    CHANNEL_AUTO = 0,
    CHANNEL_NONE = -1,
};

/* All zeros is the default. Channels count from 1. */
typedef struct {
    int channel;       /* The response's, or CHANNEL_AUTO. */
    int force_channel; /* The hammer's, CHANNEL_AUTO or CHANNEL_NONE. */
    Sensor sensor;
} TapOptions;

typedef struct {
    Signal whole;   /* Owned. A clean file of one tap is here sample for sample. */
    size_t onset;   /* The body rings in `whole` from here ... */
    size_t end;     /* ... to here. */
    double start_s; /* Where `whole` starts in the file. */
    size_t taps;    /* How many were averaged. */
    int channel;    /* CHANNEL_AUTO for the mean of all. */
    int force_channel;
    double hum_hz; /* 0 if none was removed. */
    bool clipped;
} TapResponse;

/* The channels are of one length and rate. */
bool tap_import(const Signal *channels, size_t channel_count, const TapOptions *options,
                TapResponse *response, Notices *notices, Error *error);

/* The part from the onset to the end, of a signal that is in step with `whole`. It borrows the
 * samples. */
static inline Signal tap_response_part(const TapResponse *response, const Signal *signal)
{
    return (Signal){signal->samples + response->onset, response->end - response->onset,
                    signal->rate_hz};
}

static inline Signal tap_response_ringing(const TapResponse *response)
{
    return tap_response_part(response, &response->whole);
}
