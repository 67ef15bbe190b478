/* What kind of sound has started at an attack. */
#pragma once

#include "engine/fitting/takes/attacks.h"
#include "engine/fitting/takes/findings.h"
#include "engine/fitting/takes/overhang.h"

typedef struct {
    const Signal *take;
    size_t attack, length; /* Nothing else starts within it. */
    const Overhang *overhang;
    const PartialSeries *last_note; /* May be NULL. */
    bool follows_speech;
} Case;

/* Gives a note's `series`. */
Heard verdict_on(const Case *heard, PartialSeries *series);
