/* A short piece, as the plug-in plays it and as `render` does. */
#pragma once

#include "tests/plugin/host.h"

enum {
    TAKE_FRAMES = 12000
};

typedef struct {
    float left[TAKE_FRAMES], right[TAKE_FRAMES];
} Take;

/* In blocks of many sizes, zero among them. */
void take_play(Host *host, Take *take);

/* With these options of the command, which end with NULL. Valid until the next call. */
const Take *take_rendered(const char *const *options);

/* The largest difference between two samples. */
double take_difference(const Take *a, const Take *b);

/* Plays it, and fails unless every sample is the same as that of `render` with these options. */
#define assert_plays_as(host, ...)                                                                 \
    do {                                                                                           \
        static Take played;                                                                        \
        take_play(host, &played);                                                                  \
        assert_below(take_difference(&played, take_rendered((const char *[]){__VA_ARGS__, NULL})), \
                     0);                                                                           \
    } while (0)
