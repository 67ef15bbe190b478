/* From how a string is plucked to which tables are read, and how strongly. Audio thread. */
#pragma once

#include "engine/base/random.h"
#include "engine/dsp/string/feed.h"
#include "engine/synth/string_law.h"

/* The velocity at which a table sounds as it was made. */
#define PLAIN_VELOCITY 96.0

/* What makes one pluck differ from the last. */
typedef struct {
    Random random;
    uint8_t last_take[KEY_COUNT];
} Variety;

/* The string that is about to be plucked. */
typedef struct {
    const ParamValues *values;
    const KeyExcitation *excitation;
    size_t key;
    double rate_hz;
    double period_frames;
    double position;
    double level_db;
    double body_gain; /* On what goes past the string, which the string's own level misses. */
    size_t frame;     /* In the coming chunk. */
} PluckedString;

Feed pluck_to_feed(Pluck pluck, const PluckedString *string, Variety *variety);

/* How sharp the string starts: its tension grows with the square of its amplitude. */
double pluck_glide_semitones(Pluck pluck, const ParamValues *values);
