/* A short sound as a picture, with time across and frequency up. */
#pragma once

#include <cairo.h>

#include "engine/base/signal.h"

/* From 0 at its bottom to 1 at its top. */
double spectrogram_height_of(double frequency_hz);

/* Fills an RGB24 image. All are on one scale of levels. */
void spectrogram_paint(const Signal *sound, cairo_surface_t *image);
