/* The controls that a host draws. They are the host's own, and cannot always follow a preset file
 * or a pedal, so a knob acts when it is moved. */
#pragma once

#include "engine/patch/params.h"

enum {
    KNOB_PROFILE,    /* A place in KNOB_PROFILES, or OWN_PROFILE. */
    KNOB_BEND_RANGE, /* 0 leaves the profile's. */
    KNOB_FIRST_PARAM,
    MAX_KNOBS = KNOB_FIRST_PARAM + PARAM_COUNT,
    OWN_PROFILE = -1,
};

/* The factory's, ending with NULL. */
extern const char *const KNOB_PROFILES[];

typedef struct {
    size_t count;
    ParamId params[MAX_KNOBS]; /* From KNOB_FIRST_PARAM on. */
} KnobList;

void knob_list_make(KnobList *list);

/* Its parameter's key, or "controller" or "controller.bend_range". Returns `key`. */
const char *knob_key(const KnobList *list, size_t knob, char key[PARAM_KEY_SIZE]);

/* A value, and where the host's knob stood when it was in force. */
typedef struct {
    float position;
    double value;
} KnobSetting;

typedef struct {
    const float *port; /* NULL while it is not connected. */
    float seen;
    float position;    /* That goes with the value in force: `seen`, or what was restored. */
    KnobSetting known; /* Its position gives its value, with more digits than a port has. */
} Knob;

/* The rest is safe on the audio thread. */

/* Whether it has been moved, and to which value. */
bool knob_read(Knob *knob, double *value);

/* The host restores the port too, a little earlier or later. */
void knob_restore(Knob *knob, KnobSetting setting);

/* The value has changed without the knob. True if the knob does not show it. */
bool knob_expect(Knob *knob, double value);
