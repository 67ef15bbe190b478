/* An amplitude response that holds at any sample rate: a tone filter in the form for reckoning. */
#pragma once

#include "engine/fitting/filters/zero_pole.h"
#include "engine/patch/tone_filter.h"

/* The narrowest that a stored pole may be. */
#define MIN_TONE_BANDWIDTH_HZ 0.01
/* The most that a stored root's frequency and bandwidth may be. */
#define MAX_TONE_ROOT_HZ 1e12

typedef struct {
    Roots zeros, poles; /* In s for a circuit; else in z, at a rate of twice the limit. */
    double limit_hz;    /* As in ToneFilter. */
    double offset_db;
} ToneShape;

ToneShape shape_of_tone(const ToneFilter *filter);

/* Both reflect every root into the stable side, which leaves the amplitude as it was. */
ToneShape shape_of_analog(const ZeroPole *system);
ToneShape shape_of_digital(const ZeroPole *filter, double rate_hz);

/* Its orders must not be above MAX_TONE_ORDER. */
ToneFilter shape_to_tone(const ToneShape *shape);

double shape_level_db(const ToneShape *shape, double frequency_hz);

/* A root of this shape in the s plane, and back. */
double complex shape_root_to_s(const ToneShape *shape, double complex root);
double complex shape_root_from_s(const ToneShape *shape, double complex s);

/* Each root at its frequency and bandwidth, with a gain of 1. Quick, and near enough where the
 * zeros are about as many as the poles. */
ZeroPole shape_match_roots(const ToneShape *shape, double rate_hz);

/* A stable filter with this amplitude at `rate_hz`. */
ZeroPole shape_digitize(const ToneShape *shape, double rate_hz);
