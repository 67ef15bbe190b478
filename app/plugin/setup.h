/* All that an instance plays with, and how that is read from files. Slow: not for the audio thread.
 */
#pragma once

#include <limits.h>

#include "app/plugin/knobs.h"
#include "engine/midi/profile.h"
#include "engine/synth/instrument.h"

/* A profile from a user's file, with the text for the host to store. */
typedef struct {
    Profile profile;
    char *text;
} OwnProfile;

/* What was made off the audio thread, and is freed off it. Either may be NULL. */
typedef struct {
    Instrument *instrument; /* It holds its preset. */
    OwnProfile *profile;
} Goods;

typedef struct {
    Goods goods;
    ParamValues values;
    KnobSetting knobs[MAX_KNOBS];
    char path[PATH_MAX]; /* Of the file that was last chosen, only to be shown. */
} Setup;

/* Takes `patch`. */
Instrument *goods_prepare(Patch *patch, double rate_hz);

/* NULL on failure. */
OwnProfile *goods_parse_profile(const uint8_t *bytes, size_t size, Error *error);

/* Accepts NULL. */
OwnProfile *goods_copy_profile(const OwnProfile *own);

/* A preset or a profile, whichever the file holds. */
bool goods_load(const char *path, double rate_hz, Goods *goods, Error *error);

void goods_free(Goods goods);

/* With the instrument's values, and each knob showing its own. */
void setup_start(Setup *setup, const KnobList *knobs, Instrument *instrument);
