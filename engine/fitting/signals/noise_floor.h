/* The steady noise under a decay, by frequency: a room's is far from white. */
#pragma once

#include "engine/base/signal.h"

enum {
    NOISE_FLOOR_POINTS = 24
};

typedef struct {
    double log_power[NOISE_FLOOR_POINTS]; /* Half an octave apart. */
    double rumble_power;                  /* Too narrow a band for those points to show. */
    double rate_hz;
} NoiseFloor;

/* From the last quarter of `decay`. A few narrow modes that still ring there hardly count. */
NoiseFloor noise_floor_of(const Signal *decay);

/* Raises `floor` to that of the first quarter, where that is higher. */
void noise_floor_include_start(NoiseFloor *floor, const Signal *decay);

/* The power a sample of white noise that is as loud at this frequency. */
double noise_floor_at(const NoiseFloor *floor, double frequency_hz);
