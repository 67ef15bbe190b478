/* Two magnetic pickups. Each sees a wave on its way to the bridge, and again, inverted, on its way
 * back. That time depends on the string and not on the fret, so each string has one comb filter.
 * Audio thread, except where noted. */
#pragma once

#include <complex.h>

#include "engine/dsp/simd/glide.h"
#include "engine/patch/params.h"

enum {
    PICKUP_TAPS = 4
};

typedef struct {
    double delays_s[PICKUP_TAPS], gains[PICKUP_TAPS];
} PickupComb;

/* These two are for any thread. While the pickups are off, the comb passes the string as it is. */
PickupComb pickup_comb(const ParamValues *values, size_t string);
double complex pickup_response(const PickupComb *comb, double frequency_hz);

typedef struct {
    PickupComb now[MAX_STRINGS], old[MAX_STRINGS];
    float *lines; /* A ring for each string, whose start is repeated after its end. */
    size_t length, write;
    Crossfade fade;
    double rate_hz;
    bool is_on, is_stale;
} Pickups;

/* Not the audio thread. */
void pickups_init(Pickups *pickups, double rate_hz);
void pickups_destroy(Pickups *pickups);

/* Forgets all sound, and takes up `values` at once. */
void pickups_restart(Pickups *pickups, const ParamValues *values);

void pickups_notice(Pickups *pickups, ParamId changed);

/* Before each chunk. False if they have nothing to do in it. */
bool pickups_follow(Pickups *pickups, const ParamValues *values);

/* Overwrites `output` with what they make of the strings. */
void pickups_process(Pickups *pickups, const Chunk strings[MAX_STRINGS], Chunk *output);
