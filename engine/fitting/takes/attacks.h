/* The moments at which something new starts to sound, even under what still rings. */
#pragma once

#include "engine/base/signal.h"

/* The sound starts no further than this from an attack's `at`. */
#define ATTACK_DOUBT_S 0.03

typedef struct {
    size_t at;
    double power; /* Of what is new, */
    double share; /* and that against all that sounds then. */
} Attack;

typedef struct {
    Attack *at; /* To free(). In order. */
    size_t count;
} Attacks;

/* `sound` is taken to follow silence. It is looked at on a grid of attack_grid() samples. */
Attacks attacks_find(const Signal *sound);
size_t attack_grid(double rate_hz);
