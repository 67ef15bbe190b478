/* How far one note sounds from another. It judges a fit, and takes no part in making it. */
#pragma once

#include "engine/base/signal.h"

enum {
    PICTURE_BANDS = 32,
    PICTURE_CELLS = 15
};

#define PICTURE_RANGE_DB 60.0

/* A note's level in auditory bands from 60 Hz to 12 kHz, and in time cells that widen from 20 ms at
 * the attack to 300 ms. 0 dB is the recording's loudest cell, and the floor is the range below. */
typedef struct {
    double level_db[PICTURE_BANDS][PICTURE_CELLS];
    size_t cell_count;
} NotePicture;

/* From a band to its centre, and back. */
double picture_band_hz(double band);
double picture_band_at(double frequency_hz);

/* Where a cell starts. `cell` may be PICTURE_CELLS, for the end of the last. */
double picture_cell_s(size_t cell);

/* The mean absolute difference in dB between the pictures of two notes of one rate, aligned and of
 * equal energy, over the cells where either is above the floor. It is blind to pitch and beating.
 */
double note_distance_db(const Signal *recorded, const Signal *played, NotePicture *recorded_picture,
                        NotePicture *played_picture);
