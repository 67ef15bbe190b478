/* One recording on its way into a clone. */
#pragma once

#include "engine/fitting/notes/clone.h"
#include "engine/fitting/partials/string_fit.h"

typedef struct {
    NoteReport *report; /* Not owned. */
    Signal sound;       /* Owned, as are the tracks. */
    Tracks tracks;      /* Of its start; once it is fitted, of all of it without the body. */
    double level_db;    /* Its power over the first moments. */
    double tone_db;     /* Its treble against its bass. */
    /* The rest is known only of a take that is fitted. */
    StringFit string;
    double position;
} Take;

/* In rising pitch. */
typedef struct {
    Take *at[MAX_CLONE_RECORDINGS];
    size_t count;
} Takes;
