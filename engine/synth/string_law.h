/* From the parameters, a key and the hands to what one string does. Any thread.
 * dsp/string/loop_response.h then gives the exact partials and decays of each of its loops. */
#pragma once

#include <stdbool.h>

#include "engine/dsp/string/loops.h"
#include "engine/patch/fitted_notes.h"
#include "engine/patch/params.h"
#include "engine/synth/hands.h"

/* The pitch from which decay and level slope away: A3. */
#define SLOPE_PIVOT_PITCH 57.0

typedef enum {
    LASTING,
    PROMPT,
    POLARIZATIONS
} Polarization;

typedef struct {
    LoopLaw loops[POLARIZATIONS];
    double position;          /* Of the pluck, as a fraction of the length that rings. */
    double level_db, tone_db; /* Of the pluck. */
} StringLaw;

/* Fills in the string and fret for ANY_STRING. Without a neck in the preset, a guitar's is used. */
Stop stop_resolve(const ParamValues *values, double pitch, Stop stop);

/* A held, untouched string. `fitted` may be NULL. If not, it describes the key on the string with
 * the lowest fret, and other strings differ from it as they differ from that string. */
StringLaw string_law(const ParamValues *values, const KeyLaw *fitted, double pitch, Stop stop);

/* The neck's factor on string.stiffness, on the string with the lowest fret. */
double usual_stiffness(const ParamValues *values, double pitch);

/* Whether the neck has a second string there, at another pitch. */
bool stop_is_paired(const ParamValues *values, Stop stop);

/* The loop under a hand. `release_s` is 0 while the note is held. */
LoopLaw loop_law_touched(LoopLaw law, Touch touch, double release_s);
