/* Everything that a preset holds, in physical units. It says nothing of a sample rate. */
#pragma once

#include "engine/patch/body_table.h"
#include "engine/patch/fitted_notes.h"
#include "engine/patch/params.h"
#include "engine/patch/tone_filter.h"

enum {
    PATCH_NAME_SIZE = 256,
    PATCH_TEXT_SIZE = 2048
};

typedef struct {
    char name[PATCH_NAME_SIZE]; /* UTF-8, as are the two below. */
    char description[PATCH_TEXT_SIZE];
    char credit[PATCH_TEXT_SIZE];
    ParamValues values;
    /* The strings, pluck and modes that its tables and notes were measured with. They stay when a
     * value is changed, so that the change is heard against them. Its output.gain is the one that
     * gives the usual loudness without the amplifier, which sets how hard that is driven. */
    ParamValues made_with;
    BodyTable table;
    BodyTable morph_table; /* The second body's; empty if there is none. */
    ToneFilter tone;
    Signal cabinet; /* The impulse response that amp.cabinet calls own, or empty. */
    FittedNotes fitted;
} Patch;

/* The preset `init`. */
Patch *patch_create(void);
Patch *patch_copy(const Patch *source);
void patch_destroy(Patch *patch);

/* Gives it a copy of `response` as its own cabinet, and chooses that. */
void patch_set_cabinet(Patch *patch, const Signal *response);

/* Says that its tables go with the modes that it has now. */
void patch_made_with_modes(Patch *patch);

/* Whether the patch's tables or notes go with a certain value of this parameter. */
bool patch_is_made_with(const Patch *patch, ParamId id);
