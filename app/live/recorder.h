/* Writes the output to a file on a thread of its own, so that a slow disk holds up nothing. */
#pragma once

#include <stddef.h>

#include "engine/base/error.h"

typedef struct Recorder Recorder;

Recorder *recorder_create(double rate_hz);

/* Finishes any recording. */
void recorder_destroy(Recorder *recorder);

/* Audio thread. Does nothing between recordings. */
void recorder_feed(Recorder *recorder, const float *left, const float *right, size_t frames);

/* Audio thread. False during a recording, whose file has the old one. */
bool recorder_change_rate(Recorder *recorder, double rate_hz);

/* The rest is for any other thread. */

/* These two wait for the disk. Stopping succeeds if nothing is being recorded. */
bool recorder_start(Recorder *recorder, const char *path, Error *error);
bool recorder_stop(Recorder *recorder, Error *error);

/* True, once, if a recording has ended by itself; `error` says why. */
bool recorder_has_failed(Recorder *recorder, Error *error);

bool recorder_is_recording(const Recorder *recorder);
double recorder_length_s(const Recorder *recorder);
