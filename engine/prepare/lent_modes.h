/* A mean of several notes has no beats, so a key that was not recorded borrows each partial's modes
 * from the nearest note. Not for the audio thread. */
#pragma once

#include "engine/base/random.h"
#include "engine/patch/fitted_notes.h"

#define MOST_OVERSHOOT_DB 20.0 /* Of a partial's start over its first moment. */

enum {
    MOMENTS = 6
};

static const double MOMENTS_S[MOMENTS] = {0.02, 0.06, 0.15, 0.35, 0.7, 1.4};

/* A recorded partial with its modes, which may be none. It borrows from its note. */
typedef struct {
    FittedPartial partial;
    const PartialMode *modes;
    size_t mode_count;
    double pitch;
    double loss_db_per_s;     /* Of the loop's mode. */
    double level_db[MOMENTS]; /* Around each: wide enough that a beat's dip does not show. */
} HeardPartial;

HeardPartial heard_partial(const FittedNote *note, FittedPartial partial, double loss_db_per_s);

/* What a predicted partial should do. */
typedef struct {
    const double *level_db; /* At each moment. */
    double floor_db;        /* From where it falls under this, it does not matter. */
    double loss_db_per_s;   /* Of the loop's mode. */
} WantedPartial;

/* The level at which the loop's mode alone comes nearest. */
double lone_level_db(const WantedPartial *wanted);

/* Gives the note's newest partial the modes of `lent`, on its own string and at its own level. */
void lend_modes(const HeardPartial *lent, const WantedPartial *wanted, Random *random,
                FittedNote *note);
