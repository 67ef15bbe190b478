/* What the audio thread has for the host's worker to do. There is one at a time, and it is in the
 * hands of one thread at a time. */
#pragma once

#include <stdatomic.h>

#include "app/plugin/setup.h"

enum {
    MAX_GOODS = 32
};

typedef enum {
    ERRAND_NONE,
    ERRAND_READY, /* The host has yet to take it. */
    ERRAND_OUT,   /* It is the worker's. */
    ERRAND_DONE,
} ErrandStage;

typedef struct {
    _Atomic ErrandStage stage;
    double rate_hz;

    Goods spent[MAX_GOODS]; /* To free. */
    size_t spent_count;
    char path[PATH_MAX];  /* To load, unless it is empty; */
    unsigned choice;      /* and which choice that was. */
    const Preset *preset; /* To prepare with `values`, unless it is NULL. Shared. */
    ParamValues values;

    Goods made;
} Errand;

/* For the worker. False if a file could not be read. */
bool errand_run(Errand *errand, Error *error);

/* Frees what it still holds. */
void errand_drop(Errand *errand);
