/* The damped part of a body: what remains of its response without the modes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "engine/base/signal.h"

enum {
    MAX_NOISE_BANDS = 64
};

/* One point of a noise burst's description. Points rise in frequency and are interpolated. */
typedef struct {
    double frequency_hz;
    double level_db; /* The whole burst's frequency response here; a unit impulse has 0 dB. */
    double t60_s;
} NoiseBand;

typedef struct {
    NoiseBand bands[MAX_NOISE_BANDS];
    size_t band_count;
} NoiseBurst;

typedef enum {
    TABLE_IMPULSE, /* No body at all. */
    TABLE_NOISE,
    TABLE_SAMPLED,
} TableKind;

typedef struct {
    TableKind kind;
    Signal sampled; /* An impulse response: its frequency response is kept at any other rate. */
    NoiseBurst noise;
} BodyTable;

static inline bool body_table_is_empty(const BodyTable *table)
{
    return table->kind == TABLE_IMPULSE;
}

/* It takes `sampled` over. */
static inline BodyTable body_table_sampled(Signal sampled)
{
    return (BodyTable){.kind = TABLE_SAMPLED, .sampled = sampled};
}
