/* The strings that nobody plays: a guitar's open ones, or a harp's or a sitar's free ones. Each is
 * a loop that takes a little from the bridge at its own partials, and gives it back slowly.
 *
 * With x on the bridge, loop i gives w x / (1 - H), which is taken off x. While w is at most
 * 2 (1 - |H|), one such loop can only weaken a sound. Each of N gets an Nth of that, and so they
 * gain no energy together either. Audio thread, except where noted. */
#pragma once

#include "engine/synth/instrument.h"
#include "engine/synth/neck.h"
#include "engine/synth/string_law.h"

/* What the player does to them. */
typedef struct {
    Neck neck;
    unsigned stopped; /* A bit for each string of the neck that a note occupies. */
    double mute;      /* From 0 to 1: a hand that lies across all of them. */
    bool is_playing;  /* Some voice sounds in this slot. */
} Grip;

typedef struct {
    double first_pitch, pitch; /* That its loop started with, and that it has now. */
    double damping;            /* From 0 to 1. */
    float weight, next_weight;
} IdleString;

typedef struct {
    LoopBank bank; /* Empty, and free of cost, while nothing rings or could. */
    Lines lines;
    IdleString strings[MAX_FREE_STRINGS];
    float peak_energy;
    bool is_stale; /* A parameter of the strings has changed. */
} Sympathy;

/* Not the audio thread. `sympathy` must be zeroed. */
void sympathy_init(Sympathy *sympathy, double rate_hz, Isa isa);
void sympathy_destroy(Sympathy *sympathy);

/* Forgets all sound. */
void sympathy_clear(Sympathy *sympathy);

/* Every few milliseconds, and when a note starts. */
void sympathy_follow(Sympathy *sympathy, const Instrument *instrument, const ParamValues *values,
                     const Grip *grip);

static inline bool sympathy_rings(const Sympathy *sympathy)
{
    return sympathy->bank.count > 0;
}

/* Only while it rings. */
void sympathy_process(Sympathy *sympathy, Chunk *bridge);
