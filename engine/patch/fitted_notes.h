/* What was measured on single notes of a real instrument, and what follows for the other keys. */
#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

#include "engine/base/signal.h"

enum {
    MAX_FITTED_NOTES = 128,
    FITTED_KEYS = 128,
    MOST_KEY_LEVEL_DB = 40,
    MAX_NOTE_PARTIALS = 160,  /* That are measured and played... */
    MAX_FITTED_PARTIALS = 64, /* ...and that are listed. */
    LIVELY_PARTIALS = 32,     /* The first so many are listed one by one, and can have modes. */
    MAX_NOTE_MODES = 64,
    MAX_THUMPS = 12,
    KNOCK_BANDS = 24,
    KNOCK_TIMES = 8,
};

/* The pluck.comb that notes are fitted with: shallow enough to be divided out. */
#define FITTED_COMB 0.6

/* A loop's part exceeds its partial's level where other modes start against it. */
#define MOST_LASTING_DB 40.0

/* The level of a partial or a knock that is not there. */
#define FITTED_SILENCE_DB (-140.0)

/* What a preset's notes hold, and so how its keys are excited. */
typedef enum {
    FITTED_LAWS,      /* No sound: every key plays the body's table. */
    FITTED_TWO_LOOPS, /* Each partial is shared between the two polarizations' loops. */
    FITTED_MODES,     /* One loop, and the strongest partials have modes of their own. */
    FITTED_PAIRS,     /* As that, and a second loop is the other string of a course. */
} FittedKind;

/* How one key differs from the preset's parameters. All zeros is no difference. */
typedef struct {
    double level_db;
    double morph_level_db; /* Added on the way to the second body. */
    double decay_oct;      /* Each *_oct is the base-2 logarithm of a factor on its parameter. */
    double treble_decay_oct;
    double mid_loss_db_per_s; /* Added. */
    double mid_frequency_oct;
    double stiffness_oct;
    double prompt_ratio_oct;
    double
        prompt_treble_oct; /* The prompt polarization's treble decay against the lasting one's. */
    double prompt_mid_loss_db_per_s; /* Added, for the prompt polarization alone. */
    double detune_cents;             /* Added. */
    double position_oct;
    /* Derived, not stored: added to stiffness_oct on any string but the one with the lowest fret.
     */
    double elsewhere_stiffness_oct;
} KeyLaw;

/* How a partial starts at velocity 96, before the comb of the pluck's position and before the
 * body's modes. The partials between two listed ones are interpolated. */
typedef struct {
    double number;     /* 1 is the fundamental. */
    double level_db;   /* Its amplitude against full scale, as if the loops carried it alone. */
    double lasting_db; /* The lasting loop's part. The prompt loop, or its modes, have the rest. */
    double phase_degrees;
} FittedPartial;

/* A damped sinusoid, measured as a partial is. */
typedef struct {
    double frequency_hz;
    double level_db;
    double loss_db_per_s;
    double phase_degrees;
} Sinusoid;

/* One of a partial's own modes. Its frequency counts from the partial's. */
typedef struct {
    size_t number;
    Sinusoid sinusoid;
} PartialMode;

/* The sound between the partials, before the body's modes: its power against full scale in each
 * band and at each time of prepare/knock.h. */
typedef struct {
    double level_db[KNOCK_BANDS][KNOCK_TIMES];
} Knock;

typedef struct {
    int key;         /* That it was played as... */
    double pitch;    /* ...and how it really sounded. */
    double position; /* Of the pluck, whose comb was divided out of the partials. 0 if none was. */
    KeyLaw law;
    FittedPartial partials[MAX_FITTED_PARTIALS]; /* In rising number. */
    size_t partial_count;                        /* 0 in a note that has a law alone. */
    PartialMode modes[MAX_NOTE_MODES];           /* In rising number. */
    size_t mode_count;
    Knock knock;
    Sinusoid thumps[MAX_THUMPS]; /* What of the knock rings as tones, rather than as noise. */
    size_t thump_count;
    Signal recorded_knock; /* Owned. If empty, the two above take its place. */
} FittedNote;

typedef struct {
    FittedKind kind;
    FittedNote *notes; /* Owned. By rising key. */
    size_t count;
    double key_level_db[FITTED_KEYS];   /* Added to each key's law, to make the range even. */
    double morph_level_db[FITTED_KEYS]; /* And this too, as far as the second body is heard. */
} FittedNotes;

FittedNotes fitted_notes_copy(const FittedNotes *source);
void fitted_notes_free(FittedNotes *notes);

/* Drops the recorded knocks, which leaves figures only. */
void fitted_notes_reduce(FittedNotes *notes);

/* Leaves how their strings decay, and no sound. */
void fitted_notes_keep_laws(FittedNotes *notes);

static inline bool fitted_kind_has_modes(FittedKind kind)
{
    return kind == FITTED_MODES || kind == FITTED_PAIRS;
}

/* The modes of one partial lie together. Gives the first, and their number in `count`. */
const PartialMode *fitted_modes_of(const FittedNote *note, size_t number, size_t *count);

/* Its complex amplitude at a time. */
double complex sinusoid_at(Sinusoid sinusoid, double time_s);

/* What that comb does to a partial at `ratio` times the fundamental. */
double complex fitted_comb_at(double position, double ratio);

/* The note that was recorded at this pitch, if out of tune, or NULL. */
const FittedNote *fitted_notes_own(const FittedNotes *notes, double pitch);

/* How much each note has to say about `pitch`. The weights add up to 1. */
void fitted_notes_weigh(const FittedNotes *notes, double pitch, double weights[MAX_FITTED_NOTES]);

/* The one that has most to say about it. There must be one. */
const FittedNote *fitted_notes_nearest(const FittedNotes *notes, double pitch);

/* All zeros if there are no notes. */
KeyLaw fitted_notes_law_at(const FittedNotes *notes, double pitch);
