/* A recording, and what is in it. Any thread but the audio thread; prints nothing. */
#pragma once

#include "engine/fitting/body/factoring.h"
#include "engine/fitting/takes/findings.h"

/* The sounds that start at these times of a take are left out, as the player has redone them. */
typedef struct {
    const double *times_s;
    size_t count;
} Discards;

typedef struct {
    Signal sound;
    Findings findings;
    Discards discards;
} TakeFile;

/* Fails if it is cancelled, too. Borrows the discards. */
bool take_file_read(const char *path, Discards discards, const Progress *progress, TakeFile *take,
                    Error *error);
void take_file_free(TakeFile *take);

double take_file_time_s(const TakeFile *take, size_t finding);

/* Whether that finding matters, and has not been discarded. */
bool take_file_counts(const TakeFile *take, size_t finding);

/* As body_file_factor(), but of a take that holds other sounds too, only the knocks are used. */
Factoring *take_file_factor(const char *path, Discards discards, const Progress *progress,
                            Error *error);
