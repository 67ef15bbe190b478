/* What each playing technique does to a pluck and to a ringing string. Plain functions. */
#pragma once

#include "engine/synth/hands.h"
#include "engine/synth/neck.h"

/* The controllers that act on one note. */
typedef struct {
    float gain;
    float pressure;   /* 0 to 1 */
    float brightness; /* -1 to 1 */
    float vibrato_semitones;
    float pan; /* -1 to 1 */
} Expression;

Touch technique_touch(const ParamValues *values, Expression expression, bool is_dead);

/* `partial` is the harmonic that is touched: 1 for an ordinary note. */
Pluck technique_pluck(const ParamValues *values, double velocity, Expression expression,
                      int partial, bool is_soft);

/* A finger that lands on a ringing string, or is pulled off it. */
Pluck technique_hammer(double velocity);

typedef struct {
    int partial;
    Stop stop;        /* The first node: where a fret would give the same pitch. */
    double semitones; /* From the fretted note to what sounds. */
} Harmonic;

/* What play.harmonic makes of the note at `stop`. With `can_move`, another string may be taken on
 * which that note lies over a node. */
Harmonic technique_harmonic(const ParamValues *values, const Neck *neck, Stop stop, bool can_move);
