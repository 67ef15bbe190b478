/* What gives a synthesized note away although its band levels are right. */
#pragma once

#include "tests/unit/app/cloning/recorded_notes.h"

enum {
    MAX_TOLD_NOTES = 256
};

typedef struct {
    double at[MAX_TOLD_NOTES];
    size_t count;
} Sample;

/* NaN if it is empty. */
double sample_quantile(const Sample *sample, double share);

typedef struct {
    Sample beating_db; /* How a strong partial's level wanders about a smooth decay. */
    Sample scatter;    /* How its decay differs from its neighbours', against the usual decay. */
} Liveliness;

/* One value for each note, unless too few of its partials are strong enough to tell. */
typedef struct {
    Sample distance_db;
    /* The most by which the noise between the partials exceeds the recording's, from 500 Hz to
     * 10 kHz and from 50 to 600 ms. */
    Sample hiss_db;
    Sample stretch_cents; /* How far partials 8 to 30 are from the recording's. */
    Liveliness recorded, played;
} Tells;

void tells_add(Tells *tells, const RecordedNotes *notes, Selection judged, const Patch *patch);

/* The played notes' median against the recorded ones'. */
double tells_beating_share(const Tells *tells);
double tells_scatter_share(const Tells *tells);
