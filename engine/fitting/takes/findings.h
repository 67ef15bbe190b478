/* Finds the notes and knocks in a take, a recording of many, and says what else it holds. It can
 * follow a take that is still growing. Not for the audio thread. */
#pragma once

#include "engine/base/progress.h"
#include "engine/fitting/partials/pitch.h"

typedef enum {
    HEARD_NOTE,
    HEARD_KNOCK,
    /* The rest is of no use. */
    HEARD_CLIPPED,
    HEARD_CHORD,
    HEARD_OCTAVE,
    HEARD_SHORT,
    HEARD_SPEECH,
    HEARD_NOISE,
    HEARD_KINDS
} Heard;

typedef struct {
    Heard kind;
    size_t attack;        /* In samples of the take. */
    size_t comparable;    /* The length on either side of it in which nothing else starts. */
    double level_db;      /* Of what it added. */
    bool drowns;          /* Whether it covers what was ringing. */
    PartialSeries series; /* A note's. */
} Finding;

/* All zeros at first. */
typedef struct {
    Finding *at; /* To free(). In order. */
    size_t count;
    size_t judged; /* So many samples have been. */
    /* Of a note or a knock, or until there is one, of anything. */
    double loudest_db;
    bool has_usable;
} Findings;

/* Takes off the offset that a cheap input adds. The rest expect that to have been done. */
void take_centre(Signal *take);

/* What findings_extend() needs of a take before `judged`. */
#define FINDINGS_MEMORY_S 0.6

/* Judges what it can of `part`, which is the take from sample `offset` on. Unless the take ends
 * with it, its last second has to wait. */
void findings_extend(Findings *findings, const Signal *part, size_t offset, bool is_the_end);

/* A whole take. False if it was cancelled. */
bool findings_of(const Signal *take, const Progress *progress, Findings *findings);

/* False for what is too faint beside the rest to have been meant. */
bool finding_matters(const Findings *findings, size_t index);

/* A note or a knock by itself, up to whatever ends it, and without what rang before it. */
Signal finding_cut(const Findings *findings, size_t index, const Signal *take);

/* For a message: "a chord", and what to do about it. */
const char *heard_name(Heard kind);
const char *heard_advice(Heard kind);
