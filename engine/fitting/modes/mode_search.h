/* Finds the least-damped modes of an impulse response. Slow: not for the audio thread. */
#pragma once

#include "engine/base/progress.h"
#include "engine/base/signal.h"
#include "engine/fitting/modes/body_modes.h"

typedef enum {
    SEARCH_AUTO,
    SEARCH_PEAK,
    SEARCH_EQUATION_ERROR,
    SEARCH_LPC,
    SEARCH_DECAY_RELIEF,
    SEARCH_LATE,
    SEARCH_PRONY,
    SEARCH_PENCIL,
    SEARCH_FOURTH_ORDER,
    SEARCH_METHODS
} SearchMethod;

/* In the order of SearchMethod. Ends with NULL. */
extern const char *const SEARCH_METHOD_NAMES[];

typedef struct {
    size_t count; /* The most modes to find, up to MAX_MODES. */
    SearchMethod method;
    bool linear_axis; /* No Bark warping. */
    bool is_lossy;    /* The response has been through a codec such as AAC. */
} ModeSearch;

#define SHORTEST_RINGING_S 0.025

/* False for a response too short to hold modes. */
bool response_can_ring(const Signal *response);

/* `response` starts at its onset. Fills every field of the modes, in rising frequency; there are
 * fewer than asked for if no more ring. False if cancelled. */
bool modes_find(const Signal *response, const ModeSearch *search, const Progress *progress,
                BodyModes *modes);

/* For modes whose poles are known: chooses their isolations, and sorts them. */
void modes_isolate(const Signal *response, BodyModes *modes);
