/* Recordings beside their models, ready to be compared by ear and eye. Slow to make: any thread but
 * the audio thread. */
#pragma once

#include "engine/fitting/notes/clone.h"

typedef enum {
    VERSION_RECORDED,
    VERSION_MODELLED,
    VERSIONS
} Version;

enum {
    KEY_OF_A_TAP = -1
};

/* Of one rate, length and loudness, which is that of the presets. */
typedef struct {
    int key;
    double distance_db; /* NaN for a tap. */
    Signal sounds[VERSIONS];
} LikePair;

typedef struct {
    LikePair pairs[MAX_FITTED_NOTES]; /* By rising key. */
    size_t count;
} Likeness;

/* A pair for each recording that was fitted. */
Likeness *likeness_of_clone(const Patch *patch, const Signal *recordings, const NoteReport *reports,
                            size_t count);
Likeness *likeness_of_tap(const Signal *recorded, const Signal *modelled);

/* Takes NULL. */
void likeness_destroy(Likeness *likeness);
