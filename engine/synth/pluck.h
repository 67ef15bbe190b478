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
    Random angles; /* Apart, so that randomness.angle leaves the rest of a render as it is. */
    uint8_t last_take[KEY_COUNT];
} Variety;

/* The string that is about to be plucked. */
typedef struct {
    const ParamValues *values;
    const KeyExcitation *excitation;
    const StringLaw *law;
    size_t key;
    double rate_hz, crossover_hz;
    double period_frames;
    double body_gain; /* On what goes past the string, which the string's own level misses. */
    size_t frame;     /* In the coming chunk. */
} PluckedString;

/* One pluck as it turned out, with velocity, the parameters and chance all taken in. */
typedef struct {
    double gain, knock_gain;
    double plectrum; /* 0 is the finger's table, and 1 the plectrum's. */
    double position;
    double polarization;
    size_t take;
    double stray;  /* From 0 to 1: how far single modes may differ from the usual... */
    uint64_t seed; /* ...and which way. */
} Blow;

Blow pluck_to_blow(Pluck pluck, const PluckedString *string, Variety *variety);
Feed blow_to_feed(const Blow *blow, const PluckedString *string);

/* How sharp the string starts: its tension grows with the square of its amplitude. */
double pluck_glide_semitones(Pluck pluck, const ParamValues *values);
