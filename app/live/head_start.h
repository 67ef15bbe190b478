/* Prepares the first instrument while the audio device opens, for its likeliest rate. */
#pragma once

#include <pthread.h>

#include "engine/prepare/instrument.h"

typedef struct {
    const Preset *preset;
    double rate_hz;
    Instrument *instrument;
    pthread_t thread;
} HeadStart;

/* Borrows `preset`. `*start` must stay where it is until one of the two below. */
void head_start_begin(HeadStart *start, const Preset *preset, double likely_rate_hz);

/* The instrument for `rate_hz`. A wrong guess costs no time on a second core. */
Instrument *head_start_finish(HeadStart *start, double rate_hz);
void head_start_abandon(HeadStart *start);
