/* Puts a designed response into a patch. */
#pragma once

#include "engine/base/error.h"
#include "engine/fitting/filters/tone_shape.h"
#include "engine/patch/patch.h"

typedef enum {
    INTO_TONE, /* Replaces the tone filter. */
    INTO_BODY  /* Its resonances replace the body's modes, and the rest the tone filter. */
} PatchPart;

typedef struct {
    size_t mode_count;
    double added_gain_db;  /* Against the shape's own gain. */
    double worst_error_db; /* Of what the patch plays at 48 kHz, against the shape. */
} PatchChange;

/* With `keeps_loudness` the patch stays about as loud as it was; else the shape keeps its gain. A
 * shape with no resonance cannot become a body, and leaves the patch alone. */
bool shape_into_patch(const ToneShape *shape, PatchPart part, bool keeps_loudness, Patch *patch,
                      PatchChange *change, Error *error);
