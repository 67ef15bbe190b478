/* Moves the series sections, one at a time, so that the residual gets shorter. */
#pragma once

#include "engine/fitting/modes/ringing.h"

typedef struct {
    const Signal *band; /* Borrowed. */
    PoleRange range;
    double body_peak_db;
    BodyModes modes;
    Signal residual;
    double energy; /* The residual's. */
    double cost;   /* Its late energy, under `weights`, against all of it. */
    Signal weights;
    double length_s;      /* Where the weights rise. */
    Signal undone, trial; /* Scratch. */
} Descent;

Descent descent_create(const Signal *band, const PoleRange *range, const BodyModes *modes);
void descent_destroy(Descent *descent);

/* Narrows isolations that have grown too wide, and computes the residual anew from `modes`. */
void descent_refresh(Descent *descent);

/* Moves the weights' rise to the residual's present length, which changes what a cost means. */
void descent_follow_length(Descent *descent);

/* The nearest pole that a mode may have if it is not measured. */
Resonance descent_limit_pole(const Descent *descent, Resonance pole);

void descent_add(Descent *descent, BodyMode mode);
void descent_take(Descent *descent, size_t index);
double descent_cost_without(Descent *descent, size_t index);

/* One Gauss-Newton step on one mode's isolation and, unless it is measured, its pole. False if the
 * cost hardly fell. */
bool descent_step(Descent *descent, size_t index);

/* One step for every mode. */
void descent_sweep(Descent *descent);
