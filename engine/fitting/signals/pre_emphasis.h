/* Prepares a table for 16 bits. Not for the audio thread. */
#pragma once

#include "engine/base/signal.h"

/* A new signal: `table` through 1 - c/z, with the c that flattens its spectrum most, so that the
 * quantization noise lies equally far under every part of it. 1 / (1 - c/z) undoes it. */
Signal pre_emphasize(const Signal *table, double *coefficient);
